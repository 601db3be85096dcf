//! A campaign's work on one kind of device: it hands out tests, and takes back their traces.
//!
//! Invariant: `Knowledge`, the seeds' traces and `Progress` are all of a plan, so any coordinator can carry it on.

use crate::{
    Event, Exhibit, Exploration, Key, Model, Mutant, Parameters, RecordedMutant, Seed, Settings, Trace, Weights, paper,
};
use serde::{Deserialize, Serialize};
use std::time::Duration;

pub struct Plan {
    known: Known,
    progress: Progress,
}

pub(crate) struct Known {
    pub package: String,
    pub settings: Settings,
    pub model: Model,
    pub weights: Weights,
    pub seeds: Vec<Seed>,
}

/// What exploring has taught.
#[derive(Default, Serialize, Deserialize)]
pub struct Knowledge {
    model: Model,
    weights: Weights,
}

/// How far the plan has come.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    paper: paper::Progress,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub purpose: Purpose,
    pub work: Work,
}

/// Why a test is run. Workers are not told.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Purpose {
    Mining,
    Seed,
    Mutant { seed: usize, pivot: usize, detour_len: usize },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Work {
    Explore(Box<Exploration>),
    /// Each list of events from a fresh app, all on one device.
    Play(Vec<Vec<Event>>),
}

#[derive(Debug)]
pub enum Next {
    Run(Test),
    /// What comes next depends on tests that are still out.
    Wait,
    /// Nothing is left to try, or nothing that the budget can pay for.
    Done,
}

/// What the budget and the fleet allow.
#[derive(Clone, Copy, Debug)]
pub struct Supply {
    /// At least 1.
    pub devices: u32,
    /// The share of the budget that is spent, or promised to tests that are out.
    pub spent: f64,
    /// No test may have more events than this.
    pub events_left: u64,
    /// How many events the whole budget is likely to buy, and how many on one device.
    pub events_in_all: u64,
    pub events_per_device: u64,
}

/// What one test's traces came to.
#[derive(Default)]
pub struct Lesson {
    pub exhibits: Vec<Exhibit>,
    pub knowledge_grew: bool,
    /// The traces became the next seed.
    pub is_seed: bool,
    pub mutants_run: u64,
}

impl Test {
    /// Any test may end up in a report, but a walk's screens would only illustrate a crash.
    pub fn wants_screenshots(&self) -> bool {
        self.purpose != Purpose::Mining
    }
}

impl Work {
    /// The most events that it sends.
    pub fn events(&self) -> u64 {
        match self {
            Work::Explore(exploration) => u64::from(exploration.events) << u8::from(exploration.twice),
            Work::Play(scripts) => scripts.iter().map(|events| events.len() as u64).sum(),
        }
    }
}

impl Supply {
    /// A seed runs twice and then in each mutant, so a small budget needs short ones.
    pub(crate) fn seed_events(&self, limits: &Parameters) -> u64 {
        (self.events_in_all.min(self.events_per_device) / 10).max(2).min(limits.seed_events.into())
    }
}

impl Plan {
    pub fn new(
        package: String,
        settings: Settings,
        knowledge: Knowledge,
        seeds: Vec<Seed>,
        progress: Progress,
    ) -> Plan {
        let Knowledge { model, weights } = knowledge;
        Plan { known: Known { package, settings, model, weights, seeds }, progress }
    }

    pub fn knowledge(&self) -> Knowledge {
        Knowledge { model: self.known.model.clone(), weights: self.known.weights.clone() }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn phase(&self) -> &'static str {
        self.progress.paper.phase()
    }

    pub fn states(&self) -> usize {
        self.known.model.states.len()
    }

    pub fn seeds(&self) -> usize {
        self.known.seeds.len()
    }

    pub fn next(&mut self, supply: &Supply) -> Next {
        self.progress.paper.next(&self.known, supply)
    }

    /// Every test comes back once. One that no device could finish comes back without traces.
    pub fn absorb(&mut self, test: &Test, traces: &[Trace], took: Duration) -> Lesson {
        let known = &mut self.known;
        self.progress.paper.absorb(test, traces, took);
        let mut lesson = Lesson::default();
        let Some(trace) = traces.first() else { return lesson };
        lesson.exhibits.extend(traces.iter().find_map(|trace| Exhibit::of_crash(&known.package, trace)));
        if let Purpose::Mutant { seed, pivot, detour_len } = test.purpose {
            let mutant = Mutant { trace, pivot, detour_len };
            lesson.mutants_run =
                u64::from(trace.outcome != crate::Outcome::Interrupted || trace.steps.len() > pivot + detour_len);
            lesson
                .exhibits
                .extend(known.seeds.get(seed).and_then(|seed| judge(&known.package, &known.settings, seed, &mutant)));
            return lesson;
        }
        known.model.learn(trace);
        known.weights.learn(trace);
        lesson.knowledge_grew = true;
        if let Some(seed) = traces.get(1).map(|again| Seed::new(trace, again)).filter(|seed| seed.len() > 0) {
            known.seeds.push(seed);
            lesson.is_seed = true;
        }
        lesson
    }
}

impl Known {
    /// The campaign's random seed, made distinct for one use.
    pub(crate) fn random(&self, purpose: &str, number: u64) -> Key {
        Key(self.settings.random_seed).text(purpose).number(number)
    }

    pub(crate) fn exploration(&self, purpose: Purpose, number: u32, events: u64, twice: bool) -> Test {
        let exploration = Exploration {
            events: events as u32,
            random_seed: self.random(if twice { "seed" } else { "mining" }, number.into()).0,
            weights: self.weights.clone(),
            parameters: self.settings.parameters.clone(),
            twice,
        };
        Test { purpose, work: Work::Explore(Box::new(exploration)) }
    }
}

fn judge(package: &str, settings: &Settings, seed: &Seed, mutant: &Mutant) -> Option<Exhibit> {
    let finding =
        paper::judge(seed, mutant, settings.parameters.return_text_difference)?.finding(package, seed, mutant);
    Some(Exhibit { finding, seed: Some(seed.trace.clone()), mutant: mutant.trace.clone() })
}

/// Judges a recorded mutant against its seed.
pub fn check(recorded: &RecordedMutant, settings: &Settings) -> Vec<Exhibit> {
    let RecordedMutant { package, seed, mutant: trace, pivot, detour_len } = recorded;
    let (seed, mutant) =
        (Seed::recorded(seed, trace, *pivot), Mutant { trace, pivot: *pivot, detour_len: *detour_len });
    judge(package, settings, &seed, &mutant).into_iter().chain(Exhibit::of_crash(package, trace)).collect()
}
