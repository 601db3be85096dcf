//! What a walk has done so far, and which pairs of events that has tried.

use super::tries::Sign;
use crate::analysis::{Intent, Move, Stack};
use crate::ui::{Event, Flags, Key, Layout, Trace, tokens_in};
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
    /// The tokens that were typed and have shown nowhere yet, each with the kinds of event that led to its field.
    unsaved: Vec<(&'static str, Vec<Key>)>,
    /// For each page on the stack, the kinds of event that led to it from the start.
    ways: Vec<Vec<Key>>,
    /// How many times something typed has been saved.
    pub saves: u32,
    /// A token of the last of those.
    pub saved: Option<&'static str>,
    has_just_typed: bool,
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
            unsaved: Vec::new(),
            ways: vec![Vec::new()],
            saves: 0,
            saved: None,
            has_just_typed: false,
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
        self.follow_tokens(event, kind, after, made);
        self.follow_way(what, kind);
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

    fn follow_tokens(&mut self, event: &Event, kind: Key, after: &Layout, made: &mut Vec<Key>) {
        let way = || self.ways.last().into_iter().flatten().copied().chain([kind]);
        let has_typed = std::mem::replace(&mut self.has_just_typed, event.action.text().is_some());
        if let Some(token) = event.action.text().and_then(|text| tokens_in(text).next()) {
            let is_focused = after
                .views()
                .iter()
                .any(|view| view.flags.contains(Flags::EDITABLE | Flags::FOCUSED) && !view.is(Flags::PASSWORD));
            match after.field_holding(token) {
                Some(_) => made.push(Sign::TakesWords.of(kind)),
                None => made.extend(is_focused.then(|| Sign::RefusesWords.of(kind))),
            }
            self.unsaved.extend((event.intent() != Some(Intent::Search)).then(|| (token, way().collect())));
            return;
        }
        made.extend(has_typed.then(|| Sign::Submits.of(kind)));
        let is_saved = |token| after.shows(token) && after.field_holding(token).is_none() && !after.is_dialog();
        if let Some((token, way)) = self.unsaved.iter().find(|(token, _)| is_saved(*token)) {
            made.extend(way.iter().map(|&kind| Sign::LeadsToSaving.of(kind)).chain([Sign::Saves.of(kind)]));
            self.saves += 1;
            self.saved = Some(token);
            self.unsaved.clear();
        }
    }

    fn follow_way(&mut self, what: Move, kind: Key) {
        let depth = self.stack.frames().len();
        let is_a_new_page = self.stack.top().since + 1 == self.stack.screens();
        if what == Move::Restart {
            self.ways = vec![Vec::new()];
        } else if is_a_new_page || what == Move::Switch {
            let way = self.ways.last().into_iter().flatten().copied().chain([kind]).collect();
            self.ways.truncate(depth - 1);
            self.ways.push(way);
        } else {
            self.ways.truncate(depth);
        }
    }
}

pub(crate) fn pairs_of(trace: &Trace) -> Vec<Key> {
    let mut history = History::new(&trace.start.layout);
    let mut made = Vec::new();
    trace.moves().for_each(|(_, event, after)| history.advance(event, after, &mut made));
    made
}
