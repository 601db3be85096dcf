//! The paper's weights: an event is worth trying while it is new, or leads to events that are.

use super::atlas::Atlas;
use crate::ui::{Action, Event, Key, Layout, Trace};
use std::collections::{BTreeMap, HashMap};

const INITIAL: f32 = 100.0;
/// Every tried event's weight tends to 0. Below this, what remains says only which was tried last, and following
/// that walks in circles.
const NEGLIGIBLE: f32 = 1.0;
/// It keeps a task small where an app's words never stop changing.
const MAX_EVENTS: usize = 20_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weights {
    pub events: BTreeMap<Key, Weight>,
    /// Events played since a new one was last seen.
    pub stale_for: u32,
    /// What the default strategy keeps instead: how often each kind of event has followed each other.
    pub pairs: HashMap<Key, u32>,
    pub atlas: Atlas,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weight {
    pub value: f32,
    pub times_played: u32,
    /// The event after which this one was first seen.
    pub found_by: Option<Key>,
}

impl Weights {
    pub(crate) fn learn(&mut self, trace: &Trace) {
        self.discover(&trace.start.layout, None);
        trace.moves().for_each(|(before, event, after)| self.observe(before, event, after));
    }

    pub(crate) fn get(&self, layout: &Layout, event: &Event) -> Weight {
        let unseen = Weight { value: INITIAL, times_played: 0, found_by: None };
        self.events.get(&name(layout, event)).copied().unwrap_or(unseen)
    }

    /// One round of the paper's formula.
    pub(crate) fn observe(&mut self, before: &Layout, event: &Event, after: &Layout) {
        let played = name(before, event);
        if let Some(weight) = self.events.get_mut(&played) {
            weight.times_played = weight.times_played.saturating_add(1);
        }
        self.stale_for = if self.discover(after, Some(played)) { 0 } else { self.stale_for.saturating_add(1) };
        let mut found: BTreeMap<Key, f32> = BTreeMap::new();
        for weight in self.events.values().filter(|weight| weight.value > 0.0) {
            weight.found_by.into_iter().for_each(|finder| *found.entry(finder).or_default() += weight.value);
        }
        for (event, weight) in self.events.iter_mut().filter(|(_, weight)| weight.times_played > 0) {
            let value = (weight.value + found.get(event).unwrap_or(&0.0)) / (weight.times_played as f32 + 1.0).powi(2);
            weight.value = if value < NEGLIGIBLE { 0.0 } else { value };
        }
    }

    /// Whether the layout offers anything new.
    pub(crate) fn discover(&mut self, layout: &Layout, found_by: Option<Key>) -> bool {
        let known = self.events.len();
        if known < MAX_EVENTS {
            for event in layout.events() {
                self.events.entry(name(layout, &event)).or_insert(Weight { value: INITIAL, times_played: 0, found_by });
            }
        }
        self.events.len() > known
    }
}

fn name(layout: &Layout, event: &Event) -> Key {
    let page = layout.page();
    let place = if page.is_bare || event.action == Action::Back { &page.title } else { "" };
    event.key().text(layout.activity()).text(place).number(page.is_dialog.into())
}
