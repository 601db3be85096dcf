//! Data and settings outlive a restart. A search, a filter, a selection, an unsaved form and whatever was running need not.

use super::*;
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "restart", family: "refresh", is_about_a_detour: true, blames: "Restarting the app", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let anchor = run.anchor(at)?;
    let restarts = |step: usize| run.moves[step] == Move::Restart;
    if !(anchor..at).any(restarts) || !(anchor..at).all(|step| restarts(step) || run.only_looks(step)) {
        return None;
    }
    let (before, after) = (run.layout(anchor), run.layout(at));
    let is_of_a_mode = |change: &Change| {
        change.row.is_none() && matches!(change.role, Role::Field | Role::Control) || is_a_filter(change, run, at)
    };
    if before.page().is_dialog || lore.is_form(before) || lore.changes(before, after).iter().any(is_of_a_mode) {
        return None;
    }
    // A label that goes back to what a fresh app shows may be about this session. One that takes a new value was stale.
    let fresh = run.visits(at).last().map(|first| run.layout(first))?;
    let has_opened = run.moves[anchor..at].contains(&Move::Open);
    let was_stale = |change: &Change| {
        let is_fresh = |new: usize| fresh.views().iter().any(|view| view.label() == after[new].label());
        !has_opened && change.is_of_a_plain_label() && change.is_rewording() && !change.new.is_some_and(is_fresh)
    };
    let has_fields = before.views().iter().any(|view| view.is(crate::Flags::EDITABLE));
    let may_be_unsaved = |change: &Change| has_fields && change.row.is_none();
    let was_opened = |change: &Change| change.row.as_ref().is_some_and(|row| run.touches(anchor..at, row));
    let is_selection = |change: &Change| change.is_of_state && change.role != Role::Toggle;
    changed(run, anchor..at, lore, |change| {
        !may_be_unsaved(change)
            && !was_opened(change)
            && ((is_data(change) && !is_selection(change)) || was_stale(change))
    })
}
