//! What the paper's method runs next. Its phases follow one another, each within its share of the budget.
//! If the mutants run out while the budget and the number of seeds allow more, another round begins.

use super::judgement::Judgement;
use super::knowledge::{Knowledge, on_all_cores};
use super::supply::{Next, Supply};
use crate::finding::Reproduction;
use crate::paper::{Containment, Hop, Seed, events_of, search_detours};
use crate::task::{Purpose, Returned, Test, Work};
use crate::ui::{Event, Key, Outcome};
use rand::seq::SliceRandom;
use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

/// The shares of the budget by which mining and seeds are over.
const MINING_ENDS: f64 = 0.15;
const SEEDS_END: f64 = 0.35;
const LONGEST_WALK: u64 = 100;
/// A seed that parts from its own second run is drawn again, but not for ever.
const TRIES_PER_SEED: u32 = 3;

#[derive(Default)]
pub(crate) struct PaperPlanner {
    pub phase: Phase,
    pub round: Round,
    /// Tests of this phase that are planned and not back yet.
    pub out: u32,
    pub walks: u32,
    pub mining_events: u64,
    pub mining_time: Duration,
    pub seeds_tried: u32,
    pub flows_sent: u32,
    /// The beginnings of tests whose last event found no view, or reached a limit of the device.
    pub dead_ends: BTreeSet<Key>,
}

#[derive(Default)]
pub(crate) struct Round {
    /// How much of the budget, of the mining events and of the seeds went to earlier rounds.
    pub spent: f64,
    pub mining_events: u64,
    pub seeds: usize,
    /// Mutants go from pivot to pivot, so that a small budget reaches them all. This counts the turns taken.
    pub turn: usize,
    pub has_seed: bool,
    pub has_mutants: bool,
    /// The model does not change among a round's mutants, so a search gives the same loops on any coordinator.
    pub loops: HashMap<(usize, usize), Vec<Vec<Hop>>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Phase {
    #[default]
    Mining,
    Seeds,
    Mutants,
}

impl PaperPlanner {
    pub(super) fn phase(&self) -> &'static str {
        match self.phase {
            Phase::Mining => "mining",
            Phase::Seeds => "seeds",
            Phase::Mutants => "mutants",
        }
    }

    pub(super) fn next(&mut self, known: &Knowledge, supply: &Supply) -> Next {
        loop {
            let (test, following) = match self.phase {
                Phase::Mining => (self.walk(known, supply), Phase::Seeds),
                Phase::Seeds => (self.seed(known, supply), Phase::Mutants),
                Phase::Mutants => match self.mutant(known, supply) {
                    Some(next) => return next,
                    None if self.is_out_of_seeds(known, supply) => return Next::Done,
                    None => {
                        // Seeds that had no loops get another chance with a larger model.
                        let seeds = if self.round.has_mutants { known.seeds.len() } else { self.round.seeds };
                        let spent = supply.spent;
                        let mining_events = self.mining_events;
                        self.round = Round { spent, mining_events, seeds, ..Round::default() };
                        (None, Phase::Mining)
                    }
                },
            };
            match test {
                Some(test) => {
                    self.out += 1;
                    return Next::Run(test);
                }
                None if self.out > 0 => return Next::Wait,
                None => self.phase = following,
            }
        }
    }

    fn walk(&mut self, known: &Knowledge, supply: &Supply) -> Option<Test> {
        let limits = &known.settings.parameters;
        let share = (supply.events_in_all as f64 * (1.0 - self.round.spent) * MINING_ENDS).ceil() as u64;
        let share = share.min(u64::from(limits.mining_events).saturating_sub(self.round.mining_events));
        let mined = self.mining_events - self.round.mining_events;
        let left = share.saturating_sub(mined).min(supply.events_left);
        let is_over = self.mining_time >= limits.mining_time || (mined > 0 && self.round.is_past(MINING_ENDS, supply));
        if left == 0 || is_over || self.out >= supply.devices {
            return None;
        }
        // Two walks a device at least, so that the second can use the weights of the first.
        let events =
            (share / u64::from(supply.devices) / 2).max(supply.seed_events(limits)).min(LONGEST_WALK).min(left);
        self.mining_events += events;
        self.walks += 1;
        Some(known.exploration(Purpose::Mining, self.walks, events, false, Vec::new()))
    }

    fn seed(&mut self, known: &Knowledge, supply: &Supply) -> Option<Test> {
        if let Some(flow) = known.seed_flow(Purpose::Seed, self.flows_sent, supply.events_left, true) {
            self.flows_sent += 1;
            self.round.has_seed = true;
            return Some(flow);
        }
        let is_over = self.round.has_seed && self.round.is_past(SEEDS_END, supply);
        if is_over || self.is_out_of_seeds(known, supply) || self.out >= supply.devices {
            return None;
        }
        self.seeds_tried += 1;
        self.round.has_seed = true;
        let events = supply.seed_events(&known.settings.parameters);
        Some(known.exploration(Purpose::Seed, self.seeds_tried, events, true, Vec::new()))
    }

