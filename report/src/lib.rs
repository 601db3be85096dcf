//! Findings as HTML, JSON and JUnit, and the model as a picture.
//!
//! Invariant: text from an app stays text. Templates escape it, and nothing else builds markup.

mod film;
mod html;
mod json;
mod junit;
mod map;
mod picture;

pub use json::{EventJson, ViewJson};
pub use map::draw_model;

use engine::{Digest, Exhibit, Finding};
use serde::Serialize;
use std::collections::HashMap;

#[derive(Default)]
pub struct Report {
    /// The package.
    pub app: String,
    pub stats: Stats,
    /// Why this is not the whole story, as a sentence.
    pub caveat: Option<String>,
    pub findings: Vec<Finding>,
    pub set_aside: Vec<SetAside>,
    /// For those findings that are shown with their screens.
    pub exhibits: Vec<Exhibit>,
    /// A screen whose screenshot is not here is drawn from its layout.
    pub screenshots: HashMap<Digest, Vec<u8>>,
}

/// A finding that is not reported.
#[derive(Serialize)]
pub struct SetAside {
    pub id: String,
    pub title: String,
    /// `fixed`, `not_replayed`, `intended` or `duplicate`.
    pub why: String,
    pub note: String,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Stats {
    pub events: u64,
    pub states: u64,
    pub seeds: u64,
    pub mutants_run: u64,
}

impl Report {
    /// What `--out` receives, by file name.
    pub fn files(&self) -> [(&'static str, String); 3] {
        [("report.html", self.html()), ("findings.json", self.json()), ("junit.xml", self.junit())]
    }
}

/// The events that show a finding, each with whether it belongs to the detour.
fn steps(finding: &Finding) -> impl Iterator<Item = (&engine::Event, bool)> {
    let seed = finding.seed.iter().take(finding.span.1).map(|event| (event, false));
    seed.clone()
        .take(finding.pivot)
        .chain(finding.detour.iter().map(|event| (event, true)))
        .chain(seed.skip(finding.pivot))
}

fn capitalised(words: impl ToString) -> String {
    let words = words.to_string();
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Neither XML nor HTML can hold most control characters, even escaped.
fn printable(document: String) -> String {
    document.replace(
        |c: char| (c.is_control() && !c.is_ascii_whitespace()) || ['\x0c', '\u{fffe}', '\u{ffff}'].contains(&c),
        "\u{fffd}",
    )
}
