//! The part of taking in a test that changes nothing, and so can be done for many tests at once.

use super::inquiry::Inquiry;
use super::lore::Lore;
use super::oracles::{self, divergence};
use super::recheck::Charge;
use super::run::Run;
use super::violation::Violation;
use super::wording;
use crate::plan::{Known, Returned};
use crate::{Event, Exhibit, Key, Purpose};

/// A walk or a seed that is back, and what it teaches.
pub(super) struct Reading<'a> {
    returned: &'a Returned,
    pub run: Run<'a>,
    /// The walk that it is the seed of, and which of that one's steps are detours.
    walk: Option<(Run<'a>, &'a [bool])>,
    pub lore: Lore,
}

pub(super) struct Suspicion<'a> {
    pub charge: Charge,
    run: &'a Run<'a>,
    violation: Option<Violation<'a>>,
    detours: &'a [bool],
    device: Key,
}

impl<'a> Reading<'a> {
    pub(super) fn of(returned: &'a Returned, known: &Known) -> Option<Reading<'a>> {
        let Returned { test, traces, earlier, .. } = returned;
        let run = Run::of(traces.first().filter(|_| !matches!(test.purpose, Purpose::Inquiry { .. }))?);
        let mut lore = Lore::default();
        lore.learn(&run);
        traces
            .get(1)
            .or(earlier.first())
            .filter(|_| known.uses("restless"))
            .inspect(|other| lore.compare(run.trace, other));
        let walk = match &test.purpose {
            Purpose::SeedOf { detours, .. } => earlier.first().map(|walk| (Run::of(walk), &detours[..])),
            _ => None,
        };
        Some(Reading { returned, run, walk, lore })
    }

    pub(super) fn suspicions(&'a self, lore: &Lore, known: &Known) -> Vec<Suspicion<'a>> {
        let (run, device) = (&self.run, self.returned.device);
        let divergence = self.walk.iter().filter_map(|(mutant, detours)| {
            let violation = divergence::judge(mutant, detours, run, lore)?;
            Some(Suspicion {
                charge: Charge::Divergence(violation.cause()),
                run: mutant,
                violation: Some(violation),
                detours,
                device,
            })
        });
        let contradictions = oracles::inspect(run, lore, &known.settings.parameters.without).into_iter();
        let own = contradictions.map(|violation| (Charge::Contradiction(violation.cause()), Some(violation)));
        let own = own.chain(run.trace.crash_key().map(|cause| (Charge::Crash(cause), None)));
        divergence
            .chain(own.map(|(charge, violation)| Suspicion { charge, run, violation, detours: &[], device }))
            .collect()
    }

    /// A walk's seed, as far as its last step that changes something or shows what it changed, and which of the
    /// walk's steps are detours. `None` if there is nothing to compare.
    pub(super) fn seed(&self, lore: &Lore, known: &Known) -> Option<(Vec<Event>, Vec<bool>)> {
        let run = Some(&self.run)
            .filter(|_| self.returned.test.purpose == Purpose::Walk && known.uses(divergence::ORACLE.name))?;
        let detours = run.detours(lore);
        let first = detours.iter().position(|&is_detour| is_detour)?;
        let last = (first..run.len())
            .rfind(|&step| !detours[step] && !run.only_looks(step) && run.event(step).target.is_some())?;
        let seed = (0..run.len().min(last + 2)).filter(|&step| !detours[step]).map(|step| run.event(step).clone());
        Some((seed.collect(), detours))
    }
}

impl Suspicion<'_> {
    pub(super) fn inquiry(&self) -> Inquiry {
        Inquiry::new(self.charge, self.run, self.violation.as_ref(), self.detours, self.device)
    }

    pub(super) fn exhibit(&self, package: &str) -> Option<Exhibit> {
        match &self.violation {
            Some(violation) => Some(wording::exhibit(package, violation, self.run, None)),
            None => Exhibit::of_crash(package, self.run.trace),
        }
    }
}
