//! How much of an app a campaign has reached.

use serde::Serialize;
use std::collections::BTreeSet;

#[derive(Default, Serialize)]
pub struct Reach {
    pub activities_reached: usize,
    /// `None` where no manifest was seen.
    pub activities_declared: Option<usize>,
    pub never_reached: Vec<String>,
    /// `None` for an app without JaCoCo, which is not the same as none hit.
    pub probes_hit: Option<u64>,
    /// Of the app's own. Only JVM devices count them.
    pub methods_run: Option<u64>,
    pub methods: Option<u64>,
}

impl Reach {
    pub fn new(declared: &[String], reached: &[String], probes_hit: u64) -> Reach {
        let declared = BTreeSet::from_iter(declared);
        let reached = BTreeSet::from_iter(reached);
        Reach {
            activities_reached: if declared.is_empty() {
                reached.len()
            } else {
                reached.intersection(&declared).count()
            },
            activities_declared: Some(declared.len()).filter(|count| *count > 0),
            never_reached: declared.difference(&reached).map(|name| (*name).clone()).collect(),
            probes_hit: Some(probes_hit).filter(|hits| *hits > 0),
            ..Reach::default()
        }
    }

    pub fn with_methods(self, run: u64, all: u64) -> Reach {
        Reach { methods_run: (all > 0).then_some(run), methods: (all > 0).then_some(all), ..self }
    }

    pub fn activities(&self) -> String {
        let of_all = self.activities_declared.map(|declared| format!(" of {declared}"));
        format!("{}{}", self.activities_reached, of_all.unwrap_or_default())
    }

    pub fn code(&self) -> String {
        match (self.methods_run.zip(self.methods), self.probes_hit) {
            (Some((run, all)), _) => format!("{run} of {all} methods ({}%)", run * 100 / all.max(1)),
            (None, Some(hits)) => format!("{hits} probes hit"),
            (None, None) => "no coverage".into(),
        }
    }
}
