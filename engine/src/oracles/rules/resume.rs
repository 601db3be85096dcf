//! Pressing Home and returning changes nothing.

use crate::analysis::{Facts, Move, Run};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe, lost_over, refresh_title};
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

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        refresh_title("pressing Home and returning", mismatch, case)
    }

    fn family(&self) -> &'static str {
        "refresh"
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let start = Some(at - 1).filter(|&start| run.moves[start] == Move::Resume)?;
    // Nothing closes a dialog on Home but the app's own wish.
    lost_over(run, start..at, facts).filter(|mismatch| !mismatch.is_of_a_closed_dialog())
}
