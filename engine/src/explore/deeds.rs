//! What a walk has saved and deleted, and which events have led to a chance of that. Later walks steer by it.

use super::errands::Errand;
use super::tries::Sign;
use crate::analysis::{Intent, Move, Stack};
use crate::ui::{Event, Flags, Key, Layout, View, has_a_token, tokens_in};

/// One step of a walk.
pub(super) struct Deed<'a> {
    pub event: &'a Event,
    pub kind: Key,
    pub what: Move,
    pub before: &'a Layout,
    pub after: &'a Layout,
    /// As it is after the step.
    pub stack: &'a Stack,
}

#[derive(Default)]
pub(super) struct Deeds {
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

impl Deed<'_> {
    fn opens_a_page(&self) -> bool {
        self.stack.top().since + 1 == self.stack.screens()
    }
}

impl Deeds {
    /// Adds the signs that the step has shown to `made`.
    pub(super) fn note(&mut self, deed: &Deed, made: &mut Vec<Key>) {
        let typed = deed.event.action.text();
        match typed {
            Some(text) => self.note_typing(deed, text, made),
            None => self.note_saving(deed, made),
        }
        self.has_just_typed = typed.is_some();
        self.note_deleting(deed);
        self.follow_way(deed);
        self.note_chances(deed, made);
    }

    fn way(&self) -> impl Iterator<Item = Key> + '_ {
        self.ways.last().into_iter().flatten().copied()
    }

    fn note_typing(&mut self, &Deed { event, kind, after, .. }: &Deed, text: &str, made: &mut Vec<Key>) {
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
    fn note_saving(&mut self, &Deed { event, kind, what, before, after, .. }: &Deed, made: &mut Vec<Key>) {
        made.extend(self.has_just_typed.then(|| Sign::Submits.of(kind)));
        let shown = |text: &str| {
            tokens_in(text).find(|it| after.shows(it) && after.field_holding(it).is_none() && !after.is_dialog())
        };
        let token = self.unsaved.iter().find_map(|(text, _)| shown(text));
        let says_so =
            what == Move::Commit && !before.is_dialog() && matches!(event.intent(), Some(Intent::Save | Intent::Add));
        let is_it =
            |(text, _): &&(String, _)| shown(text).is_some() || (says_so && before.field_holding(text).is_some());
        if let Some((_, way)) = self.unsaved.iter().find(is_it) {
            made.extend(way.iter().map(|&kind| Sign::LeadsTo(Errand::Create).of(kind)).chain([Sign::Saves.of(kind)]));
            self.changes += 1;
            self.saved = token.or(self.saved);
            self.unsaved.clear();
        }
    }

    fn note_deleting(&mut self, &Deed { event, after, .. }: &Deed) {
        let deletes =
            event.intent() == Some(Intent::Delete) || (self.is_asked_to_delete && event.intent() == Some(Intent::Save));
        self.is_asked_to_delete = deletes && after.is_dialog();
        self.changes += u32::from(deletes && !after.is_dialog());
    }

    /// Credits the way to a new screen with what can be done on it.
    fn note_chances(&self, deed @ &Deed { what, after, .. }: &Deed, made: &mut Vec<Key>) {
        if !matches!(what, Move::Open | Move::Switch) && !deed.opens_a_page() {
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

    fn follow_way(&mut self, deed @ &Deed { what, kind, .. }: &Deed) {
        let depth = deed.stack.frames().len();
        if what == Move::Restart {
            self.ways.clear();
        } else if deed.opens_a_page() || what == Move::Switch {
            let way = self.way().chain([kind]).collect();
            self.ways.resize(depth - 1, Vec::new());
            self.ways.push(way);
        } else {
            self.ways.truncate(depth);
        }
    }
}
