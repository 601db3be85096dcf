//! A page that is come back to has its own title, and not that of the page that was left.

use super::*;
use crate::probing::moves::{has_same_bones, is_back};

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "stuck-title", family: "title", is_about_a_detour: true, blames: "Going back ({})", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let (left, page) = (run.layout(at - 1), run.layout(at));
    if has_same_bones(left, page)
        || page.page().drawer_is_open
        || page.title().is_empty()
        || page.title() != left.title()
        || !is_back(run.event(at - 1), left)
    {
        return None;
    }
    let anchor = (0..at).rev().find(|&screen| has_same_bones(run.layout(screen), page))?;
    let is_the_title =
        |change: &Change| change.is_rewording() && change.new.is_some_and(|view| page[view].words() == page.title());
    let has_typed = (anchor..at).any(|step| run.event(step).action.text().is_some());
    changed(run, anchor..at, lore, is_the_title).filter(|_| !has_typed)
}
