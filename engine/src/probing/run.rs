//! A trace with its moves read: what oracles work on. Step k leads from screen k to screen k + 1.

use super::content::{self, Role};
use super::lore::{Lore, kind};
use super::moves::{Move, Stack, subject_of};
use crate::{Action, Event, Flags, Key, Layout, Trace, View, same_page};
use std::ops::Range;

pub(super) struct Run<'a> {
    pub trace: &'a Trace,
    pub moves: Vec<Move>,
    places: Vec<Place>,
    /// For each step, the name of the row that it is about.
    subjects: Vec<Option<&'a str>>,
}

/// Where in the app a screen is.
struct Place {
    depth: usize,
    subject: Key,
    /// The screen on which its page was opened.
    since: usize,
    /// How often the display has been turned.
    rotations: usize,
}

impl<'a> Run<'a> {
    pub(super) fn of(trace: &'a Trace) -> Run<'a> {
        let mut stack = Stack::new(&trace.start.layout);
        let place = |stack: &Stack, rotations| Place {
            depth: stack.frames().len(),
            subject: stack.top().subject,
            since: stack.top().since,
            rotations,
        };
        let (mut moves, mut places, mut rotations) = (Vec::new(), vec![place(&stack, 0)], 0);
        for step in &trace.steps {
            rotations += usize::from(step.event.action == Action::Rotate);
            moves.push(stack.advance(&step.event, &step.screen.layout));
            places.push(place(&stack, rotations));
        }
        let subjects = trace.moves().map(|(before, event, _)| subject_of(event, before)).collect();
        Run { trace, moves, places, subjects }
    }

    pub(super) fn len(&self) -> usize {
        self.moves.len()
    }

    pub(super) fn layout(&self, screen: usize) -> &'a Layout {
        &self.trace.screen(screen).unwrap_or(&self.trace.start).layout
    }

    pub(super) fn event(&self, step: usize) -> &'a Event {
        &self.trace.steps[step].event
    }

    pub(super) fn depth(&self, screen: usize) -> usize {
        self.places[screen].depth
    }

    /// Whether a screen can be judged: it is the app's, has settled, and is the same way up as at the start.
    pub(super) fn is_clear(&self, screen: usize) -> bool {
        self.trace.settled(screen).is_some() && self.places[screen].rotations.is_multiple_of(2)
    }

    pub(super) fn is_same_place(&self, a: usize, b: usize) -> bool {
        self.places[a].subject == self.places[b].subject && same_page(self.layout(a), self.layout(b))
    }

    /// Whether the page of `a` stayed open until `b`, so that nothing on it was rightly forgotten.
    pub(super) fn stayed_open(&self, a: usize, b: usize) -> bool {
        self.places[a].since == self.places[b].since
    }

    /// The earlier screens that show the same page about the same thing, latest first.
    pub(super) fn visits(&self, screen: usize) -> impl Iterator<Item = usize> + '_ {
        (0..screen).rev().filter(move |&earlier| self.is_same_place(earlier, screen) && self.is_clear(earlier))
    }

    pub(super) fn anchor(&self, screen: usize) -> Option<usize> {
        self.visits(screen).next()
    }

    pub(super) fn is_exit(&self, step: usize) -> bool {
        matches!(self.moves[step], Move::Leave | Move::Dismiss | Move::Commit)
    }

    /// Whether a step only looks around. One that shows no effect may still have had one.
    pub(super) fn only_looks(&self, step: usize) -> bool {
        matches!(
            self.moves[step],
            Move::Open | Move::Switch | Move::Leave | Move::Dismiss | Move::Scroll | Move::Rotate | Move::Resume
        )
    }

    pub(super) fn subject(&self, step: usize) -> Option<&'a str> {
        self.subjects[step]
    }

    pub(super) fn touches(&self, steps: Range<usize>, row: &str) -> bool {
        steps.into_iter().any(|step| self.subject(step) == Some(row))
    }

    /// Whether a step types, or sets a toggle.
    pub(super) fn enters_data(&self, step: usize) -> bool {
        let receiver = self.event(step).receiver(self.layout(step));
        receiver.is_some_and(|it| self.layout(step)[it.view].is(Flags::EDITABLE | Flags::CHECKABLE))
    }

    /// The step whose change brought the control that this step taps, as a deletion brings its undo bar.
    pub(super) fn takes_back(&self, step: usize) -> Option<usize> {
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
        let kind_of = |step: usize| kind(self.layout(step), self.event(step));
        let renews_it = || {
            let first = (0..done).rev().find(|&earlier| !self.only_looks(earlier) && brings_it(earlier) == Some(true));
            hit.caption().is_some_and(content::says_undo) && first.is_some_and(|it| kind_of(it) == kind_of(done))
        };
        let is_new = brings_it(done)? || renews_it();
        (event.receiver(self.layout(done + 1)).is_some() && is_new).then_some(done)
    }

    /// Whether two screens agree in all but plain labels.
    pub(super) fn is_as_before(&self, a: usize, b: usize) -> bool {
        self.is_same_place(a, b)
            && content::changes(self.layout(a), self.layout(b)).iter().all(|it| it.is_of_a_plain_label())
    }

    /// The longest detour from this screen that by its nature changes nothing, and visibly came back.
    pub(super) fn idle_detour(&self, start: usize, lore: &Lore) -> Option<Range<usize>> {
        let is_back_at = |end: usize| {
            end <= self.len() && self.is_clear(start) && self.is_clear(end) && self.is_as_before(start, end)
        };
        let length = match self.moves[start..] {
            [Move::Rotate, Move::Rotate, ..] => 2,
            [Move::Resume, ..] => 1,
            [Move::Edit, Move::Edit, ..] if self.toggles_twice(start) => 2,
            [Move::Edit, _, ..]
                if self.takes_back(start + 1) == Some(start)
                    && lore.is_undo(self.layout(start + 1), self.event(start + 1)) =>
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
        is_back_at(start + length).then_some(start..start + length)
    }

    pub(super) fn toggles_twice(&self, step: usize) -> bool {
        let flips = |step: usize| {
            let hit = self.event(step).receiver(self.layout(step)).map(|it| it.view);
            let is_flip = |it: &content::Change| it.is_of_state && it.old == hit && it.role != Role::Label;
            content::changes(self.layout(step), self.layout(step + 1)).iter().any(is_flip)
        };
        step + 1 < self.len()
            && self.event(step).action == Action::Tap
            && self.event(step).key() == self.event(step + 1).key()
            && flips(step)
            && flips(step + 1)
    }

    /// Whether a step edits a dialog that offers to confirm, and that is then dismissed.
    pub(super) fn is_cancelled(&self, step: usize) -> bool {
        let ending =
            (step..self.len()).find(|&later| !matches!(self.moves[later], Move::Edit | Move::Nothing | Move::Scroll));
        ending.is_some_and(|ending| self.moves[ending] == Move::Dismiss)
            && crate::motif::dialog_buttons(self.layout(step)).is_some()
    }

    /// For each step, whether it is part of an idle detour.
    pub(super) fn detours(&self, lore: &Lore) -> Vec<bool> {
        let mut flags = Vec::new();
        while flags.len() < self.len() {
            match self.idle_detour(flags.len(), lore) {
                Some(detour) => flags.resize(detour.end, true),
                None => flags.push(false),
            }
        }
        flags
    }
}
