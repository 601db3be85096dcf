//! Opening an item and saving it untouched leaves it as it was.

use crate::analysis::{Change, Facts, Move, Role, Run};
use crate::oracles::{Blame, Case, Mismatch, Oracle, outcome};
use crate::ui::masked;

pub(super) struct Resave;

impl Oracle for Resave {
    fn name(&self) -> &'static str {
        "resave"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        format!("Saving an untouched item ({}) {}", mismatch.last_act(case.mutant), outcome(mismatch))
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let anchor = run.anchor(at).filter(|&anchor| run.moves[anchor..at] == [Move::Open, Move::Commit])?;
    // A row of a form is no item, and what it opens is a picker.
    let row = run.subject(anchor).filter(|_| !run.layout(anchor).has_a_draft());
    let row = row.filter(|_| facts.saves(run.layout(at - 1), run.event(at - 1)).is_yes())?;
    // The time of its last change moves on.
    let is_a_time = |change: &Change| {
        let words: Vec<String> =
            change.views(run.layout(anchor), run.layout(at)).map(|view| masked(view.words())).collect();
        change.is_rewording()
            && words.iter().any(|words| words.contains("#:#") || words.contains("#/#") || words.contains("#.#."))
    };
    let is_a_loss = |change: &Change| change.old.is_some() && change.role != Role::Row && !is_a_time(change);
    Mismatch::of_changes(run, anchor..at, facts, |change| change.row.as_deref() == Some(row) && is_a_loss(change))
}
