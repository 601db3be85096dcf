//! The paper's method: mine a model, draw random seeds, and run every loop at every pivot.

mod detours;
mod explorer;
mod independence;
mod mutant;
mod oracle;
mod planner;
mod seed;
mod witness;

pub(crate) use explorer::Explorer;
use mutant::Mutant;
pub(crate) use planner::Progress;
pub use seed::Seed;

use crate::{Exhibit, Finding, Parameters, RecordedMutant, Settings, Trace};

fn judge(package: &str, limits: &Parameters, seed: &Seed, mutant: &Mutant) -> Option<Exhibit> {
    let finding = oracle::judge(seed, mutant, limits.return_text_difference)?.finding(package, seed, mutant);
    Some(Exhibit { finding, seed: Some(seed.trace.clone()), mutant: mutant.trace.clone() })
}

pub(crate) fn check(recorded: &RecordedMutant, settings: &Settings) -> Option<Exhibit> {
    let RecordedMutant { package, seed, mutant: trace, pivot, detour_len } = recorded;
    let mutant = Mutant { trace, pivot: *pivot, detour_len: *detour_len };
    judge(package, &settings.parameters, &Seed::recorded(seed, trace, *pivot), &mutant)
}

/// Whether the traces of a finding's mutant, and of its seed run twice, show a crash or a lost effect on its views.
pub(crate) fn shows_again(finding: &Finding, traces: &[Trace]) -> bool {
    let [trace, first, second] = traces else { return false };
    let mutant = Mutant { trace, pivot: finding.pivot, detour_len: finding.detour.len() };
    let again = judge("", &Parameters::default(), &Seed::new(first, second), &mutant)
        .into_iter()
        .flat_map(|it| it.finding.evidence);
    let is_known =
        |it: crate::Evidence| finding.evidence.iter().any(|known| known.view.view_type() == it.view.view_type());
    if finding.kind == crate::Kind::Logic { again.into_iter().any(is_known) } else { trace.crash_key().is_some() }
}
