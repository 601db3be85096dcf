//! A campaign's work on one kind of device: it hands out tests, and takes back their traces.
//!
//! Invariant: model, weights, coverage, the seeds' traces and `Progress` are all of a plan, so any coordinator can carry it on.

use crate::{
    Coverage, Event, Exhibit, Exploration, Finding, Key, Model, Parameters, RecordedMutant, Seed, Settings, Strategy,
    Trace, Weights, limit, paper, probing,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

pub struct Plan {
    known: Known,
    progress: Progress,
}

pub(crate) struct Known {
    pub package: String,
    pub settings: Settings,
    pub model: Model,
    pub weights: Arc<Weights>,
    pub seeds: Vec<Seed>,
    pub coverage: Coverage,
}

/// How far the plan has come. Only the part of its strategy is used.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    paper: paper::Progress,
    probing: probing::Progress,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub purpose: Purpose,
    pub work: Work,
    /// A device that should not run it, where there is another.
    pub avoid: Option<Key>,
}

/// Why a test is run. Workers are not told.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Purpose {
    Mining,
    Seed,
    Mutant {
        seed: usize,
        pivot: usize,
        detour_len: usize,
    },
    Walk,
    SeedFlow,
    /// The walk of that task, without these of its steps.
    SeedOf {
        walk: i64,
        detours: Vec<bool>,
    },
    Inquiry {
        cause: Key,
        is_final: bool,
    },
    /// A finding of an earlier campaign.
    Recheck {
        finding: String,
    },
    /// A finding that this campaign has confirmed on another kind of device.
    SecondOpinion {
        finding: String,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Work {
    Explore(Box<Exploration>),
    /// Each list of events from a fresh app, all on one device.
    Play(Vec<Vec<Event>>),
    /// A seed flow of the guide, for at most so many events. `twice`: its events are then played again.
    Flow {
        number: u32,
        events: u32,
        twice: bool,
    },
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
    /// Whether the devices need more tests. An urgent one is given even if not.
    pub is_wanted: bool,
    /// The share of the budget that is spent, or promised to tests that are out.
    pub spent: f64,
    /// No test may have more events than this.
    pub events_left: u64,
    /// How many events the whole budget is likely to buy, and how many on one device.
    pub events_in_all: u64,
    pub events_per_device: u64,
}

/// A test that is back. Each comes back once; one that no device could finish has no traces.
#[derive(Clone)]
pub struct Returned {
    pub task: i64,
    pub test: Test,
    pub traces: Vec<Trace>,
    /// The traces of the task that its purpose refers to.
    pub earlier: Vec<Trace>,
    pub device: Key,
    pub took: Duration,
    /// What its device had not sent before.
    pub coverage: Coverage,
}

/// What one test's traces came to. Findings are named by their ids.
#[derive(Default)]
pub struct Lesson {
    /// New findings, and better exhibits of known ones.
    pub exhibits: Vec<Exhibit>,
    /// Findings that were met again.
    pub sightings: Vec<String>,
    /// Findings that stay suspected, and why.
    pub doubts: Vec<(String, &'static str)>,
    /// Findings that turned out to be another.
    pub merges: Vec<(String, String)>,
    pub knowledge_grew: bool,
    pub coverage_grew: bool,
    /// The traces became the next seed.
    pub is_seed: bool,
    pub mutants_run: u64,
}

impl Purpose {
    /// The task whose traces it takes to judge this one's.
    pub fn refers_to(&self) -> Option<i64> {
        if let Purpose::SeedOf { walk, .. } = self { Some(*walk) } else { None }
    }

    /// Whether other tests wait for this one's result.
    pub fn is_urgent(&self) -> bool {
        matches!(self, Purpose::Inquiry { .. } | Purpose::Recheck { .. } | Purpose::SecondOpinion { .. })
    }

    /// Screenshots are slow, so only a test that a report may show takes them.
    pub fn wants_screenshots(&self) -> bool {
        matches!(
            self,
            Purpose::Seed | Purpose::Mutant { .. } | Purpose::Inquiry { is_final: true, .. } | Purpose::Recheck { .. }
        )
    }

    /// A verdict waits longer for each screen, so that slow content is not taken for lost.
    pub fn wants_patience(&self) -> bool {
        matches!(
            self,
            Purpose::Inquiry { is_final: true, .. } | Purpose::Recheck { .. } | Purpose::SecondOpinion { .. }
        )
    }
}

impl Work {
    /// The most events that it sends.
    pub fn events(&self) -> u64 {
        match self {
            Work::Explore(exploration) => u64::from(exploration.events) << u8::from(exploration.twice),
            Work::Flow { events, twice, .. } => u64::from(*events) << u8::from(*twice),
            Work::Play(scripts) => scripts.iter().map(|events| events.len() as u64).sum(),
        }
    }
}

impl Returned {
    /// The trace that teaches the model. A script only goes where another test has been.
    fn explored(&self) -> Option<&Trace> {
        self.traces.first().filter(|_| !matches!(self.test.work, Work::Play(_)))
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
        model: Model,
        weights: Weights,
        seeds: Vec<Seed>,
        coverage: Coverage,
        progress: Progress,
    ) -> Plan {
        Plan { known: Known { package, settings, model, weights: Arc::new(weights), seeds, coverage }, progress }
    }

    pub fn fresh(package: String, settings: Settings) -> Plan {
        Plan::new(
            package,
            settings,
            Model::default(),
            Weights::default(),
            Vec::new(),
            Coverage::default(),
            Progress::default(),
        )
    }

    pub fn model(&self) -> &Model {
        &self.known.model
    }

    pub fn weights(&self) -> &Weights {
        &self.known.weights
    }

    pub fn coverage(&self) -> &Coverage {
        &self.known.coverage
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn phase(&self) -> &'static str {
        match self.known.settings.strategy {
            Strategy::Default => self.progress.probing.phase(),
            Strategy::Paper => self.progress.paper.phase(),
        }
    }

    pub fn states(&self) -> usize {
        self.known.model.states.len()
    }

    pub fn seeds(&self) -> usize {
        self.known.seeds.len() + self.progress.probing.seeds_run as usize
    }

    pub fn next(&mut self, supply: &Supply) -> Next {
        match self.known.settings.strategy {
            Strategy::Default => self.progress.probing.next(&self.known, supply),
            Strategy::Paper if supply.is_wanted => self.progress.paper.next(&self.known, supply),
            Strategy::Paper => Next::Wait,
        }
    }

    /// Takes up a finding of an earlier campaign that these traces show again, so that it is not inquired into anew.
    pub fn recognise(&mut self, finding: Finding, traces: Vec<Trace>) -> Lesson {
        let mut traces = traces.into_iter();
        let (mutant, seed) = (traces.next().unwrap_or_default(), traces.next());
        self.progress.probing.recognise(&finding);
        let exhibit = Exhibit { finding: Finding { occurrences: 1, ..finding }, seed, mutant };
        Lesson { exhibits: vec![exhibit], ..Lesson::default() }
    }

    /// Gives a lesson for each test. The oracles run on all cores, and their verdicts do not depend on how many.
    pub fn absorb(&mut self, returned: &[Returned]) -> Vec<Lesson> {
        let judged = limit::judged_tests(returned);
        let mut lessons = match self.known.settings.strategy {
            Strategy::Default => self.progress.probing.absorb(&self.known, &judged),
            Strategy::Paper => self.progress.paper.absorb(&mut self.known, &judged),
        };
        // What lies past a limit is not judged, but it is still the way to other pages.
        self.known.learn(&Vec::from_iter(returned.iter().filter_map(Returned::explored)));
        for (returned, lesson) in returned.iter().zip(&mut lessons) {
            lesson.knowledge_grew = returned.explored().is_some();
            lesson.coverage_grew = !self.known.coverage.merge(&returned.coverage).is_empty();
            if lesson.coverage_grew && returned.test.purpose == Purpose::Walk {
                returned.traces.first().into_iter().for_each(|trace| self.progress.probing.trails.add_lead(trace));
            }
        }
        lessons
    }
}

/// Maps in order. One item is not worth waking another thread.
pub(crate) fn on_all_cores<'a, A: Sync, B: Send>(items: &'a [A], work: impl Fn(&'a A) -> B + Send + Sync) -> Vec<B> {
    use rayon::prelude::*;
    if items.len() > 1 { items.par_iter().map(work).collect() } else { items.iter().map(work).collect() }
}

impl Known {
    fn learn(&mut self, traces: &[&Trace]) {
        traces.iter().for_each(|trace| self.model.learn(trace));
        match self.settings.strategy {
            Strategy::Default => {
                for pairs in on_all_cores(traces, |trace| probing::pairs_of(trace)) {
                    probing::count(&pairs, &mut Arc::make_mut(&mut self.weights).pairs);
                }
            }
            Strategy::Paper => traces.iter().for_each(|trace| Arc::make_mut(&mut self.weights).learn(trace)),
        }
    }

    /// The campaign's random seed, made distinct for one use.
    pub(crate) fn random(&self, purpose: &str, number: u64) -> Key {
        Key(self.settings.random_seed).text(purpose).number(number)
    }

    /// Whether an oracle or filter is switched on.
    pub(crate) fn uses(&self, name: &str) -> bool {
        !self.settings.parameters.without.iter().any(|off| off == name)
    }

    /// `None` past the last one, or if it cannot be paid for.
    pub(crate) fn seed_flow(&self, purpose: Purpose, number: u32, events_left: u64, twice: bool) -> Option<Test> {
        let events =
            u64::from(*self.settings.flows.seed_events.get(number as usize)?).max(1).min(events_left / 2) as u32;
        (events > 0).then_some(Test { purpose, work: Work::Flow { number, events, twice }, avoid: None })
    }

    pub(crate) fn exploration(
        &self,
        purpose: Purpose,
        number: u32,
        events: u64,
        twice: bool,
        trail: Vec<Event>,
    ) -> Test {
        let exploration = Exploration {
            trail,
            strategy: self.settings.strategy,
            events: events as u32,
            random_seed: self.random(if twice { "seed" } else { "mining" }, number.into()).0,
            weights: self.weights.clone(),
            parameters: self.settings.parameters.clone(),
            twice,
        };
        Test { purpose, work: Work::Explore(Box::new(exploration)), avoid: None }
    }
}

/// Judges a recorded mutant against its seed.
pub fn check(recorded: &RecordedMutant, settings: &Settings) -> Vec<Exhibit> {
    let logic = match settings.strategy {
        Strategy::Default => probing::check(recorded, &settings.parameters.without),
        Strategy::Paper => paper::check(recorded, settings),
    };
    logic.into_iter().chain(Exhibit::of_crash(&recorded.package, &recorded.mutant)).collect()
}
