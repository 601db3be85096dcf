//! Finishes a form that a walk has begun: fills in its other fields, and saves it.

use super::history::History;
use super::tries::Tries;
use crate::analysis::{Intent, Move, dialog_buttons};
use crate::ui::{Action, Direction, Event, Flags, Key, Layout, has_a_token};
use std::collections::BTreeSet;

const MAX_FIELDS: usize = 6;
const MAX_SCROLLS: u32 = 2;

#[derive(Default)]
pub(super) struct Filling {
    /// The fields that have been dealt with.
    typed: BTreeSet<Key>,
    scrolls: u32,
    has_pressed_enter: bool,
    is_done: bool,
    /// Otherwise the form is saved as it is.
    fills_all: bool,
}

impl Filling {
    pub(super) fn after(first: &Event, fills_all: bool) -> Filling {
        Filling { typed: [field_key(first)].into(), fills_all, ..Filling::default() }
    }

    /// `None` once it has tried to save. A typing event still lacks its text.
    pub(super) fn next(&mut self, history: &History, tries: &Tries) -> Option<Event> {
        let layout = &history.layout;
        if self.is_done || !matches!(history.last_move?, Move::Edit | Move::Nothing | Move::Scroll) {
            return None;
        }
        let events = layout.events();
        let is_next = |event: &&Event| is_blank(event, layout) && !self.typed.contains(&field_key(event));
        if let Some(field) = events.iter().find(is_next).filter(|_| self.fills_all && self.typed.len() < MAX_FIELDS) {
            self.typed.insert(field_key(field));
            return Some(field.clone());
        }
        let save = saving_control(&events, layout, tries);
        let scroll = events.iter().find(|it| it.action == Action::Scroll(Direction::Down) && !is_of_a_list(it));
        if save.is_none()
            && self.scrolls < MAX_SCROLLS
            && let Some(scroll) = scroll
        {
            self.scrolls += 1;
            return Some(scroll.clone());
        }
        let enter = Event::from(Action::Enter);
        if save.is_none()
            && !self.has_pressed_enter
            && !tries.is_mostly_idle(enter.kind(layout))
            && self.typed.len() == 1
        {
            self.has_pressed_enter = true;
            return Some(enter);
        }
        self.is_done = true;
        // An editor with no button saves as it is left.
        save.or_else(|| (history.stack.frames().len() > 1 && !layout.is_dialog()).then(|| Action::Back.into()))
    }
}

fn is_of_a_list(scroll: &Event) -> bool {
    !scroll.target.as_ref().is_some_and(|it| it.class.ends_with("ScrollView") || it.class == "android.view.View")
}

/// Whatever it holds.
fn field_key(event: &Event) -> Key {
    event.target.as_ref().map(|it| it.view_type().number(it.ordinal.into())).unwrap_or_default()
}

/// A field that holds nothing of ours, and no date or number of the app's. Not every dump tells a hint from a text.
pub(super) fn is_blank(event: &Event, layout: &Layout) -> bool {
    let Some(field) = event.action.text().and(event.receiver(layout)) else { return false };
    let view = &layout[field.view];
    let holds_something = has_a_token(&view.text) || view.text.contains(|c| ('1'..='9').contains(&c));
    (view.is(Flags::SHOWS_HINT) || !holds_something) && !is_of_a_picker(layout, field.view) && event.intent().is_none()
}

pub(super) fn is_of_a_picker(layout: &Layout, field: usize) -> bool {
    layout.parent(field).is_some_and(|parent| layout[parent].class.ends_with("NumberPicker"))
}

/// The one that has been seen to save, or else says so.
fn saving_control(events: &[Event], layout: &Layout, tries: &Tries) -> Option<Event> {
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
