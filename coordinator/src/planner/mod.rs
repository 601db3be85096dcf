//! The loop that keeps every open campaign going. Any number of coordinators may run it at once.

mod absorb;
mod budget;
mod demand;
mod step;

use crate::Coordinator;
use crate::store::plans::Plans;
use futures::{StreamExt, stream};
use std::collections::HashMap;
use std::time::Duration;
use tokio::time::{sleep, timeout};
use uuid::Uuid;

const POLL: Duration = Duration::from_millis(400);
/// A short rest lets results gather, so that a busy campaign takes few, large steps.
const REST: Duration = Duration::from_millis(10);
/// A step holds one connection and borrows another.
const CAMPAIGNS_AT_ONCE: usize = 3;

/// A campaign's plans as of one revision.
struct Cached {
    revision: i64,
    plans: Plans,
}

pub(crate) async fn run<T>(coordinator: Coordinator) -> T {
    let mut cache: HashMap<Uuid, Cached> = HashMap::new();
    loop {
        match coordinator.store.open_campaigns().await {
            Ok(open) => {
                // A step that fails or panics drops its plans, which may be ahead of what is stored.
                let start = |id| tokio::spawn(advance(coordinator.clone(), id, cache.remove(&id)));
                let advanced: Vec<_> =
                    stream::iter(open).map(start).buffer_unordered(CAMPAIGNS_AT_ONCE).collect().await;
                cache = advanced.into_iter().flatten().flatten().collect();
            }
            Err(error) => tracing::warn!("{error}"),
        }
        sleep(REST).await;
        _ = timeout(POLL, coordinator.wake.planner.notified()).await;
    }
}

async fn advance(coordinator: Coordinator, id: Uuid, cached: Option<Cached>) -> Option<(Uuid, Cached)> {
    let stepped = step::step(&coordinator, id, cached).await;
    Some((id, stepped.inspect_err(|error| tracing::warn!(campaign = %id, "{error}")).ok()??))
}

#[cfg(test)]
pub(crate) async fn step_once(coordinator: &Coordinator, id: Uuid) {
    step::step(coordinator, id, None).await.unwrap();
}
