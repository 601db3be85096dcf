//! The loops that keep open campaigns going. Any number of coordinators may run them: a campaign stays with one, whose
//! copy of its plans is then current, until that one falls silent.

mod absorb;
mod budget;
mod case;
mod demand;
mod encounters;
mod ending;
mod step;
mod suiting;

use crate::Coordinator;
use crate::store::plans::Plans;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use step::Next;
pub(crate) use suiting::why_not_on_jvm;
use tokio::sync::{Notify, Semaphore};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, timeout};
use tracing::Instrument;
use uuid::Uuid;

const POLL: Duration = Duration::from_millis(400);
/// Results that went to another coordinator are seen within this time.
const BUSY_POLL: Duration = Duration::from_millis(100);
/// A rest lets results gather, so that a busy campaign takes few, large steps.
const REST: std::ops::RangeInclusive<Duration> = Duration::from_millis(10)..=Duration::from_millis(200);
const STEPS_AT_ONCE: usize = 4;

pub(crate) struct Planner {
    id: Uuid,
    /// Hints that save waiting for the next poll. Nothing depends on them.
    wakers: Mutex<HashMap<Uuid, Arc<Notify>>>,
    newcomer: Notify,
    turns: Semaphore,
}

/// A campaign's plans as of one revision.
struct Cached {
    revision: i64,
    plans: Plans,
}

impl Planner {
    pub(crate) fn new() -> Planner {
        Planner {
            id: Uuid::new_v4(),
            wakers: Mutex::default(),
            newcomer: Notify::new(),
            turns: Semaphore::new(STEPS_AT_ONCE),
        }
    }

    pub(crate) fn wake(&self, campaign: Uuid) {
        self.wakers().get(&campaign).inspect(|waker| waker.notify_one());
    }

    pub(crate) fn welcome(&self) {
        self.newcomer.notify_one();
    }

    fn wakers(&self) -> MutexGuard<'_, HashMap<Uuid, Arc<Notify>>> {
        self.wakers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) async fn run(coordinator: Coordinator) {
    let planner = &coordinator.planner;
    let mut loops = JoinSet::new();
    let mut campaigns = HashMap::new();
    let mut was_well = true;
    loop {
        // A loop that has panicked is started again, once its campaign is adopted anew.
        while let Some(ended) = loops.try_join_next_with_id() {
            let campaign = campaigns.remove(&ended.map_or_else(|panic| panic.id(), |(id, ())| id));
            campaign.inspect(|campaign| _ = planner.wakers().remove(campaign));
        }
        if coordinator.stop.is_cancelled() {
            return std::future::pending().await;
        }
        let adopted = coordinator.store.adopt_campaigns(planner.id).await;
        if let (Err(error), true) = (&adopted, std::mem::replace(&mut was_well, adopted.is_ok())) {
            tracing::warn!("{error}");
        }
        for id in adopted.unwrap_or_default().into_iter().filter(|id| !planner.wakers().contains_key(id)) {
            let waker = planner.wakers().entry(id).or_default().clone();
            campaigns.insert(loops.spawn(keep_going(coordinator.clone(), id, waker)).id(), id);
        }
        _ = timeout(POLL, planner.newcomer.notified()).await;
    }
}

async fn keep_going(coordinator: Coordinator, id: Uuid, waker: Arc<Notify>) {
    let mut cached = None;
    while !coordinator.stop.is_cancelled() {
        let turn = coordinator.planner.turns.acquire().await;
        let start = Instant::now();
        let next =
            step::step(&coordinator, id, &mut cached).instrument(tracing::info_span!("plan", campaign = %id)).await;
        drop(turn);
        coordinator.metrics.step_time.observe(start.elapsed().as_secs_f64());
        let poll = match next {
            Ok(Next::Leave) => return,
            Ok(Next::AtOnce) => continue,
            Ok(Next::Soon) => BUSY_POLL,
            Ok(Next::Later) => POLL,
            Err(error) => {
                coordinator.metrics.failed_steps.inc();
                tracing::warn!(campaign = %id, "{error}");
                POLL
            }
        };
        sleep(start.elapsed().clamp(*REST.start(), *REST.end())).await;
        _ = timeout(poll, waker.notified()).await;
    }
}

/// As a coordinator would that has just taken the campaign over.
#[cfg(test)]
pub(crate) async fn step_once(coordinator: &Coordinator, id: Uuid) {
    let adopt = sqlx::query("UPDATE campaigns SET planner = $1").bind(coordinator.planner.id);
    adopt.execute(&mut *coordinator.store.connection().await.unwrap()).await.unwrap();
    step::step(coordinator, id, &mut None).await.unwrap();
}
