//! How much more than to an ordinary tap a person would lean towards an event.

use super::forms::{is_blank, is_of_a_picker};
use super::history::History;
use super::tries::{Sign, Tries};
use crate::analysis::{Intent, Move};
use crate::ui::{Action, Event, Key, Target, has_a_token};

const TYPING: f64 = 2.0;
const TYPING_AGAIN: f64 = 0.3;
const TYPING_INTO_A_PICKER: f64 = 0.2;
/// It will not be there for long, but is better tried after a look around.
const UNDO_AT_ONCE: f64 = 1.5;
const UNDO_LATER: f64 = 8.0;
/// On a button it mostly shows a tooltip.
const LONG_TAP_OUTSIDE_ROWS: f64 = 0.25;
const SCROLLING: f64 = 0.6;
/// Back and the up button do the same, so they share one chance.
const GOING_BACK: f64 = 0.5;
/// A person keeps to one item for a while.
const THE_SAME_ITEM: f64 = 2.5;
const AN_ITEM_OF_OURS: f64 = 2.5;
const CHANGING_DATA: f64 = 2.5;
/// A way through an item may lead to its parts, but more often only to its editor.
const THROUGH_AN_ITEM: f64 = 0.3;

pub(super) fn leaning(event: &Event, history: &History) -> f64 {
    let layout = &history.layout;
    let row = event.target.as_ref().and_then(Target::row_name);
    match event.action {
        Action::Text(_) if event.receiver(layout).is_some_and(|it| is_of_a_picker(layout, it.view)) => {
            TYPING_INTO_A_PICKER
        }
        Action::Text(_) if !is_blank(event, layout) && history.last_move != Some(Move::Open) => TYPING_AGAIN,
        Action::Text(_) => TYPING,
        Action::Tap if event.says_undo() && history.last_move == Some(Move::Edit) => UNDO_AT_ONCE,
        Action::Tap if event.says_undo() => UNDO_LATER,
        Action::Scroll(_) => SCROLLING,
        Action::LongTap if row.is_none() => LONG_TAP_OUTSIDE_ROWS,
        _ if event.is_back(layout) => GOING_BACK,
        _ if row == Some(&history.item) => THE_SAME_ITEM,
        _ if row.is_some_and(has_a_token) => AN_ITEM_OF_OURS,
        _ if matches!(event.intent(), Some(Intent::Edit | Intent::Delete | Intent::Save)) => CHANGING_DATA,
        _ => 1.0,
    }
}

/// While a walk makes the items that it will then work on. An event that is no use for that gets 0.
pub(super) fn leaning_to_create(event: &Event, kind: Key, history: &History, tries: &Tries) -> f64 {
    let layout = &history.layout;
    let is_on_a_token = event.target.as_ref().and_then(Target::row_name).is_some_and(has_a_token);
    let known = tries.share(Sign::LeadsToSaving, kind).sqrt() * if is_on_a_token { THROUGH_AN_ITEM } else { 1.0 };
    let said = match event.intent() {
        _ if is_blank(event, layout) => 1.0,
        _ if event.action.text().is_some() => return 0.0,
        Some(Intent::Add | Intent::Proceed) => 1.0,
        Some(Intent::Save) if !layout.has_fields() => 1.0,
        _ => 0.0,
    };
    // What only says that it adds is believed less with each try.
    known + said / (1.0 + tries.of(kind)).sqrt()
}
