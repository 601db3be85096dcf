//! Results on their way to a coordinator. Devices go on meanwhile, and wait only when it is full.

use super::Pool;
use super::roster::Held;
use crate::coordinator::RETRY;
use crate::{Fault, Played};
use prost::Message;
use proto::{Blobs, v1};
use std::time::Duration;
use tokio::sync::mpsc;
use tokio::time::sleep;
use tonic::{Code, Status};

pub(super) const CAPACITY: usize = 256;
const PARCELS_PER_CALL: usize = 64;
/// For a call's results, and again for its blobs. The first of each goes however large it is.
const BYTES_PER_CALL: usize = proto::MAX_MESSAGE_BYTES / 4;
/// Each call brings some of the missing blobs.
const MAX_CALLS: u32 = 200;

pub(super) struct Parcel {
    held: Held,
    result: v1::TaskResult,
    blobs: Blobs,
    calls: u32,
}

impl Parcel {
    pub(super) fn new(
        held: Held,
        Played { traces, screenshots: mut blobs, events_sent, coverage, warning, fault, .. }: Played,
        took: Duration,
    ) -> Parcel {
        let traces = traces.iter().map(|trace| blobs.encode(trace)).collect();
        let mut result = v1::TaskResult {
            traces,
            events_sent,
            warning,
            coverage: coverage.write(),
            took_ms: took.as_millis() as u64,
            ..Default::default()
        };
        match fault {
            Some(Fault::Refused(reason)) => result.refusal = reason,
            Some(fault) if result.traces.is_empty() => result.fault = fault.to_string(),
            _ => {}
        }
        Parcel { held, result, blobs, calls: 0 }
    }

    /// What the coordinator refuses it would refuse again, so it is told why instead. Whether that is still to do.
    fn spoil(&mut self, reason: &str) -> bool {
        self.result.fault = format!("the traces were refused: {reason}");
        !std::mem::take(&mut self.result.traces).is_empty()
    }
}

pub(super) async fn send(pool: &Pool, mut outbox: mpsc::Receiver<Parcel>) {
    // After a refusal, so many go one by one to find the culprit.
    let (mut parcels, mut missing, mut suspects) = (Vec::<Parcel>::new(), Vec::<Vec<u8>>::new(), 0);
    loop {
        parcels.retain(|parcel| !parcel.held.lost.is_cancelled());
        pool.metrics.outbox.set((parcels.len() + outbox.len()) as i64);
        if parcels.is_empty() {
            if outbox.len() < PARCELS_PER_CALL {
                pool.gather().await;
            }
            outbox.recv_many(&mut parcels, PARCELS_PER_CALL).await;
        }
        let finished =
            parcels.iter().map(|it| v1::Finished { lease: Some(it.held.lease), result: it.result.encode_to_vec() });
        let finished = fitting(finished.take(if suspects > 0 { 1 } else { PARCELS_PER_CALL }), |it| it.result.len());
        let blob =
            |hash: &Vec<u8>| parcels[..finished.len()].iter().find_map(|parcel| parcel.blobs.get(hash)).map(Vec::from);
        let (sent, blobs) = (finished.len(), fitting(missing.iter().filter_map(blob), Vec::len));
        match pool.coordinator.return_traces(&v1::ReturnTracesRequest { finished, blobs, ..Default::default() }).await {
            Ok(answer) => {
                let stays = |parcel: &mut Parcel| {
                    parcel.calls += 1;
                    answer.incomplete.contains(&parcel.held.lease)
                        && (parcel.calls < MAX_CALLS || parcel.spoil("blobs stay missing"))
                };

                suspects -= parcels.extract_if(..sent, |parcel| !stays(parcel)).count().min(suspects);
                missing = answer.missing;
            }
            Err(status) if may_pass(&status) => sleep(RETRY / 2).await,
            Err(_) if sent > 1 => suspects = sent,
            Err(status) => _ = parcels.extract_if(..1, |parcel| !parcel.spoil(status.message())).count(),
        }
    }
}

fn may_pass(status: &Status) -> bool {
    proto::is_transient(status) || status.code() == Code::Unauthenticated
}

fn fitting<T>(items: impl Iterator<Item = T>, size: impl Fn(&T) -> usize) -> Vec<T> {
    let mut bytes = 0;
    let fits = |(place, item): &(usize, T)| {
        bytes += size(item);
        *place == 0 || bytes <= BYTES_PER_CALL
    };
    items.enumerate().take_while(fits).map(|(_, item)| item).collect()
}
