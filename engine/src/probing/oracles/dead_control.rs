//! A control that has worked in some situation works in it again.

use super::*;
use crate::Action;
use crate::probing::moves::Move;

pub(in crate::probing) static ORACLE: Oracle =
    Oracle { name: "dead-control", family: "dead", is_about_a_detour: false, blames: "The step {}", judge };

fn judge<'a>(run: &Run<'a>, at: usize, lore: &Lore) -> Option<Complaint<'a>> {
    let step = at - 1;
    let (layout, event) = (run.layout(step), run.event(step));
    let is_idle =
        matches!(run.moves[step], Move::Nothing | Move::Edit) && lore.changes(layout, run.layout(at)).is_empty();
    let is_dead = is_idle
        && matches!(event.action, Action::Tap | Action::LongTap)
        && run.is_clear(step)
        && lore.has_worked(layout, event);
    let spared = event.receiver(layout).filter(|_| is_dead && !lore.is_undo(layout, event))?.view;
    Some(Complaint {
        steps: step..at,
        expected: layout,
        actual: run.layout(at),
        changes: Vec::new(),
        spared: Some(spared),
    })
}
