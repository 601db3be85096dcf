//! How readily a roaming walk chooses an event: by how a person would lean towards it, and by what it may show.

use super::forms::{is_blank, is_of_a_picker};
use super::history::History;
use super::tries::{Sign, Tries};
use crate::analysis::{Intent, Move};
use crate::oracles::Moment;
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

/// A pair's worth falls with this power of how often it has been tried.
const WEARING_OFF: f64 = 1.5;
/// How much of its worth an event loses if it has never had an effect.
const IDLENESS: f64 = 0.7;
/// What a tap has changed may show on another page.
const LOOKING_ELSEWHERE: f64 = 2.0;

/// How much an event is likely to show that no walk has seen.
pub(super) fn promise(event: &Event, kind: Key, history: &History, now: &Moment, tries: &Tries) -> f64 {
    let worth = |(pair, worth): (Key, f64)| worth / (1.0 + tries.of(pair)).powf(WEARING_OFF);
    let novelty: f64 = history.pairs(event, kind).map(worth).sum();
    let idle_share = if event.target.is_some() { tries.share(Sign::Idle, kind) } else { 0.0 };
    let has_acted = matches!(now.last_move, Some(Move::Edit | Move::Nothing))
        && now.last_event.is_some_and(|it| it.action == Action::Tap);
    let curiosity = if has_acted && tries.of(Sign::Goes.of(kind)) > 0.0 { LOOKING_ELSEWHERE } else { 1.0 };
    curiosity * novelty * (1.0 - IDLENESS * idle_share)
}
