//! What is done to one row does not land on another.

use super::*;
use crate::probing::content::{self, row_name};
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "wrong-row", family: "wrong-row", is_about_a_detour: false, blames: "The step {}", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let anchor = run.anchor(at)?;
    let (before, name) = (run.layout(anchor), run.subject(anchor)?);
    let acts = (anchor..at).filter(|&step| {
        run.moves[step] == Move::Commit || run.depth(step) == run.depth(anchor) && run.moves[step] == Move::Edit
    });
    let goes_elsewhere =
        |step: usize| run.moves[step] == Move::Restart || (step > anchor && run.depth(step) <= run.depth(anchor));
    if acts.count() != 1 || (anchor..at).any(goes_elsewhere) {
        return None;
    }
    let mut complaint = changed(run, anchor..at, lore, |change| change.row.is_some() && change.old.is_some())?;
    let victim = complaint.changes[0].row.clone()?;
    let all_changes = content::changes(before, run.layout(at));
    let is_only_the_victim = all_changes.iter().all(|change| {
        change.row.is_none() || change.row.as_ref() == Some(&victim) || change.role == Role::Row && change.old.is_none()
    });
    let spared = content::rows(before).find(|&row| row_name(before, row) == name)?;
    let is_still_there = content::rows(run.layout(at)).any(|row| row_name(run.layout(at), row) == name);
    // The view that should have changed is the touched row's counterpart of the one that did.
    let widget = complaint.lead()?.old.map(|view| before[view].widget())?;
    complaint.spared = before.subtree(spared).find(|&view| before[view].widget() == widget);
    (is_only_the_victim && is_still_there && complaint.spared.is_some() && !run.touches(anchor..at, &victim))
        .then_some(complaint)
}
