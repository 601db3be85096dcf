//! Chooses a walk's events. Logic bugs come of two things done one after the other, so it seeks out pairs that have
//! not been tried, and after each change it is likely to probe whether the change holds.

use super::forms::Filling;
use super::history::History;
use super::inputs::Inputs;
use super::leaning::{leaning, leaning_to_create};
use super::prefixes::Follower;
use super::tries::{Sign, Tries, count_pairs};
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
/// Most bugs lie a few steps past two or three items. A walk sets out to make one of these numbers.
const ITEMS_TO_CREATE: [u32; 7] = [0, 1, 1, 2, 2, 2, 3];
/// It gives that up after this share of its events.
const SHARE_FOR_CREATING: f64 = 0.5;
/// The other forms are left half done, for whatever comes next.
const CHANCE_OF_FINISHING_A_FORM: f64 = 0.65;
const CHANCE_OF_FILLING_ALL_FIELDS: f64 = 0.75;
const ENTER: f64 = 0.7;
/// A page with nothing else to offer needs it most, and that is where it is chosen.
const MENU_KEY: f64 = 1.5;

pub(crate) struct Walker<'a> {
    exploration: &'a Exploration,
    tries: Tries<'a>,
    rng: Rng,
    /// What has been done, and the event whose outcome is awaited.
    so_far: Option<(History, Event)>,
    /// The rest of a probe that takes several steps.
    planned: VecDeque<Event>,
    follower: Follower<'a>,
    filling: Option<Filling>,
    inputs: Inputs,
    items_to_create: u32,
    events_left: u32,
}

