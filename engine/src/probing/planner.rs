//! What the default strategy runs next: inquiries first, then the seeds of walks that are back, then new walks.

use super::inquiry::{Finish, Inquiry};
use super::lore::Lore;
use super::oracles::{self, divergence};
use super::recheck::Charge;
use super::run::Run;
use super::trigger::Trigger;
use super::violation::Violation;
use super::wording;
use crate::plan::{Known, Lesson, Returned};
use crate::{Event, Exhibit, Finding, Key, Next, Outcome, Purpose, Supply, Test, Work};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, VecDeque};

/// A cause that was refuted may still be real when it is met in another way, but it is not tried for ever.
const MAX_INQUIRIES_PER_CAUSE: u32 = 5;
/// Past this share of the budget, shrinking stops.
const WRAPPING_UP: f64 = 0.93;
/// The first walks are played twice, to learn which labels change by themselves.
const REPEATED_WALKS: u32 = 3;
/// So many walks in a row that no device could start mean that none will.
const MAX_BARREN_WALKS: u32 = 12;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Progress {
    lore: Lore,
    walks: u32,
    barren_walks: u32,
    pub seeds_run: u64,
    /// Walks whose seed has yet to run: the walk's task, its seed, and which of its steps are detours.
    unpaired: VecDeque<(i64, Vec<Event>, Vec<bool>)>,
    inquiries: BTreeMap<Key, Inquiry>,
    causes: BTreeMap<Key, Standing>,
}

#[derive(Serialize, Deserialize)]
enum Standing {
    /// It has been inquired into so many times.
    Doubted(u32),
    Confirmed(Trigger),
    /// Another side of the finding with this cause.
    Merged(Key),
}

