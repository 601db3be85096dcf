//! An undo takes back what was just done.

use super::*;
use crate::Flags;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "undo", family: "undo", is_about_a_detour: true, blames: "The undo ({})", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let undo = (0..at).rev().find(|&step| !run.only_looks(step))?;
    let done = run.takes_back(undo).filter(|_| lore.is_undo(run.layout(undo), run.event(undo)))?;
    // What was done may have taken several steps, such as a selection or a dialog.
    let anchor = run.visits(at).find(|&visit| visit <= done)?;
    let result = (done + 1..=undo).find(|&screen| run.is_same_place(anchor, screen))?;
    if run.anchor(at)? > undo || !(anchor..done).all(|step| run.only_looks(step)) {
        return None;
    }
    let done_changes = lore.changes(run.layout(anchor), run.layout(result));
    let was_done = |change: &Change| {
        change.is_removal() || done_changes.iter().any(|it| it.old == change.old && it.row == change.row)
    };
    // A form that the act had no part in may have offered a draft once.
    let is_a_draft = |change: &Change| {
        !run.is_same_place(anchor, done) && change.old.is_some_and(|view| run.layout(anchor)[view].is(Flags::EDITABLE))
    };
    changed(run, anchor..at, lore, |change| {
        was_done(change) && !is_a_draft(change) && !is_a_passing_message(change, run.layout(anchor), run.layout(at))
    })
}
