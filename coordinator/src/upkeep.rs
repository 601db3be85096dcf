//! What is done by the clock: ending the leases of silent workers, and retention.

use crate::Coordinator;
use crate::store::LEASE;
use std::time::Duration;
use tokio::time::{Instant, sleep};

const SWEEP_EVERY: Duration = Duration::from_millis(250);
const CENTURY: Duration = Duration::from_hours(876_600);
const RETAIN_EVERY: Duration = Duration::from_secs(600);

pub(crate) async fn run(coordinator: Coordinator) {
    tokio::join!(sweep(&coordinator), retain(&coordinator));
}

/// When this coordinator or Postgres has been away, the workers' silence may be no fault of theirs. They then get
/// time to be heard, so that the traces which they have kept still count.
async fn sweep(Coordinator { store, planner, metrics, .. }: &Coordinator) {
    let mut well_since = Instant::now();
    let mut last_answer = Instant::now();
    loop {
        if store.ping().await.is_ok() {
            if std::mem::replace(&mut last_answer, Instant::now()).elapsed() > LEASE / 2 {
                well_since = last_answer;
            }
            if well_since.elapsed() > LEASE / 2 {
                for campaign in store.sweep().await.unwrap_or_default() {
                    metrics.expired.inc();
                    planner.wake(campaign);
                }
            }
        }
        sleep(SWEEP_EVERY).await;
    }
}

async fn retain(Coordinator { store, options, .. }: &Coordinator) {
    // The rows of dead workers go in any case.
    let age = options.retention.unwrap_or(CENTURY);
    loop {
        if let Err(error) = store.remove_older_than(Duration::from_secs(age.as_secs())).await {
            tracing::warn!("old data was not removed: {error}");
        }
        sleep(RETAIN_EVERY).await;
    }
}
