//! The worker's devices as they come and go. Each has a slot, which mends it and keeps it at work.

mod coordinator;
mod downloads;
mod leases;
mod monitor;
mod options;
mod outbox;
mod roster;
mod slot;
mod task;
#[cfg(test)]
mod tests;

use crate::device::DeviceSource;
use crate::fault::Fault;
use coordinator::{Coordinator, RETRY};
use downloads::Downloads;
use futures::future::join_all;
pub use options::Options;
use proto::Coordinators;
use roster::Roster;
use slot::Slot;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;
use tokio::net::TcpListener;
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

const LONGEST_GATHERING: Duration = Duration::from_millis(500);

struct Pool {
    options: Options,
    coordinator: Coordinator,
    downloads: Downloads,
    roster: Roster,
    idle: mpsc::UnboundedSender<leases::Idle>,
    outbox: mpsc::Sender<outbox::Unsent>,
    metrics: monitor::Metrics,
    stop: CancellationToken,
    /// A running mean.
    task_millis: AtomicU64,
}

type Waiting = mpsc::UnboundedReceiver<leases::Idle>;
type UnsentResults = mpsc::Receiver<outbox::Unsent>;

impl Pool {
    fn new(
        options: Options,
        coordinator: Coordinator,
        stop: CancellationToken,
    ) -> Result<(Arc<Pool>, Waiting, UnsentResults), Fault> {
        let downloads =
            Downloads::new().map_err(|cause| Fault::Unusable(format!("no temporary folder ({cause}); set TMPDIR")))?;
        let metrics = monitor::Metrics::new().map_err(|cause| Fault::Unusable(cause.to_string()))?;
        let (idle, waiting) = mpsc::unbounded_channel();
        let (outbox, results) = mpsc::channel(outbox::CAPACITY);
        let roster = Roster::default();
        let pool = Pool { options, coordinator, downloads, roster, idle, outbox, metrics, stop, task_millis: 0.into() };
        Ok((Arc::new(pool), waiting, results))
    }

    fn note_task_time(&self, took: Duration) {
        self.task_millis.store((7 * self.task_millis.load(Relaxed) + took.as_millis() as u64) / 8, Relaxed);
    }

    /// Lets several devices share the next call to a coordinator. It is half the time by which they ask ahead.
    async fn gather(&self) {
        sleep(Duration::from_millis(self.task_millis.load(Relaxed) / 20).min(LONGEST_GATHERING)).await;
    }
}

/// Works until `stop` has fired and its tasks are returned, or until it is dropped. It fails only at its start, when
/// a source of devices cannot work, or no coordinator lets it in.
///
/// The future is boxed so that its code is compiled once, and not in each program that awaits it.
#[inline(never)]
pub fn run(
    options: Options,
    coordinators: Coordinators,
    http: Option<TcpListener>,
    stop: CancellationToken,
) -> futures::future::LocalBoxFuture<'static, Result<(), Fault>> {
    Box::pin(work(options, coordinators, http, stop))
}

async fn work(
    options: Options,
    coordinators: Coordinators,
    http: Option<TcpListener>,
    stop: CancellationToken,
) -> Result<(), Fault> {
    for source in &options.sources {
        source.start().await?;
    }
    let coordinator = Coordinator::new(coordinators);
    let lease_time = leases::register(&coordinator, &options).await?;
    let (pool, waiting, results) = Pool::new(options, coordinator, stop)?;
    let work = async {
        tokio::join!(
            leases::keep_alive(&pool, lease_time),
            leases::dispatch(&pool, waiting),
            outbox::send(&pool, results),
            monitor::serve(pool.clone(), http),
            tend(&pool)
        )
    };
    let last_words = tokio::select! {
        _ = work => leases::report(&pool),
        report = drained(&pool) => report,
    };
    _ = pool.coordinator.renew(&proto::v1::RenewRequest { leaving: true, ..last_words }).await;
    Ok(())
}

/// Gives what the worker still holds by then.
async fn drained(pool: &Pool) -> proto::v1::RenewRequest {
    pool.stop.cancelled().await;
    tracing::info!("finishing the tasks in hand; another signal stops at once");
    pool.roster.changed.notify_one();
    let all_returned = async {
        while !pool.roster.leases().is_empty() {
            sleep(RETRY / 20).await;
        }
    };
    _ = timeout(pool.options.timing.drain, all_returned).await;
    leases::report(pool)
}

async fn tend(pool: &Arc<Pool>) {
    let (arrive, mut arrivals) = mpsc::unbounded_channel();
    let watch = async |source: &Arc<dyn DeviceSource>| {
        let found = |serial: &str| {
            if let Some(released) = pool.roster.add(serial) {
                _ = arrive.send((Slot::new(pool.clone(), serial, released), source.handle(serial)));
            }
        };
        source.watch(&found).await;
    };
    let open_slots = async {
        let mut slots = JoinSet::new();
        while let Some((slot, handle)) = arrivals.recv().await {
            while slots.try_join_next().is_some() {}
            slots.spawn(Slot::tend(slot, handle));
        }
    };
    tokio::join!(join_all(pool.options.sources.iter().map(watch)), open_slots);
}
