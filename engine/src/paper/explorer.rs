//! Chooses the events of mining and of seeds, by weight and at random.

use super::motif::instead_of;
use crate::model::Weights;
use crate::task::{Exploration, Parameters};
use crate::ui::{Action, Event, Key, Layout, Rng};
use rand::RngExt;
use rand::seq::IndexedRandom;
use std::sync::Arc;

pub(crate) struct Explorer<'a> {
    parameters: &'a Parameters,
    weights: Weights,
    rng: Rng,
    last: Option<(Arc<Layout>, Event)>,
}

impl Explorer<'_> {
    pub(crate) fn new(exploration: &Exploration) -> Explorer<'_> {
        let Exploration { parameters, weights, random_seed, .. } = exploration;
        Explorer { parameters, weights: Weights::clone(weights), rng: Key(*random_seed).rng(), last: None }
    }

    /// The next event, given the layout that the last one led to.
    pub(crate) fn choose(&mut self, layout: &Arc<Layout>) -> Event {
        match &self.last {
            Some((before, event)) => self.weights.observe(before, event, layout),
            None => _ = self.weights.discover(layout, None),
        }
        let events = layout.events();
        let chosen = if self.is_saturated() { self.at_random(&events) } else { self.heaviest(layout, &events) };
        let mut event = chosen.cloned().unwrap_or(Action::Back.into());
        if self.rng.random::<f64>() < self.parameters.motif_share {
            let last = self.last.as_ref().map(|(_, event)| event);
            event = instead_of(&event, last, layout).unwrap_or(event);
        }
        if let Action::Text(text) = &mut event.action {
            *text = self.parameters.texts.choose(&mut self.rng).cloned().unwrap_or_default();
        }
        self.last = Some((layout.clone(), event.clone()));
        event
    }

    /// While nothing new turns up, weighted and random spells take turns.
    fn is_saturated(&self) -> bool {
        let Parameters { saturation_events, random_events, .. } = self.parameters;
        self.weights.stale_for % saturation_events.saturating_add(*random_events).max(1) >= *saturation_events
    }

    fn heaviest<'e>(&mut self, layout: &Layout, events: &'e [Event]) -> Option<&'e Event> {
        let mut weighed: Vec<_> = events.iter().map(|event| (event, self.weights.get(layout, event))).collect();
        let most = weighed.iter().map(|(_, weight)| weight.value).fold(0.0, f32::max);
        weighed.retain(|(_, weight)| weight.value >= most);
        let tied = weighed.choose_weighted(&mut self.rng, |(_, weight)| 1.0 / (f64::from(weight.times_played) + 1.0));
        tied.ok().map(|(event, _)| *event)
    }

    fn at_random<'e>(&mut self, events: &'e [Event]) -> Option<&'e Event> {
        let Parameters { touch_share, long_touch_share, navigation_share, .. } = *self.parameters;
        let family = |event: &Event| match event.action {
            Action::Tap | Action::Text(_) => 0,
            Action::LongTap => 1,
            _ => 2,
        };
        let sizes = [0, 1, 2].map(|wanted| events.iter().filter(|event| family(event) == wanted).count() as f64);
        let chance =
            |event: &Event| [touch_share, long_touch_share, navigation_share][family(event)] / sizes[family(event)];
        events.choose_weighted(&mut self.rng, chance).ok()
    }
}
