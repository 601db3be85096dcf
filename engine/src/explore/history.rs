//! What a walk has done so far, and which pairs of events that has tried.

use super::errands::Errand;
use super::tries::Sign;
use crate::analysis::{Intent, Move, Stack};
use crate::ui::{Event, Flags, Key, Layout, Trace, View, has_a_token, tokens_in};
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
    /// The texts that were typed and are not saved yet, each with the kinds of event that led to its field.
    unsaved: Vec<(String, Vec<Key>)>,
    /// For each page on the stack, the kinds of event that led to it from the start.
    ways: Vec<Vec<Key>>,
    /// How many times something has been saved or deleted.
    pub changes: u32,
    /// A token of what was saved last.
    pub saved: Option<&'static str>,
    has_just_typed: bool,
    /// Whether the last event said "delete", and brought a dialog.
    is_asked_to_delete: bool,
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
            changes: 0,
            saved: None,
            has_just_typed: false,
            is_asked_to_delete: false,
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
        match event.action.text() {
            Some(text) => self.note_typing(event, text, after, made),
            None => self.note_saving(event, what, after, made),
        }
        self.has_just_typed = event.action.text().is_some();
        self.note_deleting(event, after);
        self.follow_way(what, kind);
        self.note_chances(what, after, made);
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

    fn way(&self) -> impl Iterator<Item = Key> + '_ {
        self.ways.last().into_iter().flatten().copied()
    }

    fn note_typing(&mut self, event: &Event, text: &str, after: &Layout, made: &mut Vec<Key>) {
        let kind = event.kind(&self.layout);
        let is_focused =
            |view: &View| view.flags.contains(Flags::EDITABLE | Flags::FOCUSED) && !view.is(Flags::PASSWORD);
        match after.field_holding(text) {
            _ if !has_a_token(text) => {}
            Some(_) => made.push(Sign::TakesWords.of(kind)),
            None => made.extend(after.views().iter().any(is_focused).then(|| Sign::RefusesWords.of(kind))),
        }
        if event.intent().is_none() {
            // Typing over one of our texts is an edit, and its way makes nothing new.
            let is_an_edit = event.target.as_ref().is_some_and(|it| has_a_token(&it.text));
            let way = self.way().chain([kind]).filter(|_| !is_an_edit).collect();
            self.unsaved.push((text.into(), way));
        }
    }

    /// Something is saved if its token shows outside its field, or if a page's own button for that has closed the page.
    fn note_saving(&mut self, event: &Event, what: Move, after: &Layout, made: &mut Vec<Key>) {
        let kind = event.kind(&self.layout);
        made.extend(self.has_just_typed.then(|| Sign::Submits.of(kind)));
        let shown = |text: &str| {
            tokens_in(text).find(|it| after.shows(it) && after.field_holding(it).is_none() && !after.is_dialog())
        };
        let token = self.unsaved.iter().find_map(|(text, _)| shown(text));
        let says_so = what == Move::Commit
            && !self.layout.is_dialog()
            && matches!(event.intent(), Some(Intent::Save | Intent::Add));
        let is_it =
            |(text, _): &&(String, _)| shown(text).is_some() || (says_so && self.layout.field_holding(text).is_some());
        if let Some((_, way)) = self.unsaved.iter().find(is_it) {
            made.extend(way.iter().map(|&kind| Sign::LeadsTo(Errand::Create).of(kind)).chain([Sign::Saves.of(kind)]));
            self.changes += 1;
            self.saved = token.or(self.saved);
            self.unsaved.clear();
        }
    }

    fn note_deleting(&mut self, event: &Event, after: &Layout) {
        let deletes =
            event.intent() == Some(Intent::Delete) || (self.is_asked_to_delete && event.intent() == Some(Intent::Save));
        self.is_asked_to_delete = deletes && after.is_dialog();
        self.changes += u32::from(deletes && !after.is_dialog());
    }

    /// Credits the way to a new screen with what can be done on it.
    fn note_chances(&self, what: Move, after: &Layout, made: &mut Vec<Key>) {
        if !matches!(what, Move::Open | Move::Switch) && self.stack.top().since + 1 != self.stack.screens() {
            return;
        }
        let is_ours = |view: &View, is_a_field| view.is(Flags::EDITABLE) == is_a_field && has_a_token(view.words());
        let can_edit = after.views().iter().any(|view| is_ours(view, true));
        let can_delete = after.events().iter().any(|event| event.intent() == Some(Intent::Delete));
        for (errand, can) in [(Errand::Edit, can_edit), (Errand::Delete, can_delete)] {
            made.extend(self.way().filter(|_| can).map(|kind| Sign::LeadsTo(errand).of(kind)));
        }
        let shows_ours =
            !after.is_dialog() && !after.has_fields() && after.views().iter().any(|view| is_ours(view, false));
        made.extend(self.way().last().filter(|_| shows_ours).map(|kind| Sign::LeadsTo(Errand::Look).of(kind)));
    }

    fn follow_way(&mut self, what: Move, kind: Key) {
        let depth = self.stack.frames().len();
        let is_a_new_page = self.stack.top().since + 1 == self.stack.screens();
        if what == Move::Restart {
            self.ways = vec![Vec::new()];
        } else if is_a_new_page || what == Move::Switch {
            let way = self.way().chain([kind]).collect();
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
