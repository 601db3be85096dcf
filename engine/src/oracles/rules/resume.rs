//! Pressing Home and returning changes nothing.

use crate::analysis::{Facts, Move, Run, is_menu};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe, outcome};
use crate::ui::Action;

const WEIGHT: f64 = 0.3;

pub(super) struct Resume;

impl Oracle for Resume {
    fn name(&self) -> &'static str {
        "resume"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    fn probe(&self, _: &Moment) -> Option<Probe> {
        Some(Probe { event: Action::HomeAndResume.into(), weight: WEIGHT })
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, _: &Case) -> String {
        format!("Pressing Home and returning {}", outcome(mismatch))
    }

    fn family(&self) -> &'static str {
        "refresh"
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let start = Some(at - 1).filter(|&start| run.moves[start] == Move::Resume && !is_menu(run.layout(start)))?;
    Mismatch::of_changes(run, start..at, facts, |change| {
        !change.is_a_passing_message(run.layout(start), run.layout(at))
    })
}
