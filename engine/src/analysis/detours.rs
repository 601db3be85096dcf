//! The steps of a run that the rest should not depend on. Some by their nature change nothing: a look, an undo, a
//! second toggle, a cancelled edit. Others change one row, and leave its fellows alone.

use super::buttons::dialog_buttons;
use super::changes::{Change, changes_between};
use super::content::Role;
use super::facts::Facts;
use super::moves::Move;
use super::run::Run;
use crate::ui::{Action, View, has_a_token, masked};
use std::ops::Range;

impl Run<'_> {
    /// The step whose change brought the control that this step taps, as a deletion brings its undo bar.
    pub(crate) fn takes_back(&self, step: usize) -> Option<usize> {
        let event = self.event(step);
        let stays = event.action == Action::Tap && matches!(self.moves[step], Move::Edit | Move::Nothing);
        if !stays || self.subject(step).is_some() || event.receiver(self.layout(step + 1)).is_some() {
            return None;
        }
        let done = (0..step).rev().find(|&earlier| !self.only_looks(earlier))?;
        // A button that only changes its words, as Play does to Stop, has not been brought by anything.
        let hit = event.target.as_ref()?;
        let brings_it = |step: usize| {
            let before = self.layout(self.anchor(step + 1)?);
            let is_it = |it: &View| it.resource_id == hit.resource_id && it.bounds.contains(hit.bounds.at(50, 50));
            Some(!before.offers().iter().any(|offer| is_it(&before[offer.view])))
        };
        // An undo bar that is up already is renewed by another act of the kind that brought it, and by no other.
        let kind_of = |step: usize| self.event(step).kind(self.layout(step));
        let renews_it = || {
            let first = (0..done).rev().find(|&earlier| !self.only_looks(earlier) && brings_it(earlier) == Some(true));
            event.says_undo() && first.is_some_and(|it| kind_of(it) == kind_of(done))
        };
        let is_new = brings_it(done)? || renews_it();
        (event.receiver(self.layout(done + 1)).is_some() && is_new).then_some(done)
    }

    /// The longest detour from this screen that by its nature changes nothing, and visibly came back.
    fn idle_detour(&self, start: usize, facts: &Facts) -> Option<Range<usize>> {
        let title = |screen: usize| masked(self.layout(screen).title());
        let is_back_at = |end: usize| {
            let is_there = end <= self.len() && self.is_as_before(start, end) && title(start) == title(end);
            is_there && self.is_clear(start) && self.is_clear(end)
        };
        let length = match self.moves[start..] {
            [Move::Rotate, Move::Rotate, ..] => 2,
            [Move::Resume, ..] => 1,
            [Move::Edit, Move::Edit, ..] if self.toggles_twice(start) => 2,
            [Move::Edit, _, ..]
                if self.takes_back(start + 1) == Some(start)
                    && facts.is_undo(self.layout(start + 1), self.event(start + 1)).is_yes() =>
            {
                2
            }
            [Move::Open | Move::Switch, ..] => {
                let is_idle = |step: &usize| self.only_looks(*step) || self.is_cancelled(*step);
                let looks = (start..self.len()).take_while(is_idle).count();
                (2..=looks).find(|&length| self.is_same_place(start, start + length))?
            }
            _ => return None,
        };
        let detour = start..start + length;
        (is_back_at(detour.end) && !self.leaves_the_app(detour.clone())).then_some(detour)
    }

    pub(crate) fn toggles_twice(&self, step: usize) -> bool {
        let flips = |step: usize| {
            let hit = self.event(step).receiver(self.layout(step)).map(|it| it.view);
            let is_flip = |it: &Change| it.is_of_state && it.old == hit && it.role != Role::Label;
            changes_between(self.layout(step), self.layout(step + 1)).iter().any(is_flip)
        };
        step + 1 < self.len()
            && self.event(step).action == Action::Tap
            && self.event(step).key() == self.event(step + 1).key()
            && flips(step)
            && flips(step + 1)
    }

    /// Whether a step edits a dialog that offers to confirm, and that is then dismissed.
    pub(crate) fn is_cancelled(&self, step: usize) -> bool {
        let ending =
            (step..self.len()).find(|&later| !matches!(self.moves[later], Move::Edit | Move::Nothing | Move::Scroll));
        ending.is_some_and(|ending| self.moves[ending] == Move::Dismiss) && dialog_buttons(self.layout(step)).is_some()
    }

    /// For each step, whether it is part of an idle detour.
    pub(crate) fn detours(&self, facts: &Facts) -> Vec<bool> {
        let mut flags = Vec::new();
        while flags.len() < self.len() {
            match self.idle_detour(flags.len(), facts) {
                Some(detour) => flags.resize(detour.end, true),
                None => flags.push(false),
            }
        }
        flags
    }
}

impl<'a> Run<'a> {
    /// The steps from this screen that change, add or delete one row and come back, with that row's name. The other
    /// rows are independent of it, as the paper says, so they should go on as they would have.
    pub(crate) fn independent_act(&self, start: usize, facts: &Facts) -> Option<(Range<usize>, String)> {
        let list = Some(self.layout(start)).filter(|it| !it.is_dialog() && self.is_clear(start))?;
        let end = (start + 1..=self.len()).find(|&it| self.is_same_place(start, it) && self.stayed_open(start, it))?;
        let changes = facts.changes(list, self.layout(end));
        let name = changes.iter().find_map(|change| change.row.clone())?;
        let is_confined = changes.iter().all(|it| it.row.as_ref() == Some(&name) || it.is_of_a_plain_label());
        let is_a_selection = changes.iter().any(|it| it.is_of_state && it.role != Role::Toggle);
        let is_its_own = self.subject(start).map_or(list.row_named(&name).is_none(), |subject| subject == name);
        let is_an_item = has_a_token(&name) || !self.is_in_the_settings(start);
        let is_plain =
            (start..end).all(|step| !matches!(self.moves[step], Move::Rotate | Move::Resume | Move::Restart));
        let holds = is_confined && !is_a_selection && is_its_own && is_an_item && is_plain && !list.has_a_draft();
        (holds && self.is_clear(end)).then_some((start..end, name))
    }
}
