//! Chooses a walk's events. Logic bugs come of two things done one after the other, so it seeks out pairs that have
//! not been tried, and after each change it is likely to probe whether the change holds.

use super::errands::{Errand, Errands};
use super::forms::Filling;
use super::history::History;
use super::inputs::Inputs;
use super::leaning::{leaning, promise};
use super::prefixes::Follower;
use super::tries::{Sign, Tries, count_pairs};
use crate::analysis::{Move, dialog_buttons};
use crate::oracles::{Moment, Probe, oracles};
use crate::task::Exploration;
use crate::ui::{Action, Event, Key, Layout, Rng};
use rand::RngExt;
use rand::seq::IndexedRandom;
use std::collections::VecDeque;
use std::sync::Arc;

/// The weight of any probe right after another.
const SECOND_PROBE: f64 = 0.1;
/// Events of one kind share their worth, by this power of their number.
const SHARING: f64 = 0.8;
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
    errands: Errands,
    events_left: u32,
}

impl Walker<'_> {
    pub(crate) fn new(exploration: &Exploration) -> Walker<'_> {
        let mut rng = Key(exploration.random_seed).rng();
        Walker {
            exploration,
            tries: Tries { of_earlier_walks: &exploration.weights.pairs, of_this_walk: Default::default() },
            follower: Follower::new(&exploration.prefix, &mut rng),
            errands: Errands::new(!exploration.prefix.is_empty(), &mut rng),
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
            saved: history.deeds.saved,
        };
        let planned =
            self.planned.pop_front().filter(|event| event.target.is_none() || event.receiver(layout).is_some());
        let event = planned
            .or_else(|| self.follower.next(layout, &history.stack))
            .or_else(|| self.fill(&history))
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
        let errand = self.errands.next(history, &mut self.rng);
        let options = self.options(history, now);
        let kinds = Vec::from_iter(options.iter().map(|option| option.event.kind(now.layout)));
        let mut draw = |errand: Errand| {
            let weigh = |(option, &kind): (&Probe, &Key)| {
                let alike = kinds.iter().filter(|&&other| other == kind).count() as f64;
                let is_a_refresh =
                    matches!(option.event.action, Action::Rotate | Action::HomeAndResume | Action::Restart);
                let weight = match errand {
                    Errand::Probe if !is_a_refresh => 0.0,
                    Errand::Probe | Errand::Roam => {
                        promise(&option.event, kind, history, now, &self.tries) * option.weight
                    }
                    _ if is_a_refresh => 0.0,
                    _ => errand.leaning(&option.event, kind, history, &self.tries),
                };
                weight / alike.powf(SHARING)
            };
            let weighed = Vec::from_iter(options.iter().zip(options.iter().zip(&kinds).map(weigh)));
            weighed.choose_weighted(&mut self.rng, |(_, weight)| *weight).ok().map(|(option, _)| option.event.clone())
        };
        // What an errand needs is not on this page, and may be on the one before.
        let goes_back = now.stack.frames().len() > 1 && history.deeds.changes > 0 && now.last_move != Some(Move::Leave);
        let event =
            draw(errand).or_else(|| if goes_back && errand != Errand::Probe { None } else { draw(Errand::Roam) });
        let event = event.unwrap_or(Action::Back.into());
        if event.action.text() == Some("")
            && (errand != Errand::Roam || self.rng.random_bool(CHANCE_OF_FINISHING_A_FORM))
        {
            let fills_all = errand != Errand::Edit && self.rng.random_bool(CHANCE_OF_FILLING_ALL_FIELDS);
            self.filling = Some(Filling::after(&event, fills_all));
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
        // It would only close.
        let is_a_menu =
            layout.is_dialog() && !layout.has_fields() && dialog_buttons(layout).is_none() && layout.title().is_empty();
        let has_probed = matches!(now.last_move, Some(Move::Rotate | Move::Resume | Move::Restart));
        let probes = oracles().filter(|_| self.events_left > 1 && !is_a_menu).filter_map(|oracle| oracle.probe(now));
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
}
