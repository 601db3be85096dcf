//! Gives queued tasks to idle devices. All that wait are served in one round, so the work for Postgres grows with the
//! tasks, and not with the calls.

use crate::store::fleet::Fleet;
use crate::store::leases::{Claim, Queue, device_key};
use crate::{Coordinator, Result};
use proto::v1;
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::{Notify, mpsc, oneshot};
use tokio::time::{Instant, sleep};
use uuid::Uuid;

/// Another coordinator's new tasks are seen within this time.
const POLL: Duration = Duration::from_millis(100);
const TASKS_PER_ROUND: usize = 500;
/// Some tasks at the head of a queue may be meant for other devices.
const LOOK_AHEAD: usize = 8;

#[derive(Clone)]
pub(crate) struct Dispatcher {
    waiters: mpsc::UnboundedSender<Waiter>,
    /// Only a hint that saves waiting for the next poll.
    pub queued: Arc<Notify>,
}

pub(crate) type Waiters = mpsc::UnboundedReceiver<Waiter>;

pub(crate) struct Waiter {
    worker: Uuid,
    /// Serials, each with its encoded profile.
    devices: Vec<(String, Vec<u8>)>,
    until: Instant,
    answer: oneshot::Sender<Vec<v1::Task>>,
}

impl Dispatcher {
    pub(crate) fn new() -> (Dispatcher, Waiters) {
        let (waiters, receiver) = mpsc::unbounded_channel();
        (Dispatcher { waiters, queued: Arc::default() }, receiver)
    }

    pub(crate) async fn lease(&self, worker: Uuid, devices: Vec<(String, Vec<u8>)>, wait: Duration) -> Vec<v1::Task> {
        let (answer, tasks) = oneshot::channel();
        _ = self.waiters.send(Waiter { worker, devices, until: Instant::now() + wait, answer });
        tasks.await.unwrap_or_default()
    }
}

pub(crate) async fn run(coordinator: Coordinator, mut arrivals: Waiters) {
    let mut waiting = Vec::new();
    let mut is_behind = false;
    loop {
        tokio::select! {
            _ = arrivals.recv_many(&mut waiting, usize::MAX) => {}
            () = coordinator.dispatcher.queued.notified() => {}
            () = sleep(POLL) => {}
            () = async {}, if is_behind => {}
        }
        waiting.retain(|waiter: &Waiter| !waiter.answer.is_closed() && !coordinator.stop.is_cancelled());
        let start = Instant::now();
        let leased = round(&coordinator, &waiting).await.inspect_err(|error| tracing::debug!("{error}"));
        let mut leased = leased.unwrap_or_default();
        is_behind = leased.values().map(Vec::len).sum::<usize>() >= TASKS_PER_ROUND;
        for (place, waiter) in std::mem::take(&mut waiting).into_iter().enumerate() {
            match leased.remove(&place) {
                Some(tasks) => _ = waiter.answer.send(tasks),
                None if waiter.until > start => waiting.push(waiter),
                None => {}
            }
        }
        if !is_behind {
            sleep(crate::intake::rest_after(start)).await;
        }
    }
}

/// The new tasks of each waiter that gets any, by its place.
async fn round(Coordinator { store, .. }: &Coordinator, waiting: &[Waiter]) -> Result<HashMap<usize, Vec<v1::Task>>> {
    let idle = waiting.iter().map(|waiter| waiter.devices.len()).sum::<usize>();
    let mut leased = HashMap::new();
    let queues = if idle == 0 { Vec::new() } else { store.queues(idle.min(TASKS_PER_ROUND) + LOOK_AHEAD).await? };
    if !queues.is_empty() {
        let (places, claims) = share_out(&queues, &*store.fleet().await?, waiting);
        for task in store.claim(&claims).await? {
            let place = places[&task.lease.unwrap_or_default().task_id];
            leased.entry(place).or_insert_with(Vec::new).push(task);
        }
    }
    Ok(leased)
}

/// Each device goes to the campaign that has the fewest devices for its priority, of those that it may serve.
/// Also gives the place of each task's waiter.
fn share_out<'a>(queues: &'a [Queue], fleet: &Fleet, waiting: &'a [Waiter]) -> (HashMap<i64, usize>, Vec<Claim<'a>>) {
    let mut heads: Vec<VecDeque<_>> = queues.iter().map(|it| it.tasks.iter().zip(&it.avoided).collect()).collect();
    let mut holding: HashMap<Uuid, i32> = queues.iter().map(|queue| (queue.campaign, queue.devices)).collect();
    let mut places = HashMap::new();
    let mut claims = Vec::new();
    for (place, Waiter { worker, devices, .. }) in waiting.iter().enumerate() {
        for (serial, profile) in devices.iter().filter(|_| fleet.contains_key(worker)) {
            let offer = |(number, queue): (usize, &Queue)| {
                let has_refused =
                    queue.refusing_workers.iter().zip(&queue.refusing_serials).any(|it| it == (worker, serial));
                let suits = queue.profile == *profile && !has_refused && fleet[worker].serves(&queue.labels);
                let is_for_it = |(_, avoided): &(&i64, &Option<i64>)| {
                    avoided.is_none_or(|key| key != device_key(*worker, serial).0 as i64)
                };
                let load = (f64::from(holding[&queue.campaign]) + 0.5) / f64::from(queue.priority);
                Some((load, number, suits.then(|| heads[number].iter().position(is_for_it))??))
            };
            let best = queues.iter().enumerate().filter_map(offer).min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(((&task, _), queue)) =
                best.and_then(|(_, number, at)| Some((heads[number].remove(at)?, &queues[number])))
            {
                *holding.entry(queue.campaign).or_default() += 1;
                places.insert(task, place);
                claims.push(Claim { task, worker: *worker, serial, queue });
            }
        }
        if claims.len() >= TASKS_PER_ROUND || heads.iter().all(VecDeque::is_empty) {
            break;
        }
    }
    (places, claims)
}

#[cfg(test)]
pub(crate) async fn lease_now(
    coordinator: &Coordinator,
    worker: Uuid,
    devices: Vec<(String, Vec<u8>)>,
) -> Vec<v1::Task> {
    let waiter = Waiter { worker, devices, until: Instant::now(), answer: oneshot::channel().0 };
    round(coordinator, &[waiter]).await.unwrap().remove(&0).unwrap_or_default()
}
