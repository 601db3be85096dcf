//! Decides what becomes of each task that has come back, and has its traces judged.

use super::budget::Budget;
use super::encounters;
use crate::store::leases::device_key;
use crate::store::plans::{Kept, Plans};
use crate::store::tasks::{self, Fate};
use crate::store::{decode, history, opinions};
use crate::{Result, Store};
use engine::{Coverage, Finding, Lesson, Outcome, Purpose, Returned, SecondOpinion, Status, Test, Verdict, Work};
use proto::{Layouts, v1};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;
use tokio::task::block_in_place;
use uuid::Uuid;

/// A task that fails on this many tries may be what breaks the devices.
const MAX_FAULTS: i32 = 5;

/// A returned task, with all that it takes to judge it.
struct Case {
    task: tasks::Returned,
    purpose: Option<Purpose>,
    result: v1::TaskResult,
    /// The result of the task that its purpose refers to.
    earlier: v1::TaskResult,
    /// The finding that it plays again.
    finding: Option<Finding>,
}

/// The same in the engine's terms. The plan hears of a task that has failed too, or it would wait for it.
struct Hearing {
    task: tasks::Returned,
    returned: Option<Returned>,
    finding: Option<Finding>,
    fault: Option<String>,
}

#[derive(Default)]
pub(super) struct Absorbed {
    pub fates: Vec<(i64, Fate)>,
    /// The profile of each task that goes back to the queue.
    pub requeued: Vec<Vec<u8>>,
    pub lessons: Vec<Lesson>,
    pub rechecks: Vec<(String, Verdict)>,
    pub opinions: Vec<(String, SecondOpinion)>,
    pub warnings: BTreeSet<String>,
    /// The profiles that have finished a task.
    pub ran_on: BTreeSet<Vec<u8>>,
    /// The campaign's so far, with those of these tasks.
    pub encounters: v1::Encounters,
}

impl Absorbed {
    pub(super) async fn of(
        store: &Store,
        campaign: Uuid,
        returned: Vec<tasks::Returned>,
        encounters: v1::Encounters,
        plans: &mut Plans,
        budget: &mut Budget<'_>,
    ) -> Result<Absorbed> {
        let mut absorbed = Absorbed { encounters, ..Absorbed::default() };
        if returned.is_empty() {
            return Ok(absorbed);
        }
        let cases: Vec<Case> = block_in_place(|| returned.into_par_iter().map(Case::new).collect());
        let mut cases: Vec<Case> = cases.into_iter().filter(|case| !absorbed.retries(case, plans, budget)).collect();
        let mut db = store.connection().await?;
        let refers_to = |case: &Case| case.purpose.as_ref()?.refers_to();
        let mut earlier = tasks::results(&mut db, cases.iter().filter_map(refers_to).collect()).await?;
        for case in &mut cases {
            case.earlier = refers_to(case).and_then(|task| earlier.remove(&task)).unwrap_or_default();
            case.finding = match &case.purpose {
                Some(Purpose::Recheck { finding }) => Some(history::bug(&mut db, finding).await?),
                Some(Purpose::SecondOpinion { finding }) => opinions::awaited(&mut db, campaign, finding).await?,
                _ => None,
            };
        }
        drop(db);
        let traces = cases.iter().flat_map(|case| case.result.traces.iter().chain(&case.earlier.traces));
        let layouts = store.layouts(&Vec::from_iter(traces)).await?;
        block_in_place(|| {
            let mut by_profile = BTreeMap::<_, Vec<_>>::new();
            for hearing in cases.into_par_iter().map(|case| case.hearing(&layouts)).collect::<Vec<_>>() {
                by_profile.entry(hearing.task.profile.clone()).or_default().push(hearing);
            }
            for (profile, kept) in plans {
                let device = decode(profile).unwrap_or_default();
                absorbed.judge(by_profile.remove(profile).unwrap_or_default(), &device, kept, budget);
            }
        });
        Ok(absorbed)
    }

    /// Books what the task has spent, and says whether it goes back to the queue.
    fn retries(&mut self, Case { task, result, .. }: &Case, plans: &mut Plans, budget: &mut Budget) -> bool {
        let events = task.events as u64;
        self.warnings.extend(Some(&result.warning).filter(|it| !it.is_empty()).map(|it| crate::store::clean(it)));
        budget.stats.events += result.events_sent.min(events);
        budget.stats.device_ms = budget.stats.device_ms.saturating_add(result.took_ms);
        budget.promised = budget.promised.saturating_sub(events);
        let is_refused = !result.refusal.is_empty();
        let may_retry = is_refused || (!result.fault.is_empty() && task.faults + 1 < MAX_FAULTS);
        if may_retry && events <= budget.events_left() {
            budget.promised += events;
            self.fates.push((task.id, if is_refused { Fate::Refused } else { Fate::Retried(result.fault.clone()) }));
            self.requeued.push(task.profile.clone());
            return true;
        } else if let Some(kept) = plans.get_mut(&task.profile) {
            (kept.open, kept.promised) = (kept.open.saturating_sub(1), kept.promised.saturating_sub(events));
            kept.unsaved.progress = true;
        }
        false
    }

