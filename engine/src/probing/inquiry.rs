//! One suspicion, from the first sight of it to a verdict: run it again, shrink it, and confirm it beside its controls.

use super::content::{self, Change};
use super::lore::Lore;
use super::oracles::DEAD_CONTROL;
use super::recheck::{Charge, Recheck};
use super::run::Run;
use super::shrink::{self, Case, Step};
use super::trigger::Trigger;
use super::violation::Violation;
use super::{flow, wording};
use crate::plan::Known;
use crate::{Event, Exhibit, Key, Outcome, Status, Trace};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A dead control is tried with this many different steps left out, to find the detour that kills it.
const MAX_CONTROLS: usize = 8;
/// A cut that holds also shows that it was no fluke, which saves a run.
const CUTS_ON_TRUST: u32 = 2;

#[derive(Serialize, Deserialize)]
pub(super) struct Inquiry {
    pub charge: Charge,
    /// The device that first showed it.
    pub origin: Key,
    pub is_out: bool,
    is_dead_control: bool,
    /// How many of the last steps would move a counter again, if the oracle has taken one for a bug.
    blamed: usize,
    /// How many more cuts may fail before it is run whole. None once it has shown a second time.
    trust: Option<u32>,
    /// As of the last run that showed it.
    #[serde(default)]
    trigger: Option<Trigger>,
    case: Case,
    stage: Stage,
}

#[derive(Clone, Serialize, Deserialize)]
enum Stage {
    Repeat,
    Shrink(Range<usize>),
    Confirm,
}

pub(super) enum Finish {
    Confirmed(Box<Exhibit>, Trigger),
    Refuted(&'static str),
    /// A limit of the device cut short a run that the verdict needs.
    Unplayable,
}

impl Inquiry {
    pub(super) fn new(
        charge: Charge,
        run: &Run,
        violation: Option<&Violation>,
        detours: &[bool],
        origin: Key,
    ) -> Inquiry {
        let blamed = violation.map_or(run.len().saturating_sub(1)..run.len(), |it| it.complaint.steps.clone());
        let is_dead_control = violation.is_some_and(|it| it.oracle.name == DEAD_CONTROL.name);
        let (blamed, case) = (violation.map_or(0, steps_to_repeat), Case::new(run, blamed, detours));
        Inquiry {
            charge,
            origin,
            is_out: false,
            is_dead_control,
            blamed,
            trust: Some(CUTS_ON_TRUST),
            trigger: None,
            stage: case.next_cut().map_or(Stage::Confirm, Stage::Shrink),
            case,
        }
    }

    pub(super) fn is_confirming(&self) -> bool {
        matches!(self.stage, Stage::Confirm)
    }

    pub(super) fn is_shrinking(&self) -> bool {
        matches!(self.stage, Stage::Shrink(_))
    }

    /// What it comes of, once it is shrunk.
    pub(super) fn trigger(&self) -> Option<&Trigger> {
        self.trigger.as_ref().filter(|_| self.is_confirming())
    }

    /// About how many events it takes to confirm it as it is.
    pub(super) fn cost_of_verdict(&self) -> u64 {
        4 * self.case.steps.len() as u64
    }

    /// A budget that is nearly spent is better used on a verdict than on a shorter test.
    pub(super) fn stop_shrinking(&mut self) {
        if self.is_shrinking() {
            self.stage = Stage::Confirm;
        }
    }

    /// The mutant comes first, then its seed where one is needed, then the controls.
    pub(super) fn scripts(&self) -> Vec<Vec<Event>> {
        let pair = |steps: &[Step]| {
            let seed = matches!(self.charge, Charge::Divergence(_)).then(|| shrink::seed(steps));
            [shrink::mutant(steps)].into_iter().chain(seed).collect::<Vec<_>>()
        };
        let steps = &self.case.steps;
        match &self.stage {
            Stage::Repeat => pair(steps),
            Stage::Shrink(cut) => pair(&self.case.without(cut)),
            Stage::Confirm => {
                let mut scripts = [pair(steps), pair(steps)].concat();
                // The second run takes the blamed steps once more: a counter moves again, and a stale label does not.
                if matches!(self.charge, Charge::Contradiction(_)) {
                    scripts[1].extend(shrink::mutant(&steps[steps.len().saturating_sub(self.blamed)..]));
                }
                scripts.extend(self.control_cuts().map(|cut| shrink::mutant(&self.case.without(&cut))));
                scripts
            }
        }
    }

    /// What might be left out for a dead control to work: short runs of steps first, and late ones before early.
    fn control_cuts(&self) -> impl Iterator<Item = Range<usize>> {
        let last = if self.is_dead_control { self.case.steps.len().saturating_sub(1) } else { 0 };
        (1..=last)
            .flat_map(move |length| (0..=last - length).rev().map(move |start| start..start + length))
            .take(MAX_CONTROLS)
    }

