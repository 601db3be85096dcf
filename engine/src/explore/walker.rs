//! Chooses a walk's events. Logic bugs come of two things done one after the other, so it seeks out pairs that have
//! not been tried, and after each change it is likely to probe whether the change holds.

use super::history::{History, Pairs, count_pairs};
use super::leaning::leaning;
use super::prefixes::Follower;
use crate::analysis::Move;
use crate::oracles::{Moment, Probe, oracles};
use crate::task::Exploration;
use crate::ui::{Action, Event, Key, Layout, Rng};
use rand::RngExt;
use rand::seq::IndexedRandom;
use std::collections::VecDeque;
use std::sync::Arc;

/// The weight of any probe right after another.
const SECOND_PROBE: f64 = 0.1;
/// A pair's worth falls with this power of how often it has been tried.
const WEARING_OFF: f64 = 1.5;
/// How much of its worth an event loses if it has never had an effect.
const IDLENESS: f64 = 0.7;
/// What a tap has changed may show on another page.
const LOOKING_ELSEWHERE: f64 = 2.0;
/// Events of one kind share their worth, by this power of their number.
const SHARING: f64 = 0.8;
/// The first text is the usual one, so that walks meet the same screens again.
const CHANCE_OF_THE_FIRST_TEXT: f64 = 0.5;

pub(crate) struct Walker<'a> {
    exploration: &'a Exploration,
    /// Those of this walk alone.
    pairs: Pairs,
    rng: Rng,
    /// What has been done, and the event whose outcome is awaited.
    so_far: Option<(History, Event)>,
    /// The rest of a probe that takes several steps.
    planned: VecDeque<Event>,
    follower: Follower<'a>,
    events_left: u32,
}

impl Walker<'_> {
    pub(crate) fn new(exploration: &Exploration) -> Walker<'_> {
        let pairs = Pairs::new();
        let mut rng = Key(exploration.random_seed).rng();
        let follower = Follower::new(&exploration.prefix, &mut rng);
        Walker {
            exploration,
            pairs,
            rng,
            follower,
            so_far: None,
            planned: VecDeque::new(),
            events_left: exploration.events,
        }
    }

    pub(crate) fn choose(&mut self, layout: &Arc<Layout>) -> Event {
        let (history, last) = match self.so_far.take() {
            Some((mut history, event)) => {
                let mut made = Vec::new();
                history.advance(&event, layout, &mut made);
                count_pairs(&made, &mut self.pairs);
                (history, Some(event))
            }
            None => (History::new(layout), None),
        };
        let planned =
            self.planned.pop_front().filter(|event| event.target.is_none() || event.receiver(layout).is_some());
        let event = planned
            .or_else(|| self.follower.next(layout, &history.stack))
            .unwrap_or_else(|| self.pick(&history, last.as_ref()));
        self.events_left = self.events_left.saturating_sub(1);
        self.so_far = Some((history, event.clone()));
        event
    }

    fn pick(&mut self, history: &History, last_event: Option<&Event>) -> Event {
        let now = Moment { layout: &history.layout, stack: &history.stack, last_event, last_move: history.last_move };
        let options = self.options(history, &now);
        let kinds = Vec::from_iter(options.iter().map(|option| option.event.kind(now.layout)));
        let weigh = |(option, &kind): (&Probe, &Key)| {
            let alike = kinds.iter().filter(|&&other| other == kind).count() as f64;
            self.promise(&option.event, kind, history, &now) * option.weight / alike.powf(SHARING)
        };
        let weighed = Vec::from_iter(options.iter().zip(options.iter().zip(&kinds).map(weigh)));
        let chosen = weighed.choose_weighted(&mut self.rng, |(_, weight)| *weight);
        let mut event = chosen.map_or(Action::Back.into(), |(option, _)| option.event.clone());
        if let Action::Text(text) = &mut event.action {
            *text = self.text();
        }
        let follow_up = oracles().find_map(|oracle| oracle.follow_up(&event, &now, &mut self.rng));
        self.planned = follow_up.unwrap_or_default().into();
        event
    }

    /// What the screen offers, and the oracles' probes.
    fn options(&self, history: &History, now: &Moment) -> Vec<Probe> {
        let layout = now.layout;
        let mut events = layout.events();
        // A row that is cut off by the edge cannot be told from its fellows.
        events.retain(|event| {
            !event.receiver(layout).and_then(|hit| layout.row(hit.view)).is_some_and(|row| layout.is_clipped(row))
        });
        // Back would leave the app, unless the page has a way up of its own.
        let is_at_the_root = now.stack.frames().len() == 1 && !layout.is_dialog();
        if is_at_the_root && !events.iter().any(|event| event.target.is_some() && event.is_back(layout)) {
            events.pop();
        }
        let texts = &self.exploration.parameters.texts;
        let offered = events.into_iter().map(|event| Probe { weight: leaning(&event, history, texts), event });
        let has_probed = matches!(now.last_move, Some(Move::Rotate | Move::Resume | Move::Restart));
        let probes = oracles().filter(|_| self.events_left > 1).filter_map(|oracle| oracle.probe(now));
        offered
            .chain(probes.map(|probe| if has_probed { Probe { weight: SECOND_PROBE, ..probe } } else { probe }))
            .collect()
    }

    /// How much an event is likely to show that no walk has seen.
    fn promise(&self, event: &Event, kind: Key, history: &History, now: &Moment) -> f64 {
        let worth = |(pair, worth): (Key, f64)| worth / (1.0 + self.tries(pair)).powf(WEARING_OFF);
        let novelty: f64 = history.pairs(event, kind).map(worth).sum();
        let idle_share =
            if event.target.is_some() { self.tries(kind.text("idle")) / (1.0 + self.tries(kind)) } else { 0.0 };
        let has_acted = matches!(now.last_move, Some(Move::Edit | Move::Nothing))
            && now.last_event.is_some_and(|it| it.action == Action::Tap);
        let curiosity = if has_acted && self.tries(kind.text("goes")) > 0.0 { LOOKING_ELSEWHERE } else { 1.0 };
        curiosity * novelty * (1.0 - IDLENESS * idle_share)
    }

    fn tries(&self, pair: Key) -> f64 {
        let tables = [&self.exploration.weights.pairs, &self.pairs];
        tables.iter().filter_map(|pairs| pairs.get(&pair).copied()).map(f64::from).sum()
    }

    fn text(&mut self) -> String {
        let texts = &self.exploration.parameters.texts;
        let usual = texts.first().filter(|_| self.rng.random_bool(CHANCE_OF_THE_FIRST_TEXT));
        usual.or_else(|| texts.choose(&mut self.rng)).cloned().unwrap_or_default()
    }
}
