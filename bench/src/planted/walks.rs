//! Walks on the twin, to learn which steps reach which sites. They fill in forms and save them, since most bugs need
//! data. The engine's walks would do, but they lean towards what its oracles can judge.

use super::Rng;
use super::difference::difference;
use super::exam::{Site, kind};
use super::rig::{Rig, Run};
use crate::Result;
use engine::{Action, Event, Layout, Trace};
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use std::collections::{BTreeSet, HashMap};

/// After its prefix.
const WALK_EVENTS: usize = 20;
const LONGEST_PREFIX: usize = 25;
const WAYS_COMPARED: usize = 2;
const CHANCE_OF_A_PREFIX: f64 = 0.75;
const CHANCE_OF_TYPING: f64 = 0.75;
const CHANCE_OF_ROTATING: f64 = 0.05;
const CHANCE_OF_ROTATING_BACK: f64 = 0.7;
const CHANCE_OF_RESTARTING: f64 = 0.02;
const WORDS: [&str; 6] = ["Kiwi ", "Plum ", "Fig ", "Lime ", "", ""];
const SAVING: [&str; 9] = ["save", "ok", "done", "add", "create", "yes", "set", "confirm", "apply"];
const CHANGING: [&str; 8] = ["add", "new", "create", "fab", "edit", "rename", "delete", "remove"];

struct Walker<'a> {
    rng: &'a mut Rng,
    tries: HashMap<String, u32>,
}

pub(super) async fn explore(rig: &mut Rig, events: usize, rng: &mut Rng) -> Result<Vec<Run>> {
    let mut walker = Walker { rng, tries: HashMap::new() };
    let mut walks = Vec::new();
    // An app that takes no event must come to an end too.
    while rig.events + walks.len() < events {
        let prefix = walker.prefix(&walks);
        let next = |trace: &Trace| match trace.steps.len().checked_sub(prefix.len()) {
            None => prefix.get(trace.steps.len()).cloned(),
            Some(..WALK_EVENTS) => Some(walker.choose(trace)),
            // What was not stored shows only then.
            Some(WALK_EVENTS) => Some(Action::Restart.into()),
            Some(_) => None,
        };
        walks.push(rig.run(&[], next).await?);
    }
    Ok(walks)
}

pub(super) fn reached(walks: &[Run]) -> BTreeSet<&Site> {
    walks.iter().flat_map(Run::sites).collect()
}

/// The first so many steps of a walk, less the loops that come back to a screen and have stored nothing.
pub(super) fn shortcut(walk: &Run, steps: usize) -> Vec<Event> {
    let screens = Vec::from_iter(walk.trace.screens().map(|screen| &screen.layout).take(steps + 1));
    let stores = |screen: &usize| walk.reached[*screen].iter().any(|site| matches!(kind(site), "write" | "delete"));
    let mut events = Vec::new();
    let mut at = 0;
    while at + 1 < screens.len() {
        let idle = (at + 1..screens.len() - 1).take_while(|screen| !stores(screen));
        at = idle.filter(|screen| difference(screens[*screen], screens[at]).is_none()).last().unwrap_or(at);
        events.push(walk.trace.steps[at].event.clone());
        at += 1;
    }
    events
}

/// Without the turns of the screen, which are slow and seldom needed. One at the end stays.
pub(super) fn upright(events: Vec<Event>) -> Vec<Event> {
    let numbered = (1..=events.len()).rev().zip(events);
    numbered.filter(|(from_end, event)| *from_end == 1 || event.action != Action::Rotate).map(|it| it.1).collect()
}

impl Walker<'_> {
    /// The way to some site. One that is seldom reached is as likely as any.
    fn prefix(&mut self, walks: &[Run]) -> Vec<Event> {
        let steps = || walks.iter().flat_map(|walk| (1..walk.reached.len()).map(move |step| (walk, step)));
        let site = reached(walks).into_iter().choose(self.rng).filter(|_| self.rng.random_bool(CHANCE_OF_A_PREFIX));
        let ends = steps().filter(|(walk, step)| site.is_some_and(|site| walk.reached[*step].contains(site)));
        let ways = ends.sample(self.rng, WAYS_COMPARED).into_iter().map(|(walk, step)| shortcut(walk, step));
        ways.map(upright).min_by_key(Vec::len).filter(|way| way.len() <= LONGEST_PREFIX).unwrap_or_default()
    }

    fn choose(&mut self, trace: &Trace) -> Event {
        let layout = &trace.last_screen().layout;
        let is_sideways = layout.rotation() % 2 == 1;
        if self.rng.random_bool(if is_sideways { CHANCE_OF_ROTATING_BACK } else { CHANCE_OF_ROTATING }) {
            return Action::Rotate.into();
        } else if self.rng.random_bool(CHANCE_OF_RESTARTING) {
            return Action::Restart.into();
        }
        let events = layout.events();
        let typed = trace.steps.iter().rev().take_while(|step| step.event.action.text().is_some()).count();
        let field = events.iter().filter(|event| event.action.text().is_some()).nth(typed);
        let weigh = |event: &Event| {
            let tries = self.tries.get(&name(event, layout)).copied().unwrap_or_default();
            appeal(event, typed > 0) / f64::from(1 + tries).sqrt()
        };
        let field = field.filter(|_| self.rng.random_bool(CHANCE_OF_TYPING));
        let chosen = field.or_else(|| events.choose_weighted(self.rng, weigh).ok());
        let mut event = chosen.cloned().unwrap_or(Action::Back.into());
        *self.tries.entry(name(&event, layout)).or_default() += 1;
        if let Action::Text(text) = &mut event.action {
            *text = format!("{}{}", WORDS.choose(self.rng).unwrap_or(&""), self.rng.random_range(1..60));
        }
        event
    }
}

/// Captions with numbers are left out, or all that is typed would make its row seem new.
fn name(event: &Event, layout: &Layout) -> String {
    let target = event.target.as_ref();
    let caption = target.and_then(|it| it.caption()).filter(|caption| !caption.contains(|c: char| c.is_ascii_digit()));
    format!("{:?}", (layout.activity(), event.action.name(), target.map(|it| it.widget_name()), caption))
}

fn appeal(event: &Event, has_typed: bool) -> f64 {
    let label = event.target.as_ref().map(|it| format!("{} {}", it.caption().unwrap_or_default(), it.widget_name()));
    let label = label.unwrap_or_default().to_lowercase();
    let says = |words: &[&str]| label.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word));
    match event.action {
        Action::Tap if has_typed && says(&SAVING) => 40.0,
        Action::Tap if says(&SAVING) || says(&CHANGING) => 5.0,
        // Many editors save as they are left.
        Action::Back if has_typed => 4.0,
        Action::Scroll(_) | Action::Text(_) => 0.3,
        _ => 1.0,
    }
}
