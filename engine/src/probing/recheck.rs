//! Judges a test's traces for one cause. An inquiry does so at each stage, and a finding keeps what it takes to do so
//! again on a later build.

use super::lore::Lore;
use super::oracles::{self, divergence};
use super::run::Run;
use super::trigger::Trigger;
use super::violation::Violation;
use super::wording;
use crate::{Event, Exhibit, Finding, Key, Outcome, RecordedMutant, Trace};
use serde::{Deserialize, Serialize};

/// What to look for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Charge {
    Crash(Key),
    /// It shows in the mutant alone.
    Contradiction(Key),
    /// It shows only beside the seed.
    Divergence(Key),
}

impl Charge {
    pub(super) fn cause(self) -> Key {
        let (Charge::Crash(cause) | Charge::Contradiction(cause) | Charge::Divergence(cause)) = self;
        cause
    }

    /// The violation, for a charge that is no crash.
    pub(super) fn violation<'a>(
        self,
        mutant: &Run<'a>,
        detours: &[bool],
        seed: Option<&Run<'a>>,
        lore: &Lore,
        without: &[String],
    ) -> Option<Violation<'a>> {
        let is_it = |violation: &Violation| violation.cause() == self.cause();
        match self {
            Charge::Crash(_) => None,
            Charge::Contradiction(_) => oracles::inspect(mutant, lore, without).into_iter().find(is_it),
            Charge::Divergence(_) => divergence::judge(mutant, detours, seed?, lore).filter(is_it),
        }
    }

    pub(super) fn is_the_crash_of(self, trace: &Trace) -> bool {
        trace.crash_key().map(Charge::Crash) == Some(self)
    }
}

/// How to tell whether a finding still shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recheck {
    pub(super) charge: Charge,
    pub(super) lore: Lore,
    pub(super) trigger: Trigger,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Shows,
    /// All of its steps were played, and it did not show.
    Gone,
    /// Its steps cannot be played, which is no proof of a fix.
    Unplayable,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Shows => "shows",
            Verdict::Gone => "gone",
            Verdict::Unplayable => "unplayable",
        }
    }
}

impl Finding {
    /// What to play to see it: the mutant and, if it is shown beside its seed, the seed. The paper runs that twice.
    pub fn scripts(&self) -> Vec<Vec<Event>> {
        let seed: Vec<Event> = self.seed.iter().take(self.span.1).cloned().collect();
        let pivot = self.pivot.min(seed.len());
        let mutant = [&seed[..pivot], &self.detour, &seed[pivot..]].concat();
        match self.recheck {
            Some(Recheck { charge: Charge::Crash(_) | Charge::Contradiction(_), .. })
                if self.oracle != oracles::DEAD_CONTROL.name =>
            {
                vec![mutant]
            }
            Some(_) => vec![mutant, seed],
            _ => vec![mutant, seed.clone(), seed],
        }
    }

    /// `traces` are those of `scripts`.
    pub fn verdict(&self, traces: &[Trace]) -> Verdict {
        let traces = &crate::limit::judged_traces(traces);
        let Some(trace) = traces.first() else { return Verdict::Unplayable };
        let (mutant, seed) = (Run::of(trace), traces.get(1).map(Run::of));
        let detours: Vec<bool> =
            (0..self.steps()).map(|step| (self.pivot..self.pivot + self.detour.len()).contains(&step)).collect();
        let shows = match &self.recheck {
            Some(Recheck { charge, lore, .. }) => {
                charge.is_the_crash_of(trace) || charge.violation(&mutant, &detours, seed.as_ref(), lore, &[]).is_some()
            }
            None => crate::paper::shows_again(self, traces),
        };
        // A step that lands on another view than it did has not been played.
        let is_played = |(trace, script): (&Trace, &Vec<Event>)| {
            let is_like = |(a, b): (&Event, &Event)| {
                a.target.as_ref().map(|it| it.row.first()) == b.target.as_ref().map(|it| it.row.first())
            };
            trace.outcome == Outcome::Finished && trace.events().zip(script).all(is_like)
        };
        let scripts = self.scripts();
        match shows {
            true => Verdict::Shows,
            false if traces.len() == scripts.len() && traces.iter().zip(&scripts).all(is_played) => Verdict::Gone,
            false => Verdict::Unplayable,
        }
    }
}

/// Judges a recorded mutant. The first thing that goes wrong is the finding; what follows from it is not.
pub(crate) fn check(recorded: &RecordedMutant, without: &[String]) -> Option<Exhibit> {
    let (mutant, seed, mut lore) = (Run::of(&recorded.mutant), Run::of(&recorded.seed), Lore::default());
    lore.compare(&recorded.seed, &recorded.mutant);
    [&seed, &mutant].into_iter().for_each(|run| lore.learn(run));
    let detour = recorded.pivot..recorded.pivot + recorded.detour_len;
    let detours: Vec<bool> = (0..mutant.len()).map(|step| detour.contains(&step)).collect();
    let violations =
        oracles::inspect(&mutant, &lore, without).into_iter().chain(divergence::judge(&mutant, &detours, &seed, &lore));
    let first = violations.filter(|violation| violation.at > recorded.pivot).min_by_key(|violation| violation.at)?;
    let seed = Some(&recorded.seed).filter(|_| first.oracle.name == divergence::ORACLE.name);
    Some(wording::exhibit(&recorded.package, &first, &mutant, seed.map(|seed| (seed, detour))))
}
