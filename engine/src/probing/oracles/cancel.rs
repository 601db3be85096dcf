//! A dialog that is dismissed, or a form that is left by a way which drops typed text, changes nothing.

use super::*;
use crate::probing::moves::{Move, is_back};

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "cancel", family: "cancel", is_about_a_detour: true, blames: "Cancelling ({})", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let exit = Some(at - 1).filter(|&exit| run.is_exit(exit))?;
    let anchor = run.anchor(at)?;
    let opens = run.moves[anchor] == Move::Open && (anchor + 1..at).all(|screen| run.depth(screen) > run.depth(anchor));
    let is_unsaved = |step: usize| run.only_looks(step) || run.is_cancelled(step) || lore.is_form(run.layout(step));
    let is_idle = (anchor..exit).all(|step| run.moves[step] != Move::Commit && is_unsaved(step));
    // The way out of a form may lead through a question.
    let is_asked = exit > 0 && run.moves[exit - 1] == Move::Open && is_back(run.event(exit - 1), run.layout(exit - 1));
    let drops_edits = lore.saves(run.layout(exit), run.event(exit)) == Some(false);
    let cancels = match run.moves[exit] {
        Move::Dismiss => true,
        Move::Leave => drops_edits && lore.is_form(run.layout(exit)),
        Move::Commit => drops_edits && is_asked,
        _ => false,
    };
    // Opening a row may rightly mark it; only what the dialog or form could have set is then held against it.
    let has_edits = (anchor..exit).any(|step| run.moves[step] == Move::Edit);
    let is_from_opening =
        |change: &Change| !has_edits && change.role != Role::Row && change.row.as_deref() == run.subject(anchor);
    (opens && is_idle && cancels)
        .then(|| changed(run, anchor..at, lore, |change| is_data(change) && !is_from_opening(change)))?
}
