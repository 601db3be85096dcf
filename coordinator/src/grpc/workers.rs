//! The service for workers.

use super::{Answer, Answers, uuid};
use crate::Coordinator;
use crate::store::{LEASE, clean};
use futures::{StreamExt, stream};
use proto::v1::worker_service_server::WorkerService;
use proto::v1::*;
use std::time::Duration;
use tokio::time::{Instant, timeout};
use tonic::{Request, Status};

/// Another coordinator's new tasks are seen within this time.
const POLL: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(30);

#[tonic::async_trait]
impl WorkerService for Coordinator {
    async fn register(&self, request: Request<RegisterRequest>) -> Answer<RegisterResponse> {
        let RegisterRequest { worker_id, name } = request.get_ref();
        self.store.register(uuid("worker", worker_id)?, name).await?;
        tracing::info!(worker = clean(name), "registered");
        Ok(RegisterResponse { lease_ms: LEASE.as_millis() as u64 }.into())
    }

    async fn renew(&self, request: Request<RenewRequest>) -> Answer<RenewResponse> {
        let RenewRequest { worker_id, devices, leases } = request.get_ref();
        let worker = uuid("worker", worker_id)?;
        self.store.report_pool(worker, devices).await?;
        Ok(RenewResponse { lost: self.store.renew(worker, leases).await? }.into())
    }

    async fn lease_tasks(&self, request: Request<LeaseTasksRequest>) -> Answer<LeaseTasksResponse> {
        let LeaseTasksRequest { worker_id, serials, wait_ms } = request.get_ref();
        let (worker, serials) =
            (uuid("worker", worker_id)?, Vec::from_iter(serials.iter().map(|serial| clean(serial))));
        let deadline = Instant::now() + Duration::from_millis(*wait_ms).min(LONGEST_WAIT);
        self.store.release(worker, &serials).await?;
        loop {
            let (woken, mut tasks) = (self.wake.idle_devices.notified(), Vec::new());
            for serial in &serials {
                tasks.extend(self.store.claim(worker, serial).await?);
            }
            if !tasks.is_empty() || Instant::now() >= deadline {
                return Ok(LeaseTasksResponse { tasks }.into());
            }
            _ = timeout(POLL.min(deadline - Instant::now()), woken).await;
        }
    }

    type FetchFileStream = Answers<FetchFileResponse>;

    async fn fetch_file(&self, request: Request<FetchFileRequest>) -> Answer<Self::FetchFileStream> {
        let hash = request.into_inner().hash;
        self.store.require_file(&hash).await?;
        let pieces = stream::try_unfold((self.store.clone(), hash, 0), |(store, hash, number)| async move {
            let chunk = store.chunk(&hash, number).await?;
            Ok(chunk.map(|data| (FetchFileResponse { data }, (store, hash, number + 1))))
        });
        Ok(pieces.boxed().into())
    }

    async fn return_traces(&self, request: Request<ReturnTracesRequest>) -> Answer<ReturnTracesResponse> {
        let ReturnTracesRequest { worker_id, lease: Some(lease), result: Some(result) } = request.get_ref() else {
            return Err(Status::invalid_argument("the lease or the result is missing; give both"));
        };
        let missing = self.store.missing_blobs(&result.traces).await?;
        if missing.is_empty() {
            self.store.finish(uuid("worker", worker_id)?, *lease, result).await?;
            self.wake.planner.notify_one();
        }
        Ok(ReturnTracesResponse { missing }.into())
    }

    async fn store_blobs(&self, request: Request<StoreBlobsRequest>) -> Answer<StoreBlobsResponse> {
        self.store.store_blobs(&request.get_ref().blobs).await?;
        Ok(StoreBlobsResponse {}.into())
    }
}
