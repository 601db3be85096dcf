//! What the default strategy runs next: inquiries first, then the seeds of walks that are back, then new walks.

use super::inquiry::{Finish, Inquiry};
use super::judging::{Reading, Suspicion};
use super::lore::Lore;
use super::oracles::DEAD_CONTROL;
use super::recheck::Charge;
use super::trails::Trails;
use super::trigger::Trigger;
use crate::plan::{Known, Lesson, Returned, on_all_cores};
use crate::{Event, Exhibit, Finding, Key, Next, Outcome, Purpose, Supply, Test, Work};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, VecDeque};

/// A cause that was refuted may still be real when it is met in another way. It is tried again at these sightings.
const INQUIRED_AT: [u32; 5] = [1, 2, 4, 8, 16];
/// Past this share of the budget, shrinking stops.
const WRAPPING_UP: f64 = 0.93;
/// Most bugs show in a walk alone, at half the cost. So seeds lag this many walks behind, for this share of the budget.
const SEEDS_LAG: (usize, f64) = (30, 0.25);
/// So many walks in a row without a step that can be judged mean that none will have one.
const MAX_BARREN_WALKS: u32 = 12;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Progress {
    lore: Lore,
    walks: u32,
    barren_walks: u32,
    pub seeds_run: u64,
    pub trails: Trails,
    /// Walks whose seed has yet to run: the walk's task, its seed, and which of its steps are detours.
    unpaired: VecDeque<(i64, Vec<Event>, Vec<bool>)>,
    inquiries: BTreeMap<Key, Inquiry>,
    causes: BTreeMap<Key, Standing>,
}

#[derive(Serialize, Deserialize)]
enum Standing {
    /// It has been seen so many times while no inquiry into it was open.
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
        if !supply.is_wanted {
            return Next::Wait;
        }
        // An inquiry is a chain of tests, so it needs its events for longer than a walk does.
        let spare = supply.events_left.saturating_sub(reserve * 5);
        if let Some(flow) = known.seed_flow(Purpose::SeedFlow, self.trails.flows_sent, spare, false) {
            self.trails.flows_sent += 1;
            return Next::Run(flow);
        }
        let is_due = self.unpaired.len() > SEEDS_LAG.0 || supply.spent > SEEDS_LAG.1;
        if let Some((walk, seed, detours)) =
            self.unpaired.pop_front_if(|(_, seed, _)| is_due && seed.len() as u64 <= spare)
        {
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
        let trail = self.trails.next();
        // The first walk is short and played twice, to learn which labels change by themselves.
        let twice = self.walks == 1 && trail.is_empty() && length == longest;
        let length = match trail.len() as u64 {
            0 if twice => length.div_ceil(3),
            0 => length,
            steps => (steps + length / 2).min(spare),
        };
        Next::Run(known.exploration(Purpose::Walk, self.walks, length, twice, trail))
    }

    /// The oracles see each test in the light of what all of them have taught.
    pub(crate) fn absorb(&mut self, known: &Known, returned: &[Returned]) -> Vec<Lesson> {
        let readings = on_all_cores(returned, |returned| Reading::of(returned, known));
        readings.iter().flatten().for_each(|reading| self.lore.add(&reading.lore));
        let judged = on_all_cores(&readings, |reading| {
            reading
                .as_ref()
                .map(|it| (it.suspicions(&self.lore, known), it.seed(&self.lore, known)))
                .unwrap_or_default()
        });
        let learn =
            |((returned, reading), (suspicions, seed)): ((&Returned, &Option<Reading>), (Vec<_>, Option<_>))| {
                let mut lesson = Lesson::default();
                match returned.test.purpose {
                    Purpose::Inquiry { cause, .. } => self.pursue(cause, returned, known, &mut lesson),
                    Purpose::SeedOf { .. } => self.seeds_run += u64::from(reading.is_some()),
                    _ => {
                        let has_steps = reading.as_ref().is_some_and(|it| it.run.len() > 0);
                        self.barren_walks = if has_steps { 0 } else { self.barren_walks + 1 };
                        if let Some(flow) = reading.as_ref().filter(|_| returned.test.purpose == Purpose::SeedFlow) {
                            self.trails.add_flow(flow.run.trace);
                        }
                        lesson.mutants_run = has_steps.into();
                    }
                }
                self.unpaired.extend(seed.map(|(seed, detours)| (returned.task, seed, detours)));
                suspicions.iter().for_each(|suspicion| self.suspect(suspicion, known, &mut lesson));
                lesson
            };
        returned.iter().zip(&readings).zip(judged).map(learn).collect()
    }

    pub(crate) fn recognise(&mut self, finding: &Finding) {
        if let Some(recheck) = &finding.recheck {
            self.inquiries.remove(&recheck.charge.cause());
            self.causes.insert(recheck.charge.cause(), Standing::Confirmed(recheck.trigger.clone()));
        }
    }

    fn suspect(&mut self, suspicion: &Suspicion, known: &Known, lesson: &mut Lesson) {
        let cause = suspicion.charge.cause();
        let (standing, is_open) =
            (self.causes.entry(cause).or_insert(Standing::Doubted(0)), self.inquiries.contains_key(&cause));
        if let Standing::Doubted(sightings) = standing {
            *sightings = sightings.saturating_add((!is_open).into());
        }
        match standing {
            Standing::Doubted(sightings) if !is_open && INQUIRED_AT.contains(sightings) => {
                self.inquiries.insert(cause, suspicion.inquiry());
                let reason = "the campaign ended before it was confirmed".into();
                let exhibit = suspicion.exhibit(&known.package).filter(|it| is_shown_as_suspected(&it.finding));
                lesson.exhibits.extend(exhibit.map(|it| Exhibit { finding: Finding { reason, ..it.finding }, ..it }));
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
        let finish = inquiry.absorb(&returned.traces, &mut self.lore, known);
        // Another side of a confirmed finding needs no confirming of its own.
        let trigger = match &finish {
            Some(Finish::Confirmed(_, trigger)) => Some(trigger),
            Some(Finish::Refuted(_) | Finish::Unplayable) => None,
            None => inquiry.trigger(),
        };
        let trigger = trigger.filter(|_| !matches!(inquiry.charge, Charge::Crash(_)) && known.uses("merging"));
        let shares_it = |standing: &Standing| matches!(standing, Standing::Confirmed(earlier) if trigger.is_some_and(|it| earlier.is_shared_with(it)));
        let same = self.causes.iter().find(|(_, standing)| shares_it(standing)).map(|(other, _)| *other);
        let id = Finding::id_of(&known.package, cause);
        match (same, finish) {
            (None, None) => return,
            (Some(other), _) => {
                lesson.merges.push((id, Finding::id_of(&known.package, other)));
                self.causes.insert(cause, Standing::Merged(other));
            }
            (None, Some(Finish::Refuted(reason))) => lesson.doubts.push((id, reason)),
            (None, Some(Finish::Unplayable)) => {
                lesson.doubts.push((id, "it could not be played again: the app reached what the device cannot do"));
            }
            (None, Some(Finish::Confirmed(exhibit, trigger))) => {
                let occurrences = (!is_shown_as_suspected(&exhibit.finding)).into();
                lesson.exhibits.push(Exhibit { finding: Finding { occurrences, ..exhibit.finding }, ..*exhibit });
                self.causes.insert(cause, Standing::Confirmed(trigger));
            }
        }
        self.inquiries.remove(&cause);
    }
}

/// A tap that a device has lost looks just like a dead control, so one sight of that is no word against the app.
fn is_shown_as_suspected(finding: &Finding) -> bool {
    finding.oracle != DEAD_CONTROL.name
}