    /// `None` while there is more to run.
    pub(super) fn absorb(&mut self, traces: &[Trace], lore: &mut Lore, known: &Known) -> Option<Finish> {
        let runs: Vec<Run> = traces.iter().map(Run::of).collect();
        let is_limited = traces.iter().any(|trace| trace.outcome == Outcome::Limited);
        let steps = match &self.stage {
            Stage::Shrink(cut) => self.case.without(cut),
            Stage::Repeat => self.case.steps.clone(),
            Stage::Confirm if is_limited => return Some(Finish::Unplayable),
            Stage::Confirm => return Some(self.confirm(&runs, lore, known).unwrap_or_else(Finish::Refuted)),
        };
        let violation = self.violation(&runs, &steps, lore, known);
        let crash = traces.first().filter(|trace| self.charge.is_the_crash_of(trace)).map(|trace| trace.steps.len());
        let shown_at = violation.as_ref().map(|it| it.at).or(crash);
        self.trust = self.trust.filter(|_| shown_at.is_none()).map(|cuts| cuts.saturating_sub(1));
        match (self.stage.clone(), shown_at) {
            (Stage::Shrink(cut), None) => self.case.cut_failed(&cut),
            (Stage::Shrink(cut), Some(at)) => self.case.cut_held(&cut, &runs[0], at),
            (_, Some(at)) => self.case.cut_held(&(0..0), &runs[0], at),
            (_, None) if is_limited => return Some(Finish::Unplayable),
            (_, None) => return Some(Finish::Refuted("it did not show when it was run again")),
        }
        if let Some(violation) = &violation {
            (self.blamed, self.trigger) =
                (steps_to_repeat(violation), Some(Trigger::of(&runs[0], violation.at, Some(violation))));
        }
        self.stage = match self.trust {
            Some(0) => Stage::Repeat,
            _ => self.case.next_cut().map_or(Stage::Confirm, Stage::Shrink),
        };
        None
    }

    fn violation<'a>(&self, runs: &[Run<'a>], steps: &[Step], lore: &Lore, known: &Known) -> Option<Violation<'a>> {
        let detours: Vec<bool> = steps.iter().map(|step| step.is_detour).collect();
        self.charge.violation(runs.first()?, &detours, runs.get(1), lore, &known.settings.parameters.without)
    }

    fn confirm(&self, runs: &[Run], lore: &mut Lore, known: &Known) -> Result<Finish, &'static str> {
        const FLAKY: &str = "it does not show every time";
        let width = if matches!(self.charge, Charge::Divergence(_)) { 2 } else { 1 };
        let (first, second) = (runs.get(..width).ok_or(FLAKY)?, runs.get(width..2 * width).ok_or(FLAKY)?);
        let mutant = &first[0];
        let (mut exhibit, violation) = if let Charge::Crash(_) = self.charge {
            let both_crash = [mutant, &second[0]].iter().all(|run| self.charge.is_the_crash_of(run.trace));
            (Exhibit::of_crash(&known.package, mutant.trace).filter(|_| both_crash).ok_or(FLAKY)?, None)
        } else {
            if known.uses("restless") {
                first.iter().zip(second).for_each(|(a, b)| lore.compare(a.trace, b.trace));
            }
            let judge = |runs| {
                self.violation(runs, &self.case.steps, lore, known)
                    .ok_or("it changes by itself, or does not show every time")
            };
            let (violation, again) = (judge(first)?, judge(second)?);
            if known.uses("controls") && changes_each_time(&again, &second[0], lore) {
                return Err("it changes each time those steps are taken, like a counter");
            }
            let beside = match first.get(1) {
                Some(seed) => Some((seed.trace, self.detour().ok_or("it takes more than one detour")?)),
                None if self.is_dead_control && known.uses("controls") => {
                    Some(self.live_control(mutant, &runs[2..]).ok_or("no shorter test makes the control work")?)
                }
                None => None,
            };
            (wording::exhibit(&known.package, &violation, mutant, beside), Some(violation))
        };
        let trigger = Trigger::of(mutant, self.case.steps.len(), violation.as_ref());
        exhibit.finding.flow = flow::write(&exhibit, violation.as_ref(), lore, known);
        exhibit.finding.status = Status::Confirmed;
        exhibit.finding.recheck =
            Some(Recheck { charge: self.charge, lore: lore.for_trace(mutant.trace), trigger: trigger.clone() });
        Ok(Finish::Confirmed(Box::new(exhibit), trigger))
    }

    fn detour(&self) -> Option<Range<usize>> {
        let steps = &self.case.steps;
        let detour = steps.iter().position(|step| step.is_detour)?..steps.iter().rposition(|step| step.is_detour)? + 1;
        steps[detour.clone()].iter().all(|step| step.is_detour).then_some(detour)
    }

    /// A control in which the last step has an effect, on a screen that looks as in the mutant.
    fn live_control<'a>(&self, mutant: &Run, controls: &[Run<'a>]) -> Option<(&'a Trace, Range<usize>)> {
        let dead_on = mutant.layout(self.case.steps.len() - 1);
        let works = |(control, cut): &(&Run, Range<usize>)| {
            let Some(last) = control.len().checked_sub(1).filter(|last| last + 1 + cut.len() == self.case.steps.len())
            else {
                return false;
            };
            let looks_alike = content::changes(control.layout(last), dead_on).iter().all(|it| it.is_of_a_plain_label());
            looks_alike && !control.is_as_before(last, last + 1)
        };
        controls.iter().zip(self.control_cuts()).find(works).map(|(control, cut)| (control.trace, cut))
    }
}

fn steps_to_repeat(Violation { oracle, complaint, .. }: &Violation) -> usize {
    let may_be_a_counter = oracle.is_about_a_detour && complaint.changes.iter().any(Change::is_rewording);
    if may_be_a_counter { complaint.steps.len() } else { 0 }
}

/// Whether the labels that were complained of changed once more when the blamed steps were repeated.
fn changes_each_time(violation: &Violation, run: &Run, lore: &Lore) -> bool {
    let later = lore.changes(violation.complaint.actual, run.layout(run.len()));
    let changes_again =
        |change: &Change| change.is_rewording() && later.iter().any(|it| it.old == change.new && it.is_rewording());
    violation.oracle.is_about_a_detour
        && run.len() > violation.at
        && violation.complaint.changes.iter().all(changes_again)
}
