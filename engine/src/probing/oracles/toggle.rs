//! Switching something on and off again leaves the rest as it was.

use super::*;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "toggle", family: "toggle", is_about_a_detour: true, blames: "Toggling twice ({})", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let start = at.checked_sub(2).filter(|&start| run.toggles_twice(start) && run.is_same_place(start, at))?;
    // A switch that rules others, such as "select all", rightly leaves them at its own value.
    let first = lore.changes(run.layout(start), run.layout(start + 1));
    let rules_others = first.iter().filter(|change| change.is_of_state).count() > 1;
    let is_its_own_row = |change: &Change| change.row.is_some() && change.row.as_deref() == run.subject(start);
    let counts =
        |change: &Change| !is_a_passing_message(change, run.layout(start), run.layout(at)) && !is_its_own_row(change);
    changed(run, start..at, lore, counts).filter(|_| !rules_others)
}
