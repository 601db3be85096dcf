//! Pressing Home and returning changes nothing.

use super::*;
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "resume", family: "refresh", is_about_a_detour: true, blames: "Pressing Home and returning", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let start = Some(at - 1).filter(|&start| run.moves[start] == Move::Resume && !is_a_menu(run, start))?;
    changed(run, start..at, lore, |change| !is_a_passing_message(change, run.layout(start), run.layout(at)))
}
