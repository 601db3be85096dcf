//! Looking at another page and coming back changes no data, and takes no control away.

use super::*;
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle = Oracle {
    name: "reopen",
    family: "refresh",
    is_about_a_detour: true,
    blames: "Going to another page ({}) and back",
    judge,
};

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let anchor = run.anchor(at)?;
    let goes = |step: usize| matches!(run.moves[step], Move::Open | Move::Switch | Move::Leave);
    let (before, stayed_open) = (run.layout(anchor), run.stayed_open(anchor, at));
    let has_fields = before.views().iter().any(|view| view.is(crate::Flags::EDITABLE));
    if !(anchor..at).all(goes)
        || before.page().is_dialog
        || before.page().drawer_is_open
        || (!stayed_open && (has_fields || lore.is_form(before)))
    {
        return None;
    }
    // Opening a row may rightly mark it as read or current, and so unmark another, or add it to a list of recent ones.
    let is_about_what_was_opened =
        |change: &Change| change.row.as_ref().is_some_and(|row| run.touches(anchor..at, row));
    if lore
        .changes(before, run.layout(at))
        .iter()
        .any(|it| is_about_what_was_opened(it) || (!stayed_open && is_a_filter(it, run, at)))
    {
        return None;
    }
    let loses_a_control = |change: &Change| stayed_open && change.role == Role::Control && change.is_removal();
    changed(run, anchor..at, lore, |change| is_data(change) || loses_a_control(change))
}
