//! Decides what becomes of each task that has come back, and judges its traces.

use super::budget::Budget;
use crate::store::plans::{Growth, Plans};
use crate::store::tasks::{self, Fate};
use crate::store::{decode, findings, history};
use crate::{Result, Store};
use engine::{Finding, Key, Lesson, Plan, Purpose, Returned, Test, Verdict};
use proto::{Layouts, v1};
use sqlx::PgConnection;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;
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

#[derive(Default)]
struct Absorbed {
    fates: Vec<(i64, Fate)>,
    lessons: Vec<Lesson>,
    rechecks: Vec<(String, Verdict)>,
    growth: BTreeMap<Vec<u8>, Growth>,
}

/// Gives an entry for each plan that has changed.
pub(super) async fn absorb(
    store: &Store,
    db: &mut PgConnection,
    campaign: Uuid,
    returned: Vec<tasks::Returned>,
    plans: &mut Plans,
    budget: &mut Budget<'_>,
) -> Result<BTreeMap<Vec<u8>, Growth>> {
    let mut cases = Vec::new();
    for task in returned {
        cases.push(Case::load(db, task).await?);
    }
    let layouts = store.layouts(&Vec::from_iter(cases.iter().flat_map(Case::traces))).await?;
    let mut absorbed = Absorbed::default();
    tokio::task::block_in_place(|| cases.into_iter().for_each(|case| absorbed.add(case, &layouts, plans, budget)));
    tasks::settle(db, &absorbed.fates).await?;
    for lesson in &absorbed.lessons {
        findings::learn(db, campaign, lesson).await?;
    }
    for (id, verdict) in &absorbed.rechecks {
        history::note_recheck(db, campaign, id, *verdict).await?;
    }
    Ok(absorbed.growth)
}

impl Case {
    async fn load(db: &mut PgConnection, task: tasks::Returned) -> Result<Case> {
        // A worker that falls silent may have sent all of its task's events, so they count.
        let silent = || v1::TaskResult {
            fault: "its worker fell silent".into(),
            events_sent: task.events as u64,
            ..Default::default()
        };
        let result = task.result.as_deref().and_then(|result| decode(result).ok()).unwrap_or_else(silent);
        let mut case = Case {
            purpose: serde_json::from_slice(&task.purpose).ok(),
            task,
            result,
            earlier: Default::default(),
            finding: None,
        };
        if let Some(Purpose::Recheck { finding }) = &case.purpose {
            case.finding = Some(history::bug(db, finding).await?);
        } else if let Some(earlier) = case.purpose.as_ref().and_then(Purpose::refers_to) {
            case.earlier = tasks::result(db, earlier).await?;
        }
        Ok(case)
    }

    fn traces(&self) -> impl Iterator<Item = &v1::Trace> {
        self.result.traces.iter().chain(&self.earlier.traces)
    }
}

impl Absorbed {
    fn add(&mut self, case: Case, layouts: &Layouts, plans: &mut Plans, budget: &mut Budget) {
        let (Case { task, result, .. }, id) = (&case, case.task.id);
        let events = task.events as u64;
        budget.stats.events += result.events_sent.min(events);
        budget.stats.device_ms = budget.stats.device_ms.saturating_add(result.took_ms);
        budget.promised = budget.promised.saturating_sub(events);
        let is_refused = !result.refusal.is_empty();
        let may_retry = is_refused || (!result.fault.is_empty() && task.faults + 1 < MAX_FAULTS);
        let fate = if may_retry && events <= budget.events_left() {
            budget.promised += events;
            if is_refused { Fate::Refused } else { Fate::Retried(result.fault.clone()) }
        } else {
            let plan = plans.get_mut(&task.profile);
            // What the engine cannot bear costs this task, and not every later step.
            let judge =
                |plan| catch_unwind(AssertUnwindSafe(|| self.judge(case, layouts, plan, &mut budget.stats))).ok();
            let judged = plan.and_then(judge).unwrap_or(Err("its traces could not be judged".into()));
            judged.map_or_else(Fate::Failed, |()| Fate::Done)
        };
        budget.stats.tasks_failed += u64::from(matches!(fate, Fate::Failed(_)));
        self.fates.push((id, fate));
    }

    /// The plan hears of a task that has failed too, or it would wait for it.
    fn judge(
        &mut self,
        case: Case,
        layouts: &Layouts,
        plan: &mut Plan,
        stats: &mut v1::Stats,
    ) -> std::result::Result<(), String> {
        let Case { task, purpose, result, earlier, finding } = case;
        let work = decode::<v1::Work>(&task.work).ok().and_then(|work| work.try_into().ok());
        let (purpose, work) = purpose.zip(work).ok_or("a later release has planned it")?;
        let (took, fault) = (Duration::from_millis(result.took_ms), format!("{}{}", result.fault, result.refusal));
        let traces =
            if fault.is_empty() { result.decode_traces(layouts).map_err(|invalid| invalid.0) } else { Err(fault) };
        let (outcome, traces) = (traces.as_ref().map(drop).map_err(String::clone), traces.unwrap_or_default());
        let lesson = match finding {
            Some(finding) => {
                let verdict = finding.verdict(&traces);
                self.rechecks.push((finding.id.clone(), verdict));
                if verdict == Verdict::Shows { plan.recognise(finding, traces) } else { Lesson::default() }
            }
            None => {
                let (test, earlier) =
                    (Test { purpose, work, avoid: None }, earlier.decode_traces(layouts).unwrap_or_default());
                plan.absorb(&Returned { task: task.id, test, traces, earlier, device: Key(task.device as u64), took })
            }
        };
        let growth = self.growth.entry(task.profile).or_default();
        growth.knowledge |= lesson.knowledge_grew;
        growth.seeds.extend(task.result.filter(|_| lesson.is_seed));
        stats.mutants_run += lesson.mutants_run;
        self.lessons.push(lesson);
        outcome
    }
}
