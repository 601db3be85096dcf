//! What today's oracles suspect in recorded walks, before any control has had its say. It needs no device.

use crate::Result;
use crate::campaign::Campaign;
use crate::real::told;
use crate::recording::Recording;
use engine::{Purpose, Reproduction, Settings, Test, Trace, Work};
use proto::v1;
use rayon::prelude::*;
use serde_json::Map;
use std::io::Write;
use std::path::{Path, PathBuf};

/// So many of a walk's steps are shown before those that an oracle blames.
const CONTEXT: usize = 4;

pub(crate) fn print(recordings: &[PathBuf]) -> Result {
    let suspects = recordings.par_iter().map(|path| suspects(path)).collect::<Result<Vec<_>>>()?;
    let mut counts = Map::new();
    for (path, suspects) in recordings.iter().zip(suspects) {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        for Reproduction { finding, mutant, .. } in &suspects {
            let first = finding.span.0.saturating_sub(CONTEXT);
            let steps = mutant.steps[first..finding.steps()].to_vec();
            let start = mutant.screen(first).cloned().unwrap_or_default();
            let walk = told(&Trace { start, steps, ..Trace::default() });
            writeln!(std::io::stdout(), "{name} {} ({}): {}\n{walk}", finding.id, finding.oracle, finding.title)?;
        }
        counts.insert(name.into(), suspects.len().into());
    }
    Ok(counts.into())
}

fn suspects(path: &Path) -> Result<Vec<Reproduction>> {
    let recording = Recording::read(path)?;
    let layouts = recording.layouts()?;
    let mut campaign = Campaign::new(&recording.package, Settings::try_from(recording.settings.clone())?);
    for task in recording.tasks.iter().filter(|task| matches!(task.work.kind, Some(v1::work::Kind::Explore(_)))) {
        let test = Test { purpose: Purpose::Walk, work: Work::Play(Vec::new()), avoid: None };
        campaign.absorb(test, task.traces(&layouts)?, task.events_sent, task.coverage());
    }
    Ok(campaign.outcome.reproductions.into_values().collect())
}
