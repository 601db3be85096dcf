//! How a campaign is going: a bar on a terminal, and plain lines elsewhere.

use crate::output::note;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use proto::v1::{Campaign, CampaignState};
use std::time::{Duration, Instant};

const LINE_EVERY: Duration = Duration::from_secs(10);
const STEPS: f64 = 1000.0;

pub(crate) struct Progress {
    bar: ProgressBar,
    /// When the last plain line was printed, and what the campaign was doing.
    last_line: Option<(Instant, String)>,
}

impl Progress {
    pub(crate) fn new() -> Progress {
        let style =
            ProgressStyle::with_template("{bar:16} {wide_msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
        Progress {
            bar: ProgressBar::new(STEPS as u64).with_style(style).with_finish(ProgressFinish::AndClear),
            last_line: None,
        }
    }

    pub(crate) fn show(&mut self, campaign: &Campaign) {
        let doing = format!("{}{}", campaign.state().name(), campaign.phase);
        let is_due = self.last_line.as_ref().is_none_or(|(when, was)| *was != doing || when.elapsed() >= LINE_EVERY);
        if !self.bar.is_hidden() {
            self.bar.set_position((campaign.progress * STEPS) as u64);
            self.bar.set_message(describe(campaign));
        } else if is_due && campaign.state().is_open() {
            note(describe(campaign));
            self.last_line = Some((Instant::now(), doing));
        }
    }
}

pub(crate) fn describe(campaign: &Campaign) -> String {
    let it = campaign.stats.unwrap_or_default();
    let counts = [
        (it.mutants_run, "mutant"),
        (it.findings, "finding"),
        (it.seeds, "seed"),
        (it.states, "state"),
        (it.events, "event"),
    ];
    let counts = counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" })).join(", ");
    match campaign.state() {
        CampaignState::Waiting if campaign.reason.is_empty() => "waiting for a device".into(),
        CampaignState::Waiting => campaign.reason.clone(),
        CampaignState::Running if campaign.progress < 0.01 => format!("{}: {counts}", campaign.phase),
        CampaignState::Running => {
            let left = campaign.elapsed_ms as f64 / 1000.0 * (1.0 - campaign.progress) / campaign.progress;
            let left = humantime::format_duration(Duration::from_secs(left.ceil() as u64));
            format!("{}, about {left} left: {counts}", campaign.phase)
        }
        CampaignState::Cancelled => format!("cancelled: {counts}"),
        ended => format!("{} ({}): {counts}", ended.name(), campaign.reason),
    }
}
