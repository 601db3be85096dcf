//! Chooses a walk's events. Logic bugs come of two things done one after the other, so it seeks out pairs that have
//! not been tried, and after each change it is likely to probe whether the change holds.

use super::content::{is_clipped, says_undo};
use super::lore::kind;
use super::moves::{Move, Stack, is_back, subject_of};
use super::trails::Follower;
use crate::key::Rng;
use crate::{Action, Event, Exploration, Flags, Key, Layout, Trace};
use rand::RngExt;
use rand::seq::IndexedRandom;
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

/// It keeps a task small however large the app.
const MAX_PAIRS: usize = 30_000;
/// How many of a walk's latest kinds of event a new one is paired with.
const REMEMBERED: usize = 6;

/// How often each kind of event has followed each other.
type Pairs = HashMap<Key, u32>;

/// What a walk has done so far.
struct History {
    stack: Stack,
    layout: Arc<Layout>,
    last_move: Option<Move>,
    /// Latest last, and each only once.
    kinds: Vec<Key>,
    /// The latest step that changed something.
    change: Key,
    /// The name of the row that was last acted on.
    item: String,
}

impl History {
    fn new(start: &Arc<Layout>) -> History {
        History {
            stack: Stack::new(start),
            layout: start.clone(),
            last_move: None,
            kinds: Vec::new(),
            change: Key::default(),
            item: String::new(),
        }
    }

    /// The pairs that an event would make, each with its worth when it is new.
    fn pairs(&self, event: &Event, next: Key) -> impl Iterator<Item = (Key, f64)> {
        let earlier = self.kinds.iter().rev().take(REMEMBERED).map(move |earlier| (earlier.and(next), 0.3));
        let last = self.kinds.last().copied().unwrap_or_default();
        // Rows differ, so each is worth one try of its own.
        let own = [
            (next, 3.0),
            (next.and(event.key()), 0.7),
            (last.text("then").and(next), 1.0),
            (self.change.text("shows").and(next), 1.5),
        ];
        let on_this_item = (self.stack.top().subject.and(last).and(next), 1.0);
        let of_this_item = (self.change.text(&self.item).and(next), 0.7);
        own.into_iter().chain([on_this_item, of_this_item]).chain(earlier)
    }

    /// Adds the pairs that the event has made to `made`.
    fn advance(&mut self, event: &Event, after: &Arc<Layout>, made: &mut Vec<Key>) {
        let kind = kind(&self.layout, event);
        made.extend(self.pairs(event, kind).map(|(pair, _)| pair));
        let what = self.stack.advance(event, after);
        let is_idle = what == Move::Nothing || after.fingerprint() == self.layout.fingerprint();
        made.extend(is_idle.then(|| kind.text("idle")));
        made.extend(matches!(what, Move::Switch | Move::Leave).then(|| kind.text("goes")));
        if matches!(what, Move::Edit | Move::Commit) {
            // What a commit saves is the edit before it.
            self.change = if what == Move::Commit { self.change.and(kind) } else { kind };
        }
        subject_of(event, &self.layout).into_iter().for_each(|name| self.item = name.into());
        self.kinds.retain(|earlier| *earlier != kind);
        self.kinds.push(kind);
        (self.layout, self.last_move) = (after.clone(), Some(what));
    }
}

pub(crate) fn pairs_of(trace: &Trace) -> Vec<Key> {
    let (mut history, mut made) = (History::new(&trace.start.layout), Vec::new());
    trace.moves().for_each(|(_, event, after)| history.advance(event, after, &mut made));
    made
}

