//! Motif events: what a person would more likely do, so that a test gets something done.

use crate::analysis::dialog_buttons;
use crate::ui::{Action, Event, Layout};

/// Confirm a dialog rather than dismiss it, or go on typing in it.
pub(crate) fn instead_of(chosen: &Event, last: Option<&Event>, layout: &Layout) -> Option<Event> {
    let (dismiss, confirm) = dialog_buttons(layout)?;
    let dismisses =
        chosen.action == Action::Back || chosen.receiver(layout).is_some_and(|hit| hit.view == dismiss.view);
    let has_typed = last.is_some_and(|last| last.action.text().is_some());
    (dismisses || has_typed).then(|| confirm.event(layout))
}