impl Walker<'_> {
    pub(crate) fn new(exploration: &Exploration) -> Walker<'_> {
        let mut rng = Key(exploration.random_seed).rng();
        Walker {
            exploration,
            tries: Tries { of_earlier_walks: &exploration.weights.pairs, of_this_walk: Default::default() },
            follower: Follower::new(&exploration.prefix, &mut rng),
            items_to_create: ITEMS_TO_CREATE.choose(&mut rng).copied().unwrap_or_default(),
            rng,
            so_far: None,
            planned: VecDeque::new(),
            filling: None,
            inputs: Inputs::after(&exploration.prefix),
            events_left: exploration.events,
        }
    }

    pub(crate) fn choose(&mut self, layout: &Arc<Layout>) -> Event {
        let (history, last) = match self.so_far.take() {
            Some((mut history, event)) => {
                let mut made = Vec::new();
                history.advance(&event, layout, &mut made);
                count_pairs(&made, &mut self.tries.of_this_walk);
                (history, Some(event))
            }
            None => (History::new(layout), None),
        };
        let now = Moment {
            layout,
            stack: &history.stack,
            last_event: last.as_ref(),
            last_move: history.last_move,
            saved: history.saved,
        };
        let planned =
            self.planned.pop_front().filter(|event| event.target.is_none() || event.receiver(layout).is_some());
        let event = planned
            .or_else(|| self.follower.next(layout, &history.stack))
            .or_else(|| self.fill(&history))
            .or_else(|| self.create(&history))
            .unwrap_or_else(|| self.pick(&history, &now));
        self.events_left = self.events_left.saturating_sub(1);
        self.so_far = Some((history, event.clone()));
        event
    }

    fn fill(&mut self, history: &History) -> Option<Event> {
        let mut filling = self.filling.take()?;
        let event = filling.next(history, &self.tries)?;
        self.filling = Some(filling);
        Some(self.with_input(event, &history.layout))
    }

    /// The next step towards another item, while the walk wants one and knows of such a step.
    fn create(&mut self, history: &History) -> Option<Event> {
        let has_time = f64::from(self.events_left) > f64::from(self.exploration.events) * (1.0 - SHARE_FOR_CREATING);
        if history.saves >= self.items_to_create || !has_time {
            return None;
        }
        let layout = &history.layout;
        let events = Vec::from_iter(layout.events().into_iter().chain([Action::Menu.into()]));
        let kinds = Vec::from_iter(events.iter().map(|event| event.kind(layout)));
        let weigh = |(event, &kind): (&Event, &Key)| {
            let alike = kinds.iter().filter(|&&other| other == kind).count() as f64;
            let is_in_vain = history.has_just_idled(kind);
            if is_in_vain { 0.0 } else { leaning_to_create(event, kind, history, &self.tries) / alike }
        };
        let weighed = Vec::from_iter(events.iter().zip(events.iter().zip(&kinds).map(weigh)));
        let event = weighed.choose_weighted(&mut self.rng, |(_, weight)| *weight).ok()?.0.clone();
        self.filling =
            event.action.text().map(|_| Filling::after(&event, self.rng.random_bool(CHANCE_OF_FILLING_ALL_FIELDS)));
        Some(self.with_input(event, layout))
    }

    /// Gives a typing event its text, unless it has one.
    fn with_input(&mut self, mut event: Event, layout: &Layout) -> Event {
        if let Some(field) = event.receiver(layout).filter(|_| event.action.text() == Some("")) {
            let refuses_words = self.tries.refuses_words(event.kind(layout));
            let parameters = &self.exploration.parameters;
            event.action =
                Action::Text(self.inputs.next(&layout[field.view], refuses_words, parameters, &mut self.rng));
        }
        event
    }

    fn pick(&mut self, history: &History, now: &Moment) -> Event {
        let options = self.options(history, now);
        let kinds = Vec::from_iter(options.iter().map(|option| option.event.kind(now.layout)));
        let weigh = |(option, &kind): (&Probe, &Key)| {
            let alike = kinds.iter().filter(|&&other| other == kind).count() as f64;
            self.promise(&option.event, kind, history, now) * option.weight / alike.powf(SHARING)
        };
        let weighed = Vec::from_iter(options.iter().zip(options.iter().zip(&kinds).map(weigh)));
        let chosen = weighed.choose_weighted(&mut self.rng, |(_, weight)| *weight);
        let event = chosen.map_or(Action::Back.into(), |(option, _)| option.event.clone());
        if event.action.text() == Some("") && self.rng.random_bool(CHANCE_OF_FINISHING_A_FORM) {
            self.filling = Some(Filling::after(&event, self.rng.random_bool(CHANCE_OF_FILLING_ALL_FIELDS)));
        }
        let event = self.with_input(event, now.layout);
        let follow_up = oracles().find_map(|oracle| oracle.follow_up(&event, now, &mut self.rng));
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
        let offered = events.into_iter().map(|event| Probe { weight: leaning(&event, history), event });
        let offered = offered.chain(self.keys(now));
        let has_probed = matches!(now.last_move, Some(Move::Rotate | Move::Resume | Move::Restart));
        let probes = oracles().filter(|_| self.events_left > 1).filter_map(|oracle| oracle.probe(now));
        offered
            .chain(probes.map(|probe| if has_probed { Probe { weight: SECOND_PROBE, ..probe } } else { probe }))
            .collect()
    }

    /// Enter after typing, and the Menu key on a page that shows no bar of actions and where it has not been in vain.
    fn keys(&self, now: &Moment) -> impl Iterator<Item = Probe> {
        let layout = now.layout;
        let enter = Probe { event: Action::Enter.into(), weight: ENTER };
        let has_typed = now.last_event.is_some_and(|it| it.action.text().is_some());
        let menu = Probe { event: Action::Menu.into(), weight: MENU_KEY };
        let kind = menu.event.kind(layout);
        let is_in_vain = self.tries.of(kind) > 0.0 && self.tries.of(Sign::Idle.of(kind)) >= self.tries.of(kind);
        let has_a_bar =
            layout.views().iter().any(|it| it.short_id().contains("action_bar") || it.short_id().contains("toolbar"));
        let may_have_a_menu = !layout.is_dialog() && !has_a_bar && !is_in_vain;
        has_typed.then_some(enter).into_iter().chain(may_have_a_menu.then_some(menu))
    }

    /// How much an event is likely to show that no walk has seen.
    fn promise(&self, event: &Event, kind: Key, history: &History, now: &Moment) -> f64 {
        let worth = |(pair, worth): (Key, f64)| worth / (1.0 + self.tries.of(pair)).powf(WEARING_OFF);
        let novelty: f64 = history.pairs(event, kind).map(worth).sum();
        let idle_share = if event.target.is_some() { self.tries.share(Sign::Idle, kind) } else { 0.0 };
        let has_acted = matches!(now.last_move, Some(Move::Edit | Move::Nothing))
            && now.last_event.is_some_and(|it| it.action == Action::Tap);
        let curiosity = if has_acted && self.tries.of(Sign::Goes.of(kind)) > 0.0 { LOOKING_ELSEWHERE } else { 1.0 };
        curiosity * novelty * (1.0 - IDLENESS * idle_share)
    }
}
