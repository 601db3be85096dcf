//! Decides what becomes of each task that has come back, and judges its traces.

use super::budget::Budget;
use crate::store::decode;
use crate::store::plans::{Growth, Plans};
use crate::store::tasks::{Fate, Returned};
use engine::{Exhibit, Test};
use proto::{Layouts, v1};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

/// A task that fails on this many tries may be what breaks the devices.
const MAX_FAULTS: i32 = 5;

#[derive(Default)]
pub(super) struct Absorbed {
    pub fates: Vec<(i64, Fate)>,
    pub exhibits: Vec<Exhibit>,
    /// An entry for each plan that has changed.
    pub growth: BTreeMap<Vec<u8>, Growth>,
}

/// A worker that falls silent may have sent all of its task's events, so they count.
pub(super) fn result_of(task: &Returned) -> v1::TaskResult {
    let silent = || v1::TaskResult {
        fault: "its worker fell silent".into(),
        events_sent: task.events as u64,
        ..Default::default()
    };
    task.result.as_deref().and_then(|result| decode(result).ok()).unwrap_or_else(silent)
}

impl Absorbed {
    pub(super) fn add(
        &mut self,
        task: Returned,
        result: v1::TaskResult,
        layouts: &Layouts,
        plans: &mut Plans,
        budget: &mut Budget,
    ) {
        let events = task.events as u64;
        budget.stats.events += result.events_sent.min(events);
        budget.stats.device_ms = budget.stats.device_ms.saturating_add(result.took_ms);
        budget.promised = budget.promised.saturating_sub(events);
        let is_refused = !result.refusal.is_empty();
        let may_retry = is_refused || (!result.fault.is_empty() && task.faults + 1 < MAX_FAULTS);
        let fate = if may_retry && events <= budget.events_left() {
            budget.promised += events;
            if is_refused { Fate::Refused } else { Fate::Retried(result.fault) }
        } else {
            // What the engine cannot bear costs this task, and not every later step.
            let judged =
                catch_unwind(AssertUnwindSafe(|| self.judge(&task, result, layouts, plans, &mut budget.stats)));
            judged.unwrap_or(Err("its traces could not be judged".into())).map_or_else(Fate::Failed, |()| Fate::Done)
        };
        budget.stats.tasks_failed += u64::from(matches!(fate, Fate::Failed(_)));
        self.fates.push((task.id, fate));
    }

    /// The plan hears of a task that has failed too, or it would wait for it.
    fn judge(
        &mut self,
        task: &Returned,
        result: v1::TaskResult,
        layouts: &Layouts,
        plans: &mut Plans,
        stats: &mut v1::Stats,
    ) -> Result<(), String> {
        let plan = plans.get_mut(&task.profile).ok_or("its plan is gone")?;
        let purpose = serde_json::from_slice(&task.purpose).map_err(|error| error.to_string())?;
        let work = decode::<v1::Work>(&task.work)
            .map_err(|error| error.to_string())?
            .try_into()
            .map_err(|proto::Invalid(why)| why)?;
        let (took, fault) = (Duration::from_millis(result.took_ms), format!("{}{}", result.fault, result.refusal));
        let traces =
            if fault.is_empty() { result.decode_traces(layouts).map_err(|invalid| invalid.0) } else { Err(fault) };
        let lesson = plan.absorb(&Test { purpose, work }, traces.as_deref().unwrap_or_default(), took);
        let growth = self.growth.entry(task.profile.clone()).or_default();
        growth.knowledge |= lesson.knowledge_grew;
        growth.seeds.extend(task.result.clone().filter(|_| lesson.is_seed));
        stats.mutants_run += lesson.mutants_run;
        self.exhibits.extend(lesson.exhibits);
        traces.map(drop)
    }
}
