//! Opening a row shows that item, and not one of its neighbours.

use super::*;
use crate::probing::content::{row_name, rows};
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "wrong-page", family: "wrong-page", is_about_a_detour: false, blames: "The step {}", judge };

fn judge<'a>(run: &Run<'a>, at: usize, _: &Lore) -> Option<Complaint<'a>> {
    let (step, page) = (at - 1, run.layout(at));
    let (list, name) = (run.layout(step), run.subject(step).filter(|_| run.moves[step] == Move::Open)?);
    let opened = list.row(run.event(step).receiver(list)?.view)?;
    let is_its_own = |words: &&str| rows(list).all(|row| row == opened || list.words(row).all(|other| other != *words));
    let is_shown = |words: &str| page.views().iter().any(|view| view.words().contains(words));
    if list.page().is_dialog
        || page.page().drawer_is_open
        || name.is_empty()
        || list.words(opened).filter(is_its_own).chain([name]).any(is_shown)
    {
        return None;
    }
    let is_a_neighbour = |words: &str| {
        let mut lists = run.visits(step).chain([step]).map(|visit| run.layout(visit));
        lists.any(|list| {
            rows(list)
                .any(|row| row_name(list, row) == words && list[row].widget() == run.layout(step)[opened].widget())
        })
    };
    // A page that names several of them is another list, such as a choice of where to move the item.
    let is_name = |view: &usize| {
        page.row(*view).is_none() && page[*view].words().chars().count() > 2 && is_a_neighbour(page[*view].words())
    };
    let named: Vec<usize> = (0..page.views().len()).filter(is_name).collect();
    let shown = *named.first().filter(|&&first| named.iter().all(|&view| page[view].words() == page[first].words()))?;
    let asked = list.subtree(opened).find(|&view| list[view].words() == name);
    let change = Change { old: asked, new: Some(shown), role: Role::Label, row: None, is_of_state: false };
    Some(Complaint { steps: step..at, expected: list, actual: page, changes: vec![change], spared: None })
}
