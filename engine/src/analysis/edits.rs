//! The steps of a run that hand a form in, and those that delete an item.

use super::buttons::dialog_buttons;
use super::intents::Intent;
use super::moves::Move;
use super::run::Run;
use crate::ui::{Event, Flags, has_a_token, holds, tokens_in};

/// A form as a step handed it in. Its views are those of the screen before that step.
pub(crate) struct Submission<'a> {
    pub entries: Vec<Entry<'a>>,
    /// Whether its control says that it saves. Otherwise only what follows can tell.
    pub is_explicit: bool,
}

/// What was typed into one field, and was still there.
pub(crate) struct Entry<'a> {
    pub field: usize,
    pub typed: &'a str,
    pub typed_at: usize,
    /// What the field held when the form was opened, if that was a token or the name of the row that led there.
    pub replaced: Option<&'a str>,
}

pub(crate) struct Deletion {
    /// The screen with the list, and the item's row on it.
    pub list: usize,
    pub row: usize,
    /// The step that says "delete". Any after it confirm.
    pub step: usize,
}

impl Entry<'_> {
    pub(crate) fn token(&self) -> Option<&'static str> {
        tokens_in(self.typed).next()
    }
}

impl<'a> Run<'a> {
    pub(crate) fn submission(&self, step: usize) -> Option<Submission<'a>> {
        let form = self.layout(step);
        let event = self.event(step);
        let intent = event.intent().filter(|_| !event.is_back(form));
        if !form.has_fields()
            || event.action.text().is_some()
            || matches!(intent, Some(Intent::Cancel | Intent::Delete))
        {
            return None;
        }
        let is_confirming =
            dialog_buttons(form).zip(event.receiver(form)).is_some_and(|((_, it), hit)| it.view == hit.view);
        let is_explicit = matches!(intent, Some(Intent::Save | Intent::Add)) || (is_confirming && intent.is_none());
        let entries = self.entries(step);
        let after = self.layout(step + 1);
        let is_still_open = entries.iter().any(|entry| after.field_holding(entry.typed).is_some());
        let is_left =
            self.is_exit(step) || (is_explicit && (!after.is_dialog() || after.activity() != form.activity()));
        (is_left && !is_still_open && !entries.is_empty()).then_some(Submission { entries, is_explicit })
    }

    /// Those of the form on this screen, since it was opened.
    pub(crate) fn entries(&self, screen: usize) -> Vec<Entry<'a>> {
        let form = self.layout(screen);
        let visit = || (self.opened_at(screen)..screen).filter(|&step| self.layout(step).activity() == form.activity());
        let entry = |typed_at: usize| {
            let event = self.event(typed_at);
            let typed = event.action.text().filter(|_| event.intent().is_none())?;
            let field = form.field_holding(typed).filter(|&field| !form[field].is(Flags::PASSWORD))?;
            let is_of_the_field =
                |event: &&Event| event.action.text().and(event.receiver(form)).is_some_and(|it| it.view == field);
            let first = visit().map(|step| self.event(step)).find(is_of_the_field).unwrap_or(event);
            let was_typed_here =
                |token: &&str| visit().filter_map(|step| self.event(step).action.text()).any(|it| holds(it, token));
            let held = first.target.as_ref()?.text.as_str();
            let was_opened = |name: &&str| {
                let is_listed =
                    |step: usize| self.layout(step).row_named(name).is_some() && !self.layout(step).is_dialog();
                self.way_to(screen)
                    .into_iter()
                    .any(|step| is_listed(step) && self.subject(step).is_none_or(|it| it == *name))
            };
            let replaced =
                tokens_in(held).next().filter(|token| !was_typed_here(token)).or(Some(held).filter(was_opened));
            Some(Entry { field, typed, typed_at, replaced })
        };
        visit().filter_map(entry).collect()
    }

    /// If the step before this screen has finished deleting something, the step that began that.
    pub(crate) fn deleting(&self, screen: usize) -> Option<usize> {
        let says = |step: usize, intent| self.event(step).intent() == Some(intent);
        let last = screen
            .checked_sub(1)
            .filter(|&last| matches!(self.moves[last], Move::Commit | Move::Edit | Move::Nothing))?;
        let question = self.layout(last);
        let is_asked = last > 0
            && question.is_dialog()
            && self.opened_at(last) == last
            && (says(last - 1, Intent::Delete) || (question.asks_to_delete() && self.is_on_a_whole_row(last - 1)));
        let confirms = says(last, Intent::Delete) || (is_asked && says(last, Intent::Save));
        Some(if is_asked { last - 1 } else { last }).filter(|_| confirms && !self.layout(screen).is_dialog())
    }

    /// Whether one of these steps says that the item is saved beside the old one, and not in its place.
    pub(crate) fn copies(&self, steps: impl IntoIterator<Item = usize>) -> bool {
        self.mentions(steps, "as copy duplicate clone export share backup")
    }

    /// As against a picture or another part of one.
    fn is_on_a_whole_row(&self, step: usize) -> bool {
        let hit = self.event(step).receiver(self.layout(step));
        hit.is_some_and(|hit| self.layout(step).row(hit.view) == Some(hit.view))
    }

    /// The token of the item that was deleted so, if it was the only one at hand.
    pub(crate) fn deleted_token(&self, screen: usize) -> Option<&'a str> {
        let step = self.deleting(screen)?;
        let page = self.layout(step);
        let is_selected = |&row: &usize| page[row].is(Flags::SELECTED) || page[row].is(Flags::CHECKED);
        let selected = || page.rows().find(is_selected).map(|row| page.row_name(row));
        let opened =
            || self.way_to(step).into_iter().rev().find_map(|it| self.subject(it).filter(|it| has_a_token(it)));
        self.subject(step).filter(|it| has_a_token(it)).or_else(selected).or_else(opened).filter(|it| has_a_token(it))
    }

    /// The deletion that ends on this screen, back on the item's list.
    pub(crate) fn deletion(&self, screen: usize) -> Option<Deletion> {
        let step = self.deleting(screen)?;
        let last_visit = self.visits(screen).find(|&visit| visit <= step)?;
        // A row may be selected on the list itself.
        let selects = |&it: &usize| {
            self.moves[it] == Move::Edit && self.subject(it).is_some() && self.event(it).intent().is_none()
        };
        let list = last_visit
            .checked_sub(1)
            .filter(|_| self.subject(last_visit).is_none())
            .filter(selects)
            .unwrap_or(last_visit);
        let row = self.layout(list).row(self.event(list).receiver(self.layout(list))?.view)?;
        // On the way from the row to the word, nothing else was chosen or changed.
        let is_on_the_way = |it: usize| {
            it < last_visit
                || (self.only_looks(it) && (it == list || self.subject(it).is_none() || self.layout(it).is_dialog()))
        };
        let is_direct = (list..step).all(is_on_the_way)
            && (step == list || self.layout(step).is_dialog() || self.subject(step).is_none());
        is_direct.then_some(Deletion { list, row, step })
    }
}