    fn is_out_of_seeds(&self, known: &Knowledge, supply: &Supply) -> bool {
        let limits = &known.settings.parameters;
        known.seeds.len() as u32 + self.out >= limits.seeds
            || self.seeds_tried >= limits.seeds * TRIES_PER_SEED
            || supply.events_left < 2 * supply.seed_events(limits)
    }

    /// `None` when the round has no more.
    fn mutant(&mut self, known: &Knowledge, supply: &Supply) -> Option<Next> {
        let limits = &known.settings.parameters;
        let round = &mut self.round;
        let seeds = known.seeds.iter().enumerate().skip(round.seeds);
        let mut pivots: Vec<_> = seeds.flat_map(|(seed, it)| (0..it.len()).map(move |pivot| (seed, pivot))).collect();
        pivots.shuffle(&mut known.random("pivots", 0).rng());
        for turn in round.turn..pivots.len() * limits.mutants_per_pivot as usize {
            let rank = turn / pivots.len();
            let slot = turn % pivots.len();
            let (seed, pivot) = pivots[slot];
            let loops = round.loops.entry((seed, pivot)).or_insert_with(|| {
                search_detours(
                    &known.model,
                    &known.seeds[seed],
                    pivot,
                    limits,
                    &mut known.random("loops", slot as u64).rng(),
                )
            });
            let Some(path) = loops.get(rank) else { continue };
            let events = known.seeds[seed].with_detour(pivot, &events_of(&known.model, path));
            if events.len() as u64 > supply.events_left {
                return Some(Next::Done);
            } else if !beginnings(&events).any(|prefix| self.dead_ends.contains(&prefix)) {
                round.turn = turn + 1;
                round.has_mutants = true;
                let purpose = Purpose::Mutant { seed, pivot, detour_len: path.len() };
                return Some(Next::Run(Test { purpose, work: Work::Play(vec![events]), avoid: None }));
            }
        }
        round.turn = usize::MAX;
        None
    }

    pub(super) fn absorb(&mut self, known: &mut Knowledge, returned: &[Returned]) -> Vec<Judgement> {
        let mut judgements = on_all_cores(returned, |Returned { test, traces, .. }| {
            let mut judgement = Judgement::default();
            judgement
                .reproductions
                .extend(traces.iter().find_map(|trace| Reproduction::of_crash(&known.package, trace)));
            if let (&Purpose::Mutant { seed, pivot, detour_len }, Some(trace)) = (&test.purpose, traces.first()) {
                let oracle =
                    known.seeds.get(seed).map(|seed| Containment { seed, parameters: &known.settings.parameters });
                judgement
                    .reproductions
                    .extend(oracle.and_then(|it| it.reproduction(trace, pivot..pivot + detour_len, &known.package)));
                let is_cut_short = matches!(trace.outcome, Outcome::Interrupted | Outcome::Limited);
                judgement.mutants_run = u64::from(!is_cut_short || trace.steps.len() > pivot + detour_len);
            }
            judgement
        });
        returned.iter().zip(&mut judgements).for_each(|(returned, judgement)| self.learn(known, returned, judgement));
        judgements
    }

    fn learn(
        &mut self,
        known: &mut Knowledge,
        Returned { test, traces, took, .. }: &Returned,
        judgement: &mut Judgement,
    ) {
        if matches!(test.purpose, Purpose::Mining | Purpose::Seed) {
            self.out = self.out.saturating_sub(1);
            self.mining_time += if test.purpose == Purpose::Mining { *took } else { Duration::ZERO };
        }
        let Some(trace) = traces.first() else { return };
        if let Work::Play(scripts) = &test.work {
            if matches!(trace.outcome, Outcome::ViewMissing | Outcome::Limited) {
                self.dead_ends.extend(scripts.first().and_then(|events| beginnings(events).nth(trace.steps.len())));
            }
            return;
        }
        if let Some(seed) = traces.get(1).map(|again| Seed::new(trace, again)).filter(|seed| seed.len() > 0) {
            known.seeds.push(seed);
            judgement.is_seed = true;
        }
    }
}

impl Round {
    /// Whether this share of what the round began with is spent.
    fn is_past(&self, share: f64, supply: &Supply) -> bool {
        supply.spent >= self.spent + (1.0 - self.spent) * share
    }
}

fn beginnings(events: &[Event]) -> impl Iterator<Item = Key> {
    events.iter().scan(Key::default(), |prefix, event| {
        *prefix = prefix.and(event.key()).text(event.action.text().unwrap_or_default());
        Some(*prefix)
    })
}
