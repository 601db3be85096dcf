//! What a walk has done so far, and which pairs of events that has tried.

use super::deeds::{Deed, Deeds};
use super::tries::Sign;
use crate::analysis::{Move, Stack};
use crate::ui::{Event, Flags, Key, Layout, Trace, has_a_token};
use std::sync::Arc;

/// How many of a walk's latest kinds of event a new one is paired with.
const REMEMBERED: usize = 6;

// What an event is worth for each way in which it is new.
const NEW_KIND: f64 = 3.0;
/// Rows differ, so each is worth one try of its own.
const NEW_ROW: f64 = 0.7;
const NEW_AFTER_THE_LAST: f64 = 1.0;
const NEW_AFTER_THE_CHANGE: f64 = 1.5;
const NEW_ON_THIS_ITEM: f64 = 1.0;
const NEW_AFTER_A_CHANGE_OF_THIS_ITEM: f64 = 0.7;
const NEW_AFTER_AN_EARLIER: f64 = 0.3;

pub(super) struct History {
    pub stack: Stack,
    pub layout: Arc<Layout>,
    pub last_move: Option<Move>,
    /// Latest last, and each only once.
    kinds: Vec<Key>,
    /// The latest step that changed something.
    change: Key,
    /// The name of the row that was last acted on.
    pub item: String,
    pub deeds: Deeds,
}

impl History {
    pub(super) fn new(start: &Arc<Layout>) -> History {
        History {
            stack: Stack::new(start),
            layout: start.clone(),
            last_move: None,
            kinds: Vec::new(),
            change: Key::default(),
            item: String::new(),
            deeds: Deeds::default(),
        }
    }

    /// The pairs that an event would make, each with its worth when it is new.
    pub(super) fn pairs(&self, event: &Event, next: Key) -> impl Iterator<Item = (Key, f64)> {
        let last = self.kinds.last().copied().unwrap_or_default();
        let own = [
            (next, NEW_KIND),
            (next.and(event.key()), NEW_ROW),
            (last.text("then").and(next), NEW_AFTER_THE_LAST),
            (self.change.text("shows").and(next), NEW_AFTER_THE_CHANGE),
            (self.stack.top().subject.and(last).and(next), NEW_ON_THIS_ITEM),
            (self.change.text(&self.item).and(next), NEW_AFTER_A_CHANGE_OF_THIS_ITEM),
        ];
        let earlier = self.kinds.iter().rev().take(REMEMBERED);
        own.into_iter().chain(earlier.map(move |earlier| (earlier.and(next), NEW_AFTER_AN_EARLIER)))
    }

    pub(super) fn has_just_idled(&self, kind: Key) -> bool {
        self.last_move == Some(Move::Nothing) && self.kinds.last() == Some(&kind)
    }

    /// Adds the pairs that the event has made to `made`.
    pub(super) fn advance(&mut self, event: &Event, after: &Arc<Layout>, made: &mut Vec<Key>) {
        let kind = event.kind(&self.layout);
        made.extend(self.pairs(event, kind).map(|(pair, _)| pair));
        let what = self.stack.advance(event, after);
        let is_idle = what == Move::Nothing || after.fingerprint() == self.layout.fingerprint();
        made.extend(is_idle.then(|| Sign::Idle.of(kind)));
        made.extend(matches!(what, Move::Switch | Move::Leave).then(|| Sign::Goes.of(kind)));
        self.deeds.note(&Deed { event, kind, what, before: &self.layout, after, stack: &self.stack }, made);
        if matches!(what, Move::Edit | Move::Commit) {
            // What a commit saves is the edit before it.
            self.change = if what == Move::Commit { self.change.and(kind) } else { kind };
        }
        event.subject(&self.layout).into_iter().for_each(|name| self.item = name.into());
        self.kinds.retain(|earlier| *earlier != kind);
        self.kinds.push(kind);
        self.layout = after.clone();
        self.last_move = Some(what);
    }

    /// Whether the page was opened from one of our items, or stands for some that are selected.
    pub(super) fn is_within_an_item(&self) -> bool {
        (self.stack.frames().len() > 1 && has_a_token(&self.item))
            || self.layout.rows().any(|row| self.layout[row].is(Flags::SELECTED))
    }
}

pub(crate) fn pairs_of(trace: &Trace) -> Vec<Key> {
    let mut history = History::new(&trace.start.layout);
    let mut made = Vec::new();
    trace.moves().for_each(|(_, event, after)| history.advance(event, after, &mut made));
    made
}
