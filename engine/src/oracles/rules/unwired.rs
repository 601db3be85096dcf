//! An enabled button does something. One that nothing listens to cannot, out of sight or later.

use crate::analysis::{Facts, Run};
use crate::oracles::{Blame, Case, Mismatch, Oracle};
use crate::ui::Action;

pub(super) struct Unwired;

impl Oracle for Unwired {
    fn name(&self) -> &'static str {
        "unwired"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        format!("The step {} does nothing: the button has no listener", mismatch.last_act(case.mutant))
    }

    /// A tap that a device has lost looks just the same.
    fn is_credible_at_first_sight(&self) -> bool {
        false
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let step = at - 1;
    let layout = run.layout(step);
    let event = run.event(step);
    let button = event
        .receiver(layout)
        .filter(|_| event.action == Action::Tap && facts.is_unwired(layout, event).is_yes())?
        .view;
    // One with no words may be an ornament.
    let is_named = !layout[button].words().trim().is_empty();
    let is_idle = run.is_clear(step) && run.is_same_place(step, at) && facts.changes(layout, run.layout(at)).is_empty();
    let is_dead =
        is_named && is_idle && run.trace.steps[step].screen.outside.is_empty() && !run.leaves_the_app(step..at);
    is_dead.then(|| Mismatch { spared: Some(button), ..Mismatch::over(run, step..at) })
}
