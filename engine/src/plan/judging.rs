//! The part of taking in a test that changes nothing, and so can be done for many tests at once.

use crate::analysis::{Facts, Run};
use crate::confirm::Confirmation;
use crate::finding::{Reproduction, Signature};
use crate::oracles::{Blame, Case, Oracle, Violation, judge_alone, judge_beside_seed, oracles};
use crate::task::{Parameters, Purpose, Returned};
use crate::ui::{Event, Key};

/// A walk or a seed that is back, and what it teaches.
pub(super) struct Reading<'a> {
    returned: &'a Returned,
    pub run: Run<'a>,
    /// The walk that it is the seed of, and which of that one's steps are detours.
    walk: Option<(Run<'a>, &'a [bool])>,
    pub facts: Facts,
}

pub(super) struct Suspicion<'a> {
    pub signature: Signature,
    run: &'a Run<'a>,
    /// A crash has none.
    violation: Option<Violation>,
    detours: &'a [bool],
    device: Key,
}

/// A walk whose seed has yet to run.
pub(crate) struct Unpaired {
    pub task: i64,
    pub seed: Vec<Event>,
    /// Which of the walk's steps the seed lacks.
    pub detours: Vec<bool>,
}

impl<'a> Reading<'a> {
    pub(super) fn of(returned: &'a Returned, parameters: &Parameters) -> Option<Reading<'a>> {
        let Returned { test, traces, earlier, .. } = returned;
        let run = Run::of(traces.first().filter(|_| !matches!(test.purpose, Purpose::Confirmation { .. }))?);
        let mut facts = Facts::default();
        facts.learn(&run);
        if let Some(other) = traces.get(1).or(earlier.first()).filter(|_| parameters.uses("restless")) {
            facts.compare(run.trace, other);
        }
        let walk = match &test.purpose {
            Purpose::SeedOf { detours, .. } => earlier.first().map(|walk| (Run::of(walk), &detours[..])),
            _ => None,
        };
        Some(Reading { returned, run, walk, facts })
    }

    pub(super) fn suspicions(&'a self, facts: &Facts, parameters: &Parameters) -> Vec<Suspicion<'a>> {
        let device = self.returned.device;
        let suspicion = |run, detours, violation: Violation| Suspicion {
            signature: violation.signature(),
            run,
            violation: Some(violation),
            detours,
            device,
        };
        let mut suspicions = Vec::new();
        if let Some((walk, detours)) = &self.walk {
            let case = Case { mutant: walk, seed: Some(&self.run), detours, facts };
            suspicions.extend(judge_beside_seed(&case, parameters).into_iter().map(|it| suspicion(walk, detours, it)));
        }
        let own = judge_alone(&Case::alone(&self.run, facts), parameters);
        suspicions.extend(own.into_iter().map(|it| suspicion(&self.run, &[], it)));
        let crash = self.run.trace.crash_key().map(Signature::Crash);
        suspicions.extend(crash.map(|signature| Suspicion {
            signature,
            run: &self.run,
            violation: None,
            detours: &[],
            device,
        }));
        suspicions
    }

    /// A walk's seed goes as far as its last step that changes something or shows what it changed.
    /// `None` if there is nothing to compare.
    pub(super) fn unpaired(&self, facts: &Facts, parameters: &Parameters) -> Option<Unpaired> {
        let wants_seed =
            |oracle: &dyn Oracle| oracle.blames() == Blame::ActAfterDetour && parameters.uses(oracle.name());
        let run =
            Some(&self.run).filter(|_| self.returned.test.purpose == Purpose::Walk && oracles().any(wants_seed))?;
        let detours = run.detours(facts);
        let first = detours.iter().position(|&is_detour| is_detour)?;
        let last = (first..run.len())
            .rfind(|&step| !detours[step] && !run.only_looks(step) && run.event(step).target.is_some())?;
        let seed = (0..run.len().min(last + 2)).filter(|&step| !detours[step]).map(|step| run.event(step).clone());
        Some(Unpaired { task: self.returned.task, seed: seed.collect(), detours })
    }
}

impl Suspicion<'_> {
    pub(super) fn confirmation(&self, facts: &Facts) -> Confirmation {
        let case = Case { detours: self.detours, ..Case::alone(self.run, facts) };
        Confirmation::new(self.signature, self.violation.as_ref(), &case, self.device)
    }

    /// `None` if it is not worth a report until it is confirmed.
    pub(super) fn reproduction(&self, facts: &Facts, package: &str) -> Option<Reproduction> {
        let Some(violation) = &self.violation else { return Reproduction::of_crash(package, self.run.trace) };
        let case = Case::alone(self.run, facts);
        violation.oracle.is_credible_at_first_sight().then(|| violation.reproduction(&case, package))
    }
}
