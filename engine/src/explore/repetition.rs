//! What has been done for the current item is done for another, so that the app has two of a kind to mix up.

use super::history::History;
use crate::analysis::Choice;
use crate::model::Atlas;
use crate::ui::{Action, Event, Key, Rng};
use rand::RngExt;
use rand::seq::IteratorRandom;
use std::collections::HashSet;

const CHANCE: f64 = 0.7;

/// A walk has only one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repetition {
    Awaited,
    /// Another item has been chosen, and this choice is to be made for it.
    Begun(Key),
    Over,
}

impl Repetition {
    pub(super) fn is_begun(self) -> bool {
        matches!(self, Repetition::Begun(_))
    }

    pub(super) fn next(&mut self, history: &History, atlas: &Atlas, rng: &mut Rng) -> Option<Event> {
        let layout = &history.layout;
        let mut options = layout.choices().iter().zip(layout.options());
        if let Repetition::Begun(act) = *self {
            *self = Repetition::Over;
            return options.find(|(choice, _)| choice.key == act).map(|(_, event)| event);
        }
        let act = history.last_act.filter(|_| *self == Repetition::Awaited && rng.random_bool(CHANCE))?;
        let writing = HashSet::<Key>::from_iter(atlas.entries.values().filter(|it| it.writes > 0).map(|it| it.family));
        let chooses_another = |(choice, event): &(&Choice, Event)| {
            let is_on_another = event.subject(layout).is_some_and(|name| !name.is_empty() && name != history.item);
            is_on_another && event.action == Action::Tap && event.intent().is_none() && writing.contains(&choice.family)
        };
        let (_, event) = options.filter(chooses_another).choose(rng)?;
        *self = Repetition::Begun(act);
        Some(event)
    }
}
