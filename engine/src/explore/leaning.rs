//! How much more than to an ordinary tap a person would lean towards an event.

use super::history::History;
use crate::analysis::Move;
use crate::ui::{Action, Event};

const TYPING: f64 = 2.0;
const TYPING_AGAIN: f64 = 0.15;
/// It will not be there for long, but is better tried after a look around.
const UNDO_AT_ONCE: f64 = 1.5;
const UNDO_LATER: f64 = 8.0;
const SCROLLING: f64 = 0.6;
/// Back and the up button do the same, so they share one chance.
const GOING_BACK: f64 = 0.5;
/// A person keeps to one item for a while.
const THE_SAME_ITEM: f64 = 2.5;

pub(super) fn leaning(event: &Event, history: &History, texts: &[String]) -> f64 {
    match event.action {
        Action::Text(_) if event.target.as_ref().is_some_and(|field| texts.contains(&field.text)) => TYPING_AGAIN,
        Action::Text(_) => TYPING,
        Action::Tap if event.says_undo() && history.last_move == Some(Move::Edit) => UNDO_AT_ONCE,
        Action::Tap if event.says_undo() => UNDO_LATER,
        Action::Scroll(_) => SCROLLING,
        _ if event.is_back(&history.layout) => GOING_BACK,
        _ if event.target.as_ref().is_some_and(|it| it.row.first() == Some(&history.item)) => THE_SAME_ITEM,
        _ => 1.0,
    }
}
