//! An undo takes back what was just done.

use crate::analysis::{Change, Facts, Run};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe, Wrong, outcome_as};
use crate::ui::{Event, Flags};

pub(super) struct Undo;

impl Oracle for Undo {
    fn name(&self) -> &'static str {
        "undo"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    /// The first change to an empty app has nothing before it to go back to, which is a case of its own.
    fn probe(&self, now: &Moment) -> Option<Probe> {
        let write = now.write.filter(|_| now.has_just_written && !now.last_event.is_some_and(Event::says_undo))?;
        let undo = now.layout.options().into_iter().find(Event::says_undo)?;
        let occasion = write.number((now.writes <= 1).into()).text(self.name());
        Some(Probe { steps: vec![undo], occasion, chance: 1.0 })
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        format!("The undo ({}) {}", mismatch.last_act(case.mutant), outcome_as(Wrong::NotUndone, mismatch))
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let undo = (0..at).rev().find(|&step| !run.only_looks(step))?;
    let done = run.takes_back(undo).filter(|_| facts.is_undo(run.layout(undo), run.event(undo)).is_yes())?;
    // What was done may have taken several steps, such as a selection or a dialog.
    let anchor = run.visits(at).find(|&visit| visit <= done)?;
    let result = (done + 1..=undo).find(|&screen| run.is_same_place(anchor, screen))?;
    if run.anchor(at)? > undo || !(anchor..done).all(|step| run.only_looks(step)) {
        return None;
    }
    let done_changes = facts.changes(run.layout(anchor), run.layout(result));
    let was_done = |change: &Change| {
        change.is_removal() || done_changes.iter().any(|it| it.old == change.old && it.row == change.row)
    };
    // A form that the act had no part in may have offered a draft once.
    let is_a_draft = |change: &Change| {
        !run.is_same_place(anchor, done) && change.old.is_some_and(|view| run.layout(anchor)[view].is(Flags::EDITABLE))
    };
    Mismatch::of_changes(run, anchor..at, facts, |change| {
        was_done(change) && !is_a_draft(change) && !change.is_a_passing_message(run.layout(anchor), run.layout(at))
    })
}
