//! Opening an item and saving it untouched leaves it as it was.

use super::*;
use crate::page::without_numbers;
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle = Oracle {
    name: "resave",
    family: "resave",
    is_about_a_detour: true,
    blames: "Saving an untouched item ({})",
    judge,
};

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let anchor = run.anchor(at).filter(|&anchor| run.moves[anchor..at] == [Move::Open, Move::Commit])?;
    let row = run.subject(anchor).filter(|_| lore.saves(run.layout(at - 1), run.event(at - 1)) == Some(true))?;
    // The time of its last change moves on.
    let is_a_time = |change: &Change| {
        let words: Vec<String> =
            change.views(run.layout(anchor), run.layout(at)).map(|view| without_numbers(view.words())).collect();
        change.is_rewording()
            && words.iter().any(|words| words.contains("#:#") || words.contains("#/#") || words.contains("#.#."))
    };
    let is_a_loss = |change: &Change| change.old.is_some() && change.role != Role::Row && !is_a_time(change);
    changed(run, anchor..at, lore, |change| change.row.as_deref() == Some(row) && is_a_loss(change))
}
