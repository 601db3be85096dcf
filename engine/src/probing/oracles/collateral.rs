//! Saving a typed text adds or renames something. It does not remove other rows, or clear their ticks.

use super::*;
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "collateral", family: "collateral", is_about_a_detour: false, blames: "Saving a text ({})", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let exit = Some(at - 1).filter(|&exit| run.moves[exit] == Move::Commit)?;
    // A renamed page has another title, so it is found by its depth.
    let anchor = (0..exit)
        .rev()
        .find(|&screen| run.depth(screen) <= run.depth(at))
        .filter(|&screen| run.stayed_open(screen, at))?;
    let typed = || (anchor..exit).filter_map(|step| run.event(step).action.text());
    let only_types = (anchor..exit).all(|step| run.only_looks(step) || run.event(step).action.text().is_some());
    let (before, after) = (run.layout(anchor), run.layout(at));
    let count = |layout: &crate::Layout, text: &str| layout.views().iter().filter(|view| view.words() == text).count();
    // A search also takes a text and removes rows, but it leaves no more of that text on screen than in its field.
    let is_a_name = |text: &str| {
        count(after, text) > count(before, text)
            && !after.views().iter().any(|it| it.is(crate::Flags::EDITABLE) && it.text == text)
    };
    if !only_types || !typed().any(is_a_name) || !crate::probing::moves::has_same_bones(before, after) {
        return None;
    }
    let is_a_loss = |change: &Change| {
        (change.role == Role::Row && change.is_removal()) || (change.role == Role::Toggle && change.is_of_state)
    };
    let is_untouched = |change: &Change| change.row.as_ref().is_some_and(|row| !run.touches(anchor..at, row));
    changed(run, anchor..at, lore, |change| is_a_loss(change) && is_untouched(change))
}