pub(crate) fn count(made: &[Key], pairs: &mut Pairs) {
    for pair in made {
        if let Some(count) = pairs.get_mut(pair) {
            *count = count.saturating_add(1);
        } else if pairs.len() < MAX_PAIRS {
            pairs.insert(*pair, 1);
        }
    }
}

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
        let (pairs, mut rng) = (Pairs::new(), Key(exploration.random_seed).rng());
        let follower = Follower::new(&exploration.trail, &mut rng);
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
                count(&made, &mut self.pairs);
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

    fn pick(&mut self, history: &History, last: Option<&Event>) -> Event {
        let layout = &history.layout;
        let mut events = crate::events(layout);
        // A row that is cut off by the edge cannot be told from its fellows.
        events.retain(|event| {
            !event.receiver(layout).and_then(|hit| layout.row(hit.view)).is_some_and(|row| is_clipped(layout, row))
        });
        // Back would leave the app, unless the page has a way up of its own.
        let is_at_the_root = history.stack.frames().len() == 1 && !layout.page().is_dialog;
        if is_at_the_root && !events.iter().any(|event| event.target.is_some() && is_back(event, layout)) {
            events.pop();
        }
        let probes =
            [Action::Rotate, Action::HomeAndResume, Action::Restart].into_iter().filter(|_| self.events_left > 1);
        events.extend(probes.map(Event::from));
        let kinds: Vec<Key> = events.iter().map(|event| kind(layout, event)).collect();
        let tables = [&self.exploration.weights.pairs, &self.pairs];
        let count = |pair: Key| tables.iter().filter_map(|pairs| pairs.get(&pair).copied()).map(f64::from).sum::<f64>();
        let worth = |(event, kind): (&Event, &Key)| {
            let novelty: f64 =
                history.pairs(event, *kind).map(|(pair, worth)| worth / (1.0 + count(pair)).powf(1.5)).sum();
            let idleness = if event.target.is_some() { count(kind.text("idle")) / (1.0 + count(*kind)) } else { 0.0 };
            let alike = kinds.iter().filter(|other| *other == kind).count() as f64;
            // What a tap has changed may show on another page.
            let has_acted = matches!(history.last_move, Some(Move::Edit | Move::Nothing))
                && last.is_some_and(|it| it.action == Action::Tap);
            let curiosity = if has_acted && count(kind.text("goes")) > 0.0 { 2.0 } else { 1.0 };
            curiosity * novelty * (1.0 - 0.7 * idleness) * leaning(event, history, &self.exploration.parameters.texts)
                / alike.powf(0.8)
        };
        let weighed: Vec<(&Event, f64)> = events.iter().zip(events.iter().zip(&kinds).map(worth)).collect();
        let mut event = weighed
            .choose_weighted(&mut self.rng, |(_, worth)| *worth)
            .map_or(Action::Back.into(), |(event, _)| (*event).clone());
        let is_selecting = layout
            .views()
            .iter()
            .zip(0..)
            .any(|(view, index)| view.is(Flags::SELECTED) && layout.row(index) == Some(index));
        let is_a_toggle = event.receiver(layout).is_some_and(|hit| {
            layout[hit.view].is(Flags::CHECKABLE) || (is_selecting && layout.row(hit.view).is_some())
        });
        let is_leaving = is_back(&event, layout);
        self.planned = match &mut event.action {
            Action::Rotate => [Action::Rotate.into()].into(),
            Action::Restart => history.stack.frames().iter().flat_map(|frame| frame.way.clone()).collect(),
            Action::Text(text) => {
                // The first text is the usual one, so that walks meet the same screens again.
                let texts = &self.exploration.parameters.texts;
                let usual = texts.first().filter(|_| self.rng.random_bool(0.5));
                *text = usual.or_else(|| texts.choose(&mut self.rng)).cloned().unwrap_or_default();
                VecDeque::new()
            }
            // What was left half done should work when it is taken up again.
            _ if is_leaving && history.last_move == Some(Move::Edit) && self.rng.random_bool(0.2) => {
                history.stack.top().way.iter().chain(last).cloned().collect()
            }
            // A second tap takes a tick or a selection back.
            Action::Tap if is_a_toggle && self.rng.random_bool(0.25) => [event.clone()].into(),
            _ => VecDeque::new(),
        };
        event
    }
}

/// How much more than others a person would lean towards this event.
fn leaning(event: &Event, history: &History, texts: &[String]) -> f64 {
    let has_changed =
        matches!(history.last_move, Some(Move::Edit | Move::Commit | Move::Leave | Move::Switch | Move::Scroll));
    let has_probed = matches!(history.last_move, Some(Move::Rotate | Move::Resume | Move::Restart));
    match event.action {
        _ if event.target.is_none() && event.action != Action::Back && has_probed => 0.1,
        Action::Rotate if has_changed => 0.9,
        Action::Restart if has_changed => 0.4,
        Action::Restart => 0.1,
        Action::Rotate | Action::HomeAndResume => 0.3,
        Action::Text(_) if event.target.as_ref().is_some_and(|field| texts.contains(&field.text)) => 0.15,
        Action::Text(_) => 2.0,
        // It will not be there for long.
        Action::Tap if event.target.as_ref().and_then(|it| it.caption()).is_some_and(says_undo) => {
            if history.last_move == Some(Move::Edit) { 1.5 } else { 8.0 }
        }
        Action::Scroll(_) => 0.6,
        // Back and the up button do the same, so they share one chance.
        _ if is_back(event, &history.layout) => 0.5,
        // A person keeps to one item for a while.
        _ if event.target.as_ref().is_some_and(|it| it.row.first() == Some(&history.item)) => 2.5,
        _ => 1.0,
    }
}
