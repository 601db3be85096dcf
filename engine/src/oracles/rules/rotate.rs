//! Turning the screen and turning it back changes nothing. If it does, state was lost or the screen was stale.

use crate::analysis::{Facts, Move, Run};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe, lost_over, refresh_title};
use crate::ui::Action;

const CHANCE: f64 = 0.5;

pub(super) struct Rotate;

impl Oracle for Rotate {
    fn name(&self) -> &'static str {
        "rotate"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    fn probe(&self, now: &Moment) -> Option<Probe> {
        let steps = vec![Action::Rotate.into(); 2];
        Some(Probe { steps, occasion: now.arrival.text(self.name()), chance: now.chance_of_disturbing(CHANCE)? })
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        refresh_title("rotating the screen and back", mismatch, case)
    }

    fn family(&self) -> &'static str {
        "refresh"
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let start = at.checked_sub(2).filter(|&start| run.moves[start..at] == [Move::Rotate; 2])?;
    lost_over(run, start..at, facts)
}
