//! A short test from a fresh app, and what two runs of it have shown.

use super::independence::active_views;
use crate::analysis::similar_layout_type;
use crate::diff::{Effect, effects};
use crate::ui::{Event, Key, Layout, Outcome, Trace};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

pub struct Seed {
    pub(crate) trace: Trace,
    /// The places of views that change by themselves.
    pub(crate) restless: BTreeSet<Key>,
    pub(crate) active: Vec<Vec<usize>>,
    effects: OnceLock<BTreeMap<(usize, usize), Vec<Effect>>>,
}

impl Seed {
    /// The seed ends where the two runs part, where the app did, or before a limit of the device.
    pub fn new(first: &Trace, second: &Trace) -> Seed {
        let first = first.judged();
        let second = second.judged();
        let pairs = || first.screens().zip(second.screens()).map(|(a, b)| (&*a.layout, &*b.layout));
        let agreed = pairs().take_while(|(a, b)| similar_layout_type(a, b)).count();
        let mut restless = BTreeSet::new();
        for (a, b) in pairs().take(agreed) {
            restless.extend(effects(a, b).unwrap_or_default().into_iter().flat_map(|effect| places(effect, a, b)));
        }
        let steps = first.steps[..agreed.saturating_sub(1)].to_vec();
        Seed::of(Trace { start: first.start.clone(), steps, outcome: Outcome::Finished }, restless)
    }

    /// A recording has one whole run. Its mutant runs the seed again as far as the pivot.
    pub(crate) fn recorded(trace: &Trace, mutant: &Trace, pivot: usize) -> Seed {
        let steps = mutant.steps.iter().take(pivot).cloned().collect();
        let prefix = Trace { start: mutant.start.clone(), steps, outcome: Outcome::Finished };
        Seed::of(trace.clone(), Seed::new(trace, &prefix).restless)
    }

    fn of(trace: Trace, restless: BTreeSet<Key>) -> Seed {
        Seed { active: active_views(&trace), trace, restless, effects: OnceLock::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.trace.steps.len()
    }

    /// The events of a mutant.
    pub(crate) fn with_detour(&self, pivot: usize, detour: &[Event]) -> Vec<Event> {
        let events = self.trace.events();
        events.clone().take(pivot).chain(detour).chain(events.skip(pivot)).cloned().collect()
    }

    /// The effects between each two layouts of one type, short of those on restless views. They are found once,
    /// however many mutants the seed has.
    pub(crate) fn effects(&self) -> &BTreeMap<(usize, usize), Vec<Effect>> {
        self.effects.get_or_init(|| {
            let pairs = (0..=self.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            let between = |(i, j)| {
                let a = self.trace.settled(i)?;
                let b = self.trace.settled(j)?;
                let steady = similar_layout_type(a, b).then(|| self.steady_effects(a, b))??;
                (!steady.is_empty()).then_some(((i, j), steady))
            };
            pairs.filter_map(between).collect()
        })
    }

    pub(crate) fn steady_effects(&self, before: &Layout, after: &Layout) -> Option<Vec<Effect>> {
        let mut effects = effects(before, after).ok()?;
        effects.retain(|&effect| !places(effect, before, after).any(|place| self.restless.contains(&place)));
        Some(effects)
    }
}

fn places(effect: Effect, before: &Layout, after: &Layout) -> impl Iterator<Item = Key> {
    let old = effect.before().map(|view| place(before, view));
    let new = effect.after().map(|view| place(after, view));
    old.into_iter().chain(new)
}

/// Names a view by where it is in its activity, whatever it shows. Without an id, its position has to tell.
pub(crate) fn place(layout: &Layout, view: usize) -> Key {
    let step = |view: usize| {
        let is_placed = layout[view].resource_id.is_empty() && layout.row(view) != Some(view);
        let siblings = layout.parent(view).filter(|_| is_placed).into_iter().flat_map(|parent| layout.children(parent));
        let earlier = siblings.filter(|&other| other < view && layout[other].widget() == layout[view].widget());
        layout[view].widget().number(earlier.count() as u64)
    };
    Key::of(layout.activity()).all(layout.lineage(view).map(step))
}
