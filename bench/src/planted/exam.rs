//! The table of planted bugs. Each APK in it is one build, which carries all of its rows.

use crate::Result;
use crate::figures::checkout;
use crate::real_apps::{cell, rows};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// As the planter names it: `KIND:CLASS.METHOD:MEMBER#NUMBER`.
pub(crate) type Site = String;

pub(super) struct Bug {
    pub site: Site,
    /// From a fresh app. This and the next are for people.
    pub steps: String,
    pub difference: String,
}

#[derive(Default)]
pub(super) struct Exam {
    pub builds: BTreeMap<String, Vec<Bug>>,
}

impl Exam {
    pub(super) fn path() -> PathBuf {
        checkout().join("bench/planted/exam.tsv")
    }

    /// It is empty if there is no table.
    pub(super) fn read() -> Result<Exam> {
        let mut exam = Exam::default();
        for row in if Exam::path().exists() { rows(&Exam::path())? } else { Vec::new() } {
            let [apk, site, steps, difference] = ["apk", "site", "steps", "difference"].map(|it| cell(&row, it).into());
            exam.builds.entry(apk).or_default().push(Bug { site, steps, difference });
        }
        Ok(exam)
    }

    pub(super) fn write(&self) -> Result<()> {
        let mut table = String::from("apk\tbug\tkind\tsite\tsteps\tdifference\n");
        for (apk, bugs) in &self.builds {
            for (number, Bug { site, steps, difference }) in bugs.iter().enumerate() {
                let cells = [apk, &bug_id(apk, number), kind(site), site, steps, difference];
                table += &cells.map(|cell| cell.replace(char::is_control, " ")).join("\t");
                table.push('\n');
            }
        }
        std::fs::write(Exam::path(), table).map_err(|cause| format!("{}: {cause}", Exam::path().display()).into())
    }

    pub(super) fn bugs(&self) -> impl Iterator<Item = &Bug> {
        self.builds.values().flatten()
    }
}

pub(super) fn bug_id(apk: &str, number: usize) -> String {
    format!("{}/{}", apk.trim_end_matches(".apk"), number + 1)
}

pub(super) fn kind(site: &str) -> &str {
    site.split(':').next().unwrap_or_default()
}

pub(super) fn count_kinds<'a>(sites: impl IntoIterator<Item = &'a Site>) -> BTreeMap<&'a str, usize> {
    let mut counts = BTreeMap::new();
    sites.into_iter().for_each(|site| *counts.entry(kind(site)).or_default() += 1);
    counts
}
