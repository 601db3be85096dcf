//! The worker's devices as they come and go. Each has a slot, which mends it and keeps it at work.

mod emulator;
mod leases;
mod monitor;
mod outbox;
mod roster;
mod slot;
mod task;

use crate::coordinator::{Coordinator, RETRY};
use crate::downloads::Downloads;
use crate::{Fault, Options};
use emulator::Emulator;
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

/// Whoever stopped the adb server gets this many seconds to start it again before the worker does.
const PATIENCE: u32 = 5;
const LONGEST_GATHERING: Duration = Duration::from_millis(500);

struct Pool {
    options: Options,
    coordinator: Coordinator,
    downloads: Downloads,
    roster: Roster,
    idle: mpsc::UnboundedSender<leases::Idle>,
    outbox: mpsc::Sender<outbox::Parcel>,
    metrics: monitor::Metrics,
    stop: CancellationToken,
    /// A running mean.
    task_millis: AtomicU64,
}

impl Pool {
    fn note_task_time(&self, took: Duration) {
        self.task_millis.store((7 * self.task_millis.load(Relaxed) + took.as_millis() as u64) / 8, Relaxed);
    }

    /// Lets several devices share the next call to a coordinator. It is half the time by which they ask ahead.
    async fn gather(&self) {
        sleep(Duration::from_millis(self.task_millis.load(Relaxed) / 20).min(LONGEST_GATHERING)).await;
    }
}

/// Works until `stop` has fired and its tasks are returned, or until it is dropped. It fails only at its start, when
/// adb is out of reach or no coordinator lets it in.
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
    options.adb.ensure_running().await?;
    let coordinator = Coordinator::new(coordinators);
    let lease_time = leases::register(&coordinator, &options).await?;
    let downloads =
        Downloads::new().map_err(|cause| Fault::Unusable(format!("no temporary folder ({cause}); set TMPDIR")))?;
    let metrics = monitor::Metrics::new().map_err(|cause| Fault::Unusable(cause.to_string()))?;
    let ((idle, waiting), (outbox, parcels)) = (mpsc::unbounded_channel(), mpsc::channel(outbox::CAPACITY));
    let pool = Arc::new(Pool {
        options,
        coordinator,
        downloads,
        roster: Roster::default(),
        idle,
        outbox,
        metrics,
        stop,
        task_millis: 0.into(),
    });
    let work = async {
        tokio::join!(
            leases::keep_alive(&pool, lease_time),
            leases::dispatch(&pool, waiting),
            outbox::send(&pool, parcels),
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
    let options = &pool.options;
    let mut slots = JoinSet::new();
    let mut open = |serial: &str, emulator| {
        while slots.try_join_next().is_some() {}
        if let Some(released) = pool.roster.add(serial) {
            slots.spawn(Slot::new(pool.clone(), serial, emulator, released).tend());
        }
    };
    options.serials.iter().for_each(|serial| open(serial, None));
    options.emulators.iter().flat_map(Emulator::all).for_each(|emulator| open(&emulator.serial(), Some(emulator)));
    let mut silent_for = 0;
    loop {
        if let Ok(mut tracker) = options.adb.track().await {
            silent_for = 0;
            scan(options).await;
            while let Ok(listed) = tracker.next().await {
                let wanted = listed.iter().filter(|device| options.takes_any_device() && device.state != "offline");
                wanted.for_each(|device| open(&device.serial, None));
            }
            tracing::warn!("the adb server has gone; waiting for it to come back");
        }
        sleep(RETRY).await;
        silent_for += 1;
        if silent_for % PATIENCE == 0
            && let Err(error) = options.adb.ensure_running().await
        {
            tracing::warn!("{error}");
        }
    }
}

/// The adb server looks for only 16 emulators, and only as it starts.
async fn scan(options: &Options) {
    if options.takes_any_device() {
        for console in options.scan.clone().into_iter().flatten().step_by(2) {
            _ = options.adb.attach(&format!("emulator-{console}")).await;
        }
    }
}

impl Options {
    fn takes_any_device(&self) -> bool {
        self.serials.is_empty() && self.emulators.is_none()
    }
}

/// The devices that a worker with these options would start with. It is an error if one that is named is absent.
pub async fn survey(options: &Options) -> Result<Vec<String>, Fault> {
    options.adb.ensure_running().await?;
    scan(options).await;
    for serial in &options.serials {
        _ = options.adb.attach(serial).await;
    }
    let listed: Vec<String> = options.adb.devices().await?.into_iter().map(|device| device.serial).collect();
    if let Some(absent) = options.serials.iter().find(|serial| !listed.contains(serial)) {
        let cure = "start it, or choose one that `adb devices` lists";
        return Err(Fault::Unusable(format!("adb at {} cannot reach the device {absent}; {cure}", options.adb)));
    }
    let emulators = options.emulators.iter().flat_map(Emulator::all).map(|emulator| emulator.serial());
    Ok(if options.takes_any_device() { listed } else { options.serials.iter().cloned().chain(emulators).collect() })
}
