//! A row that goes away and comes back unedited comes back whole.

use super::*;
use crate::probing::content::{row_name, rows};
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle = Oracle {
    name: "restore",
    family: "restore",
    is_about_a_detour: true,
    blames: "Taking an item away and bringing it back ({})",
    judge,
};

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let has = |screen: usize, name: &str| rows(run.layout(screen)).any(|row| row_name(run.layout(screen), row) == name);
    // It takes a visit with the row and one without.
    let absence = run.anchor(at).filter(|_| run.visits(at).nth(1).is_some())?;
    let returned = lore
        .changes(run.layout(absence), run.layout(at))
        .into_iter()
        .filter(|it| it.role == Role::Row && it.old.is_none());
    returned.filter_map(|change| change.row).find_map(|name| {
        let anchor = run.visits(at).find(|&visit| has(visit, &name))?;
        // One act took it away, and nothing was typed or set that might have edited it.
        let gone = run.visits(at).take_while(|&visit| visit > anchor).last()?;
        let acts = (anchor..gone).filter(|&step| !run.only_looks(step) && run.moves[step] != Move::Nothing);
        // A new row of the same name is another item.
        let is_brought_back = run.touches(gone..at, &name);
        let is_unedited = is_brought_back
            && acts.count() == 1
            && !(anchor..at).any(|step| run.enters_data(step) || run.moves[step] == Move::Restart);
        changed(run, anchor..at, lore, |change| change.row.as_ref() == Some(&name) && change.is_removal())
            .filter(|_| is_unedited)
    })
}
