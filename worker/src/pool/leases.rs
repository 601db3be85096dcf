//! Gets tasks for idle devices, keeps their leases alive, and plays and returns them.

use super::{Pool, RETRY};
use crate::coordinator::Coordinator;
use crate::{Device, Fault, Job, Played};
use futures::StreamExt;
use futures::stream::FuturesUnordered;
use proto::v1;
use std::time::Duration;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Instant, sleep, timeout};
use tonic::Code;

/// A worker and its coordinator are often started together.
const REGISTER_TRIES: u32 = 8;
const RETURN_TRIES: u32 = 60;

/// A device that waits for a task. Dropping the sender tells it to ask again.
pub(super) type Idle = (String, oneshot::Sender<v1::Task>);

pub(super) async fn register(coordinator: &Coordinator, name: &str) -> Result<Duration, Fault> {
    let start = Instant::now();
    loop {
        match coordinator.register(name).await {
            Err(status) if proto::is_transient(&status) && start.elapsed() < RETRY * REGISTER_TRIES => {
                sleep(RETRY).await
            }
            answer => return answer.map_err(|status| Fault::Unusable(status.message().into())),
        }
    }
}

pub(super) async fn keep_alive(pool: &Pool, lease_time: Duration) {
    let mut was_heard = true;
    loop {
        let (devices, leases) = pool.roster.report();
        let renewed = pool.coordinator.renew(devices, leases).await;
        match &renewed {
            Ok(lost) => pool.roster.lose(lost),
            Err(status) if status.code() == Code::NotFound => _ = pool.coordinator.register(&pool.options.name).await,
            Err(status) if was_heard => tracing::warn!("{}", status.message()),
            Err(_) => {}
        }
        was_heard = renewed.is_ok();
        _ = timeout(lease_time / 5, pool.roster.changed.notified()).await;
    }
}

/// Devices that fall idle together share one call.
pub(super) async fn dispatch(pool: &Pool, mut waiting: mpsc::UnboundedReceiver<Idle>) {
    let ask = async |mut batch: Vec<Idle>| match pool
        .coordinator
        .lease(batch.iter().map(|idle| idle.0.clone()).collect())
        .await
    {
        Err(_) => sleep(RETRY).await,
        Ok(tasks) => {
            for task in tasks {
                if let Some(asker) = batch.iter().position(|(serial, _)| *serial == task.serial) {
                    _ = batch.swap_remove(asker).1.send(task);
                }
            }
        }
    };
    let mut calls = FuturesUnordered::new();
    loop {
        let mut batch = Vec::new();
        tokio::select! {
            _ = waiting.recv_many(&mut batch, 64) => calls.push(ask(batch)),
            Some(()) = calls.next() => {}
        }
    }
}

/// Waits a little for a task.
pub(super) async fn next_task(pool: &Pool, serial: &str) -> Option<v1::Task> {
    let (sender, task) = oneshot::channel();
    pool.idle.send((serial.into(), sender)).ok()?;
    task.await.ok()
}

/// Plays a task and returns its traces, unless its lease is lost first.
pub(super) async fn work(pool: &Pool, device: &mut Device, task: v1::Task) -> Option<Fault> {
    let (serial, lease, start) = (task.serial.clone(), task.lease.unwrap_or_default(), Instant::now());
    let lost = pool.roster.hold(&serial, Some(lease));
    let play = async {
        match job(pool, task, start).await {
            Ok(job) => device.run(&job).await,
            Err(fault) => Played { fault: Some(fault), ..Played::default() },
        }
    };
    let played = lost.run_until_cancelled(play).await;
    let fault = played.as_ref().and_then(|played| played.fault.clone());
    if let Some(played) = played {
        lost.run_until_cancelled(hand_in(pool, lease, played, start.elapsed())).await;
    }
    pool.roster.hold(&serial, None);
    fault
}

async fn job(pool: &Pool, task: v1::Task, start: Instant) -> Result<Job, Fault> {
    let wire = task.work.unwrap_or_default();
    let v1::Work { screenshots, patient, .. } = wire;
    let screenshots = screenshots.then_some(task.campaign_id);
    let work = wire.try_into().map_err(|invalid: proto::Invalid| Fault::Refused(invalid.0))?;
    let build = pool.downloads.build(&pool.coordinator, task.app.unwrap_or_default()).await?;
    Ok(Job {
        build,
        work,
        screenshots,
        patient,
        time_left: Duration::from_millis(task.time_left_ms).saturating_sub(start.elapsed()),
    })
}

async fn hand_in(pool: &Pool, lease: v1::Lease, played: Played, took: Duration) {
    let Played { traces, screenshots: mut blobs, events_sent, fault } = played;
    let traces = traces.iter().map(|trace| blobs.encode(trace)).collect();
    let mut result = v1::TaskResult { traces, events_sent, took_ms: took.as_millis() as u64, ..Default::default() };
    match fault {
        Some(Fault::Refused(reason)) => result.refusal = reason,
        Some(fault) if result.traces.is_empty() => result.fault = fault.to_string(),
        _ => {}
    }
    for _ in 0..RETURN_TRIES {
        match pool.coordinator.return_traces(lease, &result, &blobs).await {
            Err(status) if proto::is_transient(&status) => sleep(RETRY).await,
            // What the coordinator refuses it would refuse again, so it is told why instead.
            Err(status) if status.code() != Code::Aborted && !result.traces.is_empty() => {
                result.traces.clear();
                result.fault = format!("the traces were refused: {}", status.message());
            }
            _ => return,
        }
    }
}
