//! Motif events: what a person would more likely do, so that a test gets something done.

use crate::offers::Offer;
use crate::{Action, Event, Layout};

/// Confirm a dialog rather than dismiss it, or go on typing in it.
pub(crate) fn instead_of(chosen: &Event, last: Option<&Event>, layout: &Layout) -> Option<Event> {
    let (dismiss, confirm) = dialog_buttons(layout)?;
    let dismisses =
        chosen.action == Action::Back || chosen.receiver(layout).is_some_and(|hit| hit.view == dismiss.view);
    let has_typed = last.is_some_and(|last| last.action.text().is_some());
    (dismisses || has_typed).then(|| confirm.event(layout))
}

/// Android's own dialogs name their buttons. In others, the last two stand side by side and the second confirms.
pub(crate) fn dialog_buttons(layout: &Layout) -> Option<(&Offer, &Offer)> {
    let taps = || layout.offers().iter().filter(|offer| offer.action == Action::Tap);
    let named = |id| taps().find(|offer| layout[offer.view].resource_id == id);
    named("android:id/button2").zip(named("android:id/button1")).or_else(|| {
        let (confirm, dismiss) = (taps().next_back()?, taps().nth_back(1)?);
        let side_by_side = layout[confirm.view].bounds.top == layout[dismiss.view].bounds.top;
        (layout.page().is_dialog && side_by_side).then_some((dismiss, confirm))
    })
}
