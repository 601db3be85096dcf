//! `report.html`: one file, with no script and nothing fetched.

use crate::film::Film;
use crate::picture::{Gallery, Picture};
use crate::{Report, capitalised, printable, steps};
use askama::Template;
use engine::{Finding, History, Status};

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report,
    confirmed: usize,
    cases: Vec<Case<'a>>,
    pictures: Vec<Picture>,
}

struct Case<'a> {
    finding: &'a Finding,
    film: Option<Film>,
    is_open: bool,
}

/// So many findings start unfolded: confirmed ones or, where nothing was run again, the likeliest.
const UNFOLDED: usize = 3;

impl Report {
    pub fn html<'a>(&'a self) -> String {
        let confirmed = self.findings.iter().filter(|finding| finding.status == Status::Confirmed).count();
        let mut gallery = Gallery::new(&self.screenshots);
        let case = |(rank, finding): (usize, &'a Finding)| {
            let exhibit = self.exhibits.iter().find(|exhibit| &exhibit.finding == finding);
            let is_open = rank < UNFOLDED && (rank < confirmed || (confirmed == 0 && finding.reason.is_empty()));
            Case { finding, film: exhibit.map(|exhibit| Film::of(exhibit, &mut gallery)), is_open }
        };
        let cases = self.findings.iter().enumerate().map(case).collect();
        printable(Page { report: self, confirmed, cases, pictures: gallery.pictures }.to_string())
    }
}
