//! Back leaves a page that was opened from another.

use crate::analysis::{Facts, Move, Run};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Control, ControlRun, Mismatch, Oracle, Ruling};
use crate::ui::{Action, Flags, Target, quoted};

pub(super) struct Back;

impl Oracle for Back {
    fn name(&self) -> &'static str {
        "back"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn controls(&self, mismatch: &Mismatch, _: &Case) -> Vec<Control> {
        vec![Control::going_on(mismatch.at(), [Action::Back.into()])]
    }

    /// A page may hold on to its user, as one of an introduction does. One that gives way the second time was there twice.
    fn weigh(&self, mismatch: &Mismatch, _: &Case, controls: &[ControlRun]) -> Ruling {
        let step = mismatch.at();
        let leaves = |ControlRun { run, .. }: &ControlRun| {
            run.moves.get(step) == Some(&Move::Leave) && !run.leaves_the_app(step..step + 1)
        };
        if controls.iter().any(leaves) {
            Ruling::Stands
        } else {
            Ruling::Refuted("a second Back does not lead to an earlier page")
        }
    }

    fn title(&self, mismatch: &Mismatch, _: &Case) -> String {
        format!(
            "Back leads to a second copy of the page {}",
            quoted(mismatch.actual.words(0).next().unwrap_or_default())
        )
    }

    fn evidence(&self, mismatch: &Mismatch, _: &Case) -> Vec<Evidence> {
        let told = |view| Evidence {
            view: Target::of(&mismatch.expected, view),
            expected: "the page before".into(),
            actual: "this page again".into(),
        };
        mismatch.spared.map(told).into_iter().collect()
    }

    fn is_credible_at_first_sight(&self) -> bool {
        false
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::OtherWords(mismatch.spared.unwrap_or_default())
    }
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let step =
        Some(at - 1).filter(|&step| run.event(step).action == Action::Back && run.moves[step] == Move::Nothing)?;
    let page = run.layout(at);
    // A keyboard or a message may have taken the key. So may a menu that does not show, or a page that asks for a second.
    let is_taken = run.has_a_message(step..at) || run.leaves_the_app(step..at) || page.is_dialog();
    let has_a_keyboard =
        run.layout(step).views().iter().any(|view| view.flags.contains(Flags::EDITABLE | Flags::FOCUSED));
    let has_come_back = step > 0 && (run.opened_at(step)..step).any(|it| run.moves[it] == Move::Commit);
    let title = page.title_view().or_else(|| (0..page.views().len()).find(|&it| !page[it].words().is_empty()))?;
    let is_stuck = run.depth(at) > 1
        && has_come_back
        && !is_taken
        && !has_a_keyboard
        && run.is_clear(step)
        && title < run.layout(step).views().len();
    is_stuck.then(|| Mismatch { spared: Some(title), ..Mismatch::over(run, step..at) })
}
