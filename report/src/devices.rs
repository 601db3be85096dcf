//! What a campaign and its findings ran on, and what those devices could not do.

use engine::{Finding, RanOn, SecondOpinion, Status, Verdict};
use serde::Serialize;

/// One thing that the devices could not do, or that the app has asked of the world outside.
#[derive(Default, Serialize)]
pub struct Encounter {
    pub kind: String,
    pub what: String,
    /// How many tests met it.
    pub tests: u64,
    pub first_met: String,
}

impl Encounter {
    pub fn kind_in_words(&self) -> &str {
        match &*self.kind {
            "native" => "Native code",
            "web_view" => "A WebView's content",
            "service" => "A system service",
            "device" => "A failure of the device",
            "intent" => "Another app",
            "host" => "A host that is not allowed",
            other => other,
        }
    }
}

pub(crate) fn device(RanOn { kind, api_level, width, height, .. }: &RanOn) -> String {
    let kind = if kind == "jvm" { "a JVM device" } else { "an emulator or phone" };
    format!("{kind} (API {api_level}, {width}×{height})")
}

/// Where a finding showed, and what an emulator or phone has said of it. `None` where that was not recorded.
pub(crate) fn provenance(finding: &Finding) -> Option<String> {
    let first = finding.ran_on.as_ref()?;
    let second = match &finding.second_opinion {
        Some(SecondOpinion { ran_on, verdict: Verdict::Shows }) => format!(", and confirmed on {}", device(ran_on)),
        Some(SecondOpinion { ran_on, verdict: Verdict::Gone }) => format!(", but not on {}", device(ran_on)),
        Some(SecondOpinion { ran_on, .. }) => format!("; its steps could not be played on {}", device(ran_on)),
        None if first.kind == "jvm" && finding.status == Status::Confirmed => {
            "; no emulator or phone has played it".into()
        }
        None => String::new(),
    };
    Some(format!("found on {}{second}", device(first)))
}

impl crate::Report {
    /// As a sentence. `None` where no device is known.
    pub fn devices(&self) -> Option<String> {
        let devices = Vec::from_iter(self.ran_on.iter().map(device));
        (!devices.is_empty()).then(|| format!("Ran on {}.", devices.join(" and ")))
    }

    pub(crate) fn was_offline(&self) -> bool {
        self.outside.iter().any(|encounter| encounter.kind == "host")
    }

    /// As a sentence. `None` if no test met a limit.
    pub fn unjudged(&self) -> Option<String> {
        let tests = match self.stats.tests_limited {
            0 => return None,
            1 => "1 test".into(),
            count => format!("{count} tests"),
        };
        Some(format!(
            "{tests} reached something that the device cannot do, and nothing after that was judged. An emulator or \
             phone can test those parts."
        ))
    }
}
