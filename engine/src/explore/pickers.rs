//! Chooses a value in what one of a form's controls has opened.

use super::saving::confirming_control;
use crate::ui::{Action, Event, Flags, Layout, Rng};
use rand::seq::IndexedRandom;

/// It takes one step to choose, one to confirm, and if all fails one to go back. `step` counts from 1.
pub(super) fn pick(picker: &Layout, step: u32, rng: &mut Rng) -> Option<Event> {
    let events = picker.options();
    let values = Vec::from_iter(events.iter().filter(|event| is_another_value(event, picker)));
    let value = values.choose(rng).map(|&it| it.clone());
    let confirm_or_leave = || confirming_control(&events, picker).unwrap_or(Action::Back.into());
    match step {
        1 => Some(value.unwrap_or_else(confirm_or_leave)),
        2 => Some(confirm_or_leave()),
        3 => Some(Action::Back.into()),
        _ => None,
    }
}

fn is_another_value(event: &Event, picker: &Layout) -> bool {
    let Some(view) = event.receiver(picker).map(|hit| &picker[hit.view]) else { return false };
    (event.action == Action::Tap || event.is_blank(picker))
        && event.intent().is_none()
        && !event.is_back(picker)
        && !view.resource_id.starts_with("android:id/button")
        && !view.is(Flags::CHECKED | Flags::SELECTED)
}