    fn judge(&mut self, mut hearings: Vec<Hearing>, device: &v1::Profile, kept: &mut Kept, budget: &mut Budget) {
        let (mut tests, mut places, first_lesson) = (Vec::new(), Vec::new(), self.lessons.len());
        for (place, hearing) in hearings.iter_mut().enumerate() {
            let Some(returned) = hearing.returned.take() else { continue };
            returned.traces.iter().for_each(|trace| encounters::count(&mut self.encounters, trace));
            match (&returned.test.purpose, hearing.finding.take()) {
                (Purpose::SecondOpinion { .. }, Some(finding)) => self.hear_opinion(finding, &returned, device),
                (Purpose::SecondOpinion { .. }, None) => {}
                (_, Some(finding)) => self.recheck(finding, returned, device, kept),
                (_, None) => _ = (tests.push(returned), places.push(place)),
            }
        }
        // What the engine cannot bear costs one task, and not every later step.
        let lessons = match survive(|| kept.plan.absorb(&tests)) {
            Some(lessons) => lessons.into_iter().map(Some).collect(),
            None => Vec::from_iter(tests.chunks(1).map(|one| survive(|| kept.plan.absorb(one))?.pop())),
        };
        for (place, lesson) in places.into_iter().zip(lessons) {
            let Some(lesson) = lesson else {
                hearings[place].fault = Some("its traces could not be judged".into());
                continue;
            };
            kept.unsaved.lessons += u32::from(lesson.knowledge_grew);
            kept.unsaved.coverage |= lesson.coverage_grew;
            kept.unsaved.seeds.extend(hearings[place].task.result.take().filter(|_| lesson.is_seed));
            budget.stats.mutants_run += lesson.mutants_run;
            self.lessons.push(lesson);
        }
        for exhibit in self.lessons[first_lesson..].iter_mut().flat_map(|lesson| &mut lesson.exhibits) {
            exhibit.finding.ran_on = Some(v1::RanOn::from(device).into());
        }
        for Hearing { task, fault, .. } in hearings {
            self.ran_on.extend(fault.is_none().then_some(task.profile));
            *if fault.is_some() { &mut budget.stats.tasks_failed } else { &mut budget.stats.tasks_done } += 1;
            self.fates.push((task.id, fault.map_or(Fate::Done, Fate::Failed)));
        }
        tests.into_par_iter().for_each(drop);
    }

    /// Only an emulator or phone can clear the app of what one of them has shown.
    fn recheck(&mut self, finding: Finding, returned: Returned, device: &v1::Profile, kept: &mut Kept) {
        let verdict = match verdict(&finding, &returned) {
            Verdict::Gone if device.is_jvm() && !opinions::is_from_jvm(&finding) => Verdict::Unplayable,
            verdict => verdict,
        };
        self.rechecks.push((finding.id.clone(), verdict));
        self.lessons.extend((verdict == Verdict::Shows).then(|| kept.plan.recognise(finding, returned.traces)));
    }

    /// A device whose time ran out has given none, and nor has one that played another test of the same finding.
    fn hear_opinion(&mut self, finding: Finding, returned: &Returned, device: &v1::Profile) {
        let is_whole = returned.traces.iter().all(|trace| trace.outcome != Outcome::Interrupted);
        if is_whole && returned.test.work == Work::Play(finding.scripts()) {
            let opinion =
                SecondOpinion { ran_on: v1::RanOn::from(device).into(), verdict: verdict(&finding, returned) };
            self.opinions.push((finding.id, opinion));
        }
    }

    pub(super) fn confirmed(&self) -> impl Iterator<Item = &Finding> {
        let findings = self.lessons.iter().flat_map(|it| &it.exhibits).map(|it| &it.finding);
        findings.filter(|it| it.status == Status::Confirmed)
    }
}

fn verdict(finding: &Finding, returned: &Returned) -> Verdict {
    survive(|| finding.verdict(&returned.traces)).unwrap_or(Verdict::Unplayable)
}

fn survive<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl Case {
    fn new(task: tasks::Returned) -> Case {
        // A worker that falls silent may have sent all of its task's events, so they count.
        let lost =
            |fault: &str| v1::TaskResult { fault: fault.into(), events_sent: task.events as u64, ..Default::default() };
        let result = match &task.result {
            Some(result) => decode(result).unwrap_or_else(|_| lost("its result was damaged")),
            None => lost("its worker fell silent"),
        };
        Case {
            purpose: serde_json::from_slice(&task.purpose).ok(),
            task,
            result,
            earlier: Default::default(),
            finding: None,
        }
    }

    fn hearing(self, layouts: &Layouts) -> Hearing {
        let Case { task, purpose, result, earlier, finding } = self;
        let work = decode::<v1::Work>(&task.work).ok().and_then(|work| work.with_weights(Default::default()).ok());
        let Some((purpose, work)) = purpose.zip(work) else {
            return Hearing { task, returned: None, finding, fault: Some("a later release has planned it".into()) };
        };
        let (took, fault) = (Duration::from_millis(result.took_ms), format!("{}{}", result.fault, result.refusal));
        let coverage = Coverage::read(&result.coverage).unwrap_or_default();
        let traces =
            if fault.is_empty() { result.decode_traces(layouts).map_err(|invalid| invalid.0) } else { Err(fault) };
        let fault = traces.as_ref().err().cloned();
        let returned = Returned {
            task: task.id,
            test: Test { purpose, work, avoid: None },
            traces: traces.unwrap_or_default(),
            earlier: earlier.decode_traces(layouts).unwrap_or_default(),
            device: device_key(task.worker, &task.serial),
            took,
            coverage,
        };
        Hearing { task, returned: Some(returned), finding, fault }
    }
}
