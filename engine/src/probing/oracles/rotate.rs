//! Turning the screen and turning it back changes nothing. If it does, state was lost or the screen was stale.

use super::*;
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle = Oracle {
    name: "rotate",
    family: "refresh",
    is_about_a_detour: true,
    blames: "Rotating the screen and back",
    judge,
};

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let start =
        at.checked_sub(2).filter(|&start| run.moves[start..at] == [Move::Rotate; 2] && !is_a_menu(run, start))?;
    changed(run, start..at, lore, |change| !is_a_passing_message(change, run.layout(start), run.layout(at)))
}
