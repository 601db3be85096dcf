//! Which step hands a form in.

use super::history::History;
use super::tries::Tries;
use crate::analysis::{Intent, dialog_buttons};
use crate::ui::{Action, Event, Layout};

pub(super) fn confirming_control(events: &[Event], layout: &Layout) -> Option<Event> {
    let button = dialog_buttons(layout).map(|(_, confirm)| confirm.event(layout));
    let button = button.filter(|it| it.intent() != Some(Intent::Cancel));
    button.or_else(|| events.iter().find(|it| it.intent() == Some(Intent::Save)).cloned())
}

/// The one that has been seen to save, or else says so.
pub(super) fn saving_control(events: &[Event], layout: &Layout, tries: &Tries) -> Option<Event> {
    let taps = || events.iter().filter(|it| it.action == Action::Tap && !it.is_back(layout));
    let saying = |intent| taps().find(|it| it.intent() == Some(intent) && !tries.is_futile(it.kind(layout)));
    let confirming = dialog_buttons(layout).map(|(_, confirm)| confirm.event(layout));
    let known = taps().find(|it| tries.saves(it.kind(layout)));
    let confirming = confirming.filter(|it| !matches!(it.intent(), Some(Intent::Cancel | Intent::Delete)));
    known
        .or_else(|| saying(Intent::Save))
        .cloned()
        .or(confirming)
        .or_else(|| saying(Intent::Add).or_else(|| saying(Intent::Proceed)).cloned())
}

/// Where no control says that it saves, each gets its turn: Back first, and then the lowest on the page.
pub(super) fn untried_control(events: &[Event], history: &History, tries: &Tries) -> Option<Event> {
    let layout = &history.layout;
    let back = way_out(history).filter(|back| !tries.saves(back.kind(layout)));
    let may_save = |it: &&Event| it.action == Action::Tap && it.intent().is_none() && !it.is_back(layout);
    let taps = events.iter().rev().filter(may_save).filter(|_| back.is_some() || way_out(history).is_none());
    back.iter().chain(taps).min_by_key(|it| tries.submissions(it.kind(layout))).cloned()
}

pub(super) fn way_out(history: &History) -> Option<Event> {
    (history.stack.frames().len() > 1).then(|| Action::Back.into())
}