impl Progress {
    pub(crate) fn phase(&self) -> &'static str {
        if self.inquiries.is_empty() { "exploring" } else { "confirming" }
    }

    pub(crate) fn next(&mut self, known: &Known, supply: &Supply) -> Next {
        let events = |scripts: &[Vec<Event>]| scripts.iter().map(|script| script.len() as u64).sum::<u64>();
        // What the open inquiries need for a verdict is kept back from all else.
        let reserve: u64 = self.inquiries.values().map(Inquiry::cost_of_verdict).sum();
        for (&cause, inquiry) in self.inquiries.iter_mut().filter(|(_, inquiry)| !inquiry.is_out) {
            if supply.spent > WRAPPING_UP || supply.events_left < reserve + events(&inquiry.scripts()) {
                inquiry.stop_shrinking();
            }
            let scripts = inquiry.scripts();
            if events(&scripts) <= supply.events_left {
                inquiry.is_out = true;
                let avoid = Some(inquiry.origin).filter(|_| inquiry.is_confirming());
                return Next::Run(Test {
                    purpose: Purpose::Inquiry { cause, is_final: inquiry.is_confirming() },
                    work: Work::Play(scripts),
                    avoid,
                });
            }
        }
        // An inquiry is a chain of tests, so it needs its events for longer than a walk does.
        let spare = supply.events_left.saturating_sub(reserve * 5);
        if let Some((walk, seed, detours)) = self.unpaired.pop_front_if(|(_, seed, _)| seed.len() as u64 <= spare) {
            return Next::Run(Test {
                purpose: Purpose::SeedOf { walk, detours },
                work: Work::Play(vec![seed]),
                avoid: None,
            });
        }
        let longest = u64::from(known.settings.parameters.walk_events);
        let length =
            (supply.events_in_all.min(supply.events_per_device) / 4).clamp(2, longest.max(2)).min(longest).min(spare);
        if length < 2.min(longest) || self.barren_walks >= MAX_BARREN_WALKS {
            return Next::Done;
        }
        self.walks += 1;
        let twice = self.walks <= REPEATED_WALKS && length == longest && 2 * length <= spare;
        Next::Run(known.exploration(Purpose::Walk, self.walks, length, twice))
    }

    pub(crate) fn absorb(&mut self, known: &mut Known, returned: &Returned, lesson: &mut Lesson) {
        let Returned { test, traces, .. } = returned;
        if let Purpose::Inquiry { cause, .. } = test.purpose {
            return self.pursue(cause, returned, known, lesson);
        }
        let Some(trace) = traces.first() else {
            self.barren_walks += u32::from(test.purpose == Purpose::Walk);
            return;
        };
        let run = Run::of(trace);
        self.lore.learn(&run);
        let other = traces.get(1).or(returned.earlier.first());
        other.filter(|_| known.uses("restless")).into_iter().for_each(|other| self.lore.compare(trace, other));
        if let (Purpose::SeedOf { detours, .. }, Some(walk)) = (&test.purpose, returned.earlier.first()) {
            self.seeds_run += 1;
            let mutant = Run::of(walk);
            if let Some(violation) = divergence::judge(&mutant, detours, &run, &self.lore) {
                let exhibit = || wording::exhibit(&known.package, &violation, &mutant, None);
                self.suspect(
                    Inquiry::new(
                        Charge::Divergence(violation.cause()),
                        &mutant,
                        Some(&violation),
                        detours,
                        returned.device,
                    ),
                    exhibit,
                    known,
                    lesson,
                );
            }
        } else {
            known.model.learn(trace);
            super::count_pairs(trace, &mut known.weights.pairs);
            self.barren_walks = if trace.steps.is_empty() { self.barren_walks + 1 } else { 0 };
            (lesson.knowledge_grew, lesson.mutants_run) = (true, u64::from(!trace.steps.is_empty()));
            self.pair(returned.task, &run, known);
        }
        self.inspect(&run, returned.device, known, lesson);
    }

    pub(crate) fn recognise(&mut self, finding: &Finding) {
        if let Some(recheck) = &finding.recheck {
            self.inquiries.remove(&recheck.charge.cause());
            self.causes.insert(recheck.charge.cause(), Standing::Confirmed(recheck.trigger.clone()));
        }
    }

    /// Queues a walk's seed, as far as its last step that changes something or shows what it changed.
    fn pair(&mut self, walk: i64, run: &Run, known: &Known) {
        let detours = run.detours(&self.lore);
        let Some(first) =
            detours.iter().position(|&is_detour| is_detour).filter(|_| known.uses(divergence::ORACLE.name))
        else {
            return;
        };
        if let Some(last) = (first..run.len())
            .rfind(|&step| !detours[step] && !run.only_looks(step) && run.event(step).target.is_some())
        {
            let seed = (0..run.len().min(last + 2)).filter(|&step| !detours[step]).map(|step| run.event(step).clone());
            self.unpaired.push_back((walk, seed.collect(), detours));
        }
    }

    fn inspect(&mut self, run: &Run, device: Key, known: &Known, lesson: &mut Lesson) {
        let violations: Vec<Violation> = oracles::inspect(run, &self.lore, &known.settings.parameters.without);
        for violation in &violations {
            let inquiry = Inquiry::new(Charge::Contradiction(violation.cause()), run, Some(violation), &[], device);
            self.suspect(inquiry, || wording::exhibit(&known.package, violation, run, None), known, lesson);
        }
        if let Some((cause, exhibit)) = run.trace.crash_key().zip(Exhibit::of_crash(&known.package, run.trace)) {
            self.suspect(Inquiry::new(Charge::Crash(cause), run, None, &[], device), || exhibit, known, lesson);
        }
    }

    fn suspect(&mut self, inquiry: Inquiry, exhibit: impl FnOnce() -> Exhibit, known: &Known, lesson: &mut Lesson) {
        let cause = inquiry.charge.cause();
        match self.causes.entry(cause).or_insert(Standing::Doubted(0)) {
            Standing::Doubted(tries) if *tries < MAX_INQUIRIES_PER_CAUSE && !self.inquiries.contains_key(&cause) => {
                *tries += 1;
                self.inquiries.insert(cause, inquiry);
                let mut exhibit = exhibit();
                exhibit.finding.reason = "the campaign ended before it was confirmed".into();
                lesson.exhibits.push(exhibit);
            }
            Standing::Merged(other) => lesson.sightings.push(Finding::id_of(&known.package, *other)),
            _ => lesson.sightings.push(Finding::id_of(&known.package, cause)),
        }
    }

    fn pursue(&mut self, cause: Key, returned: &Returned, known: &Known, lesson: &mut Lesson) {
        let Some(inquiry) = self.inquiries.get_mut(&cause) else { return };
        inquiry.is_out = false;
        // The time ran out, which says nothing against it.
        if returned.traces.iter().any(|trace| trace.outcome == Outcome::Interrupted) {
            return;
        }
        let Some(finish) = inquiry.absorb(&returned.traces, &mut self.lore, known) else { return };
        let is_crash = matches!(inquiry.charge, Charge::Crash(_));
        self.inquiries.remove(&cause);
        let id = Finding::id_of(&known.package, cause);
        match finish {
            Finish::Refuted(reason) => lesson.doubts.push((id, reason)),
            Finish::Confirmed(exhibit, trigger) => {
                let shares_it = |standing: &Standing| matches!(standing, Standing::Confirmed(earlier) if earlier.is_shared_with(&trigger));
                let same = self.causes.iter().find(|(_, standing)| shares_it(standing)).map(|(other, _)| *other);
                if let Some(other) = same.filter(|_| !is_crash && known.uses("merging")) {
                    lesson.merges.push((id, Finding::id_of(&known.package, other)));
                    self.causes.insert(cause, Standing::Merged(other));
                } else {
                    lesson
                        .exhibits
                        .push(Exhibit { finding: Finding { occurrences: 0, ..exhibit.finding }, ..*exhibit });
                    self.causes.insert(cause, Standing::Confirmed(trigger));
                }
            }
        }
    }
}
