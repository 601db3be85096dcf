//! One suspicion, from the first sight of it to a verdict: shrink it, and run it twice more beside its controls.

use super::guesses::guesses;
use super::shrink::{ShrinkStep, Shrinker, mutant_script, seed_script};
use crate::analysis::{Facts, Role, Run};
use crate::finding::{Reproduction, Signature, Trigger};
use crate::oracles::{Case, Control, Violation};
use crate::task::Parameters;
use crate::ui::{Event, Key, Outcome, Trace};
use std::ops::Range;

/// A cut that holds also shows that it was no fluke, which saves a run.
const CUTS_ON_TRUST: u32 = 4;
/// The last task costs about as much as this many runs of the test.
const RUNS_FOR_A_VERDICT: u64 = 4;

pub(crate) struct Confirmation {
    pub signature: Signature,
    /// The device that first showed it.
    pub origin: Key,
    pub is_out: bool,
    /// How many more cuts may fail before it is run whole. None once it has shown a second time.
    pub trust: Option<u32>,
    /// These two are as of the last run that showed it.
    pub trigger: Option<Trigger>,
    pub controls: Vec<Control>,
    pub test: Shrinker,
    pub stage: Stage,
}

#[derive(Clone)]
pub(crate) enum Stage {
    Guess,
    Repeat,
    Shrink(Range<usize>),
    Final,
}

pub(crate) enum Finish {
    Confirmed(Box<Reproduction>, Trigger),
    Refuted(&'static str),
    /// A limit of the device cut short a run that the verdict needs.
    Unplayable,
}

impl Stage {
    fn next_for(test: &Shrinker) -> Stage {
        if test.guesses.is_empty() { test.next_cut().map_or(Stage::Final, Stage::Shrink) } else { Stage::Guess }
    }
}

impl Confirmation {
    /// A crash has no violation.
    pub(crate) fn new(signature: Signature, violation: Option<&Violation>, case: &Case, origin: Key) -> Confirmation {
        let steps = case.mutant.len();
        let blamed = violation.map_or(steps.saturating_sub(1)..steps, |it| it.mismatch.steps.clone());
        let words = Vec::from_iter(violation.into_iter().flat_map(|it| it.mismatch.words()));
        let guesses = guesses(case.mutant, blamed.clone(), case.detours, &words);
        let lost = violation.and_then(|it| {
            let field = it.mismatch.lead().filter(|lead| lead.role == Role::Field)?.old?;
            Some(it.mismatch.expected[field].text.as_str())
        });
        let test = Shrinker { guesses, ..Shrinker::new(case.mutant, blamed, case.detours, lost) };
        Confirmation {
            signature,
            origin,
            is_out: false,
            trust: Some(CUTS_ON_TRUST),
            trigger: violation.map(|it| Trigger::of(case.mutant, it.mismatch.at(), Some(it))),
            controls: violation.map(|it| it.oracle.controls(&it.mismatch, case)).unwrap_or_default(),
            stage: Stage::next_for(&test),
            test,
        }
    }

    pub(crate) fn is_final(&self) -> bool {
        matches!(self.stage, Stage::Final)
    }

    /// What it comes of, once it is shrunk.
    pub(crate) fn trigger(&self) -> Option<&Trigger> {
        self.trigger.as_ref().filter(|_| self.is_final())
    }

    /// About how many events it takes to confirm it as it is.
    pub(crate) fn cost_of_verdict(&self) -> u64 {
        RUNS_FOR_A_VERDICT * self.test.steps.len() as u64
    }

    /// A budget that is nearly spent is better used on a verdict than on a shorter test.
    pub(crate) fn stop_shrinking(&mut self) {
        if let Stage::Guess | Stage::Shrink(_) = self.stage {
            self.stage = Stage::Final;
        }
    }

    /// The mutant comes first, then its seed where one is needed. The last task has both twice, and then the controls.
    pub(crate) fn scripts(&self) -> Vec<Vec<Event>> {
        let steps = self.steps();
        let mutant = mutant_script(&steps);
        let once = Vec::from_iter([mutant.clone()].into_iter().chain(self.needs_seed().then(|| seed_script(&steps))));
        if !self.is_final() {
            return once;
        }
        let mut scripts = [once.clone(), once].concat();
        for (control, index) in self.controls.iter().zip(self.control_indexes()) {
            match scripts.get_mut(index) {
                Some(second_run) => *second_run = control.script(&mutant),
                None => scripts.push(control.script(&mutant)),
            }
        }
        scripts
    }

    /// `None` while there is more to run.
    pub(crate) fn absorb(
        &mut self,
        traces: &[Trace],
        facts: &mut Facts,
        package: &str,
        parameters: &Parameters,
    ) -> Option<Finish> {
        let runs = Vec::from_iter(traces.iter().map(Run::of));
        let is_limited = traces.iter().any(|trace| trace.outcome == Outcome::Limited);
        if self.is_final() {
            let mut verdict = || self.conclude(&runs, facts, package, parameters).unwrap_or_else(Finish::Refuted);
            return Some(if is_limited { Finish::Unplayable } else { verdict() });
        }
        let detours = Vec::from_iter(self.steps().iter().map(|step| step.is_detour));
        let case = runs.first().map(|mutant| Case { mutant, seed: runs.get(1), detours: &detours, facts });
        let has_shown = case.is_some_and(|case| self.keep_if_shown(&case, parameters));
        self.trust = self.trust.filter(|_| !has_shown).map(|cuts| cuts.saturating_sub(1));
        match &self.stage {
            _ if has_shown => {}
            Stage::Guess => _ = self.test.guesses.drain(..1.min(self.test.guesses.len())),
            Stage::Shrink(cut) => self.test.cut_failed(cut),
            _ if is_limited => return Some(Finish::Unplayable),
            _ => return Some(Finish::Refuted("it did not show when it was run again")),
        }
        self.stage = match self.trust {
            Some(0) if self.test.guesses.is_empty() => Stage::Repeat,
            _ => Stage::next_for(&self.test),
        };
        None
    }

    /// Those of the test that is to run next.
    fn steps(&self) -> Vec<ShrinkStep> {
        match &self.stage {
            Stage::Guess => self.test.guessed(),
            Stage::Shrink(cut) => self.test.without(cut),
            Stage::Repeat | Stage::Final => self.test.steps.clone(),
        }
    }

    pub(super) fn needs_seed(&self) -> bool {
        matches!(self.signature, Signature::Divergence(_))
    }

    /// How many scripts one run of the test takes.
    pub(super) fn width(&self) -> usize {
        1 + usize::from(self.needs_seed())
    }

    /// Where each control is among the last task's scripts. A first one that begins with the whole test is its second run.
    pub(super) fn control_indexes(&self) -> impl Iterator<Item = usize> {
        let is_second_run = self.controls.first().is_some_and(|first| first.without.start >= self.test.steps.len());
        is_second_run.then_some(self.width()).into_iter().chain(2 * self.width()..)
    }

    /// If the case shows it, that becomes the test.
    fn keep_if_shown(&mut self, case: &Case, parameters: &Parameters) -> bool {
        let run = case.mutant;
        let violation = self.signature.violation(case, parameters);
        let crash = self.signature.is_the_crash_of(run.trace).then_some(run.len());
        let Some(at) = violation.as_ref().map(|it| it.mismatch.at()).or(crash) else { return false };
        self.test.held(self.steps(), run, at);
        if let Some(violation) = &violation {
            self.controls = violation.oracle.controls(&violation.mismatch, case);
            self.trigger = Some(Trigger::of(run, at, Some(violation)));
        }
        true
    }
}
