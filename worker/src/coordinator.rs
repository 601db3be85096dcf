//! The worker's calls to its coordinators.

use proto::v1::worker_service_client::WorkerServiceClient;
use proto::{Blobs, Coordinators, v1};
use std::path::Path;
use std::time::Duration;
use tokio::io::AsyncWriteExt;
use tonic::Status;
use tonic::transport::Channel;

const DEADLINE: Duration = Duration::from_secs(30);
/// A heartbeat must be able to try another coordinator well within a lease.
const HEARTBEAT_DEADLINE: Duration = Duration::from_secs(3);
const FETCH_DEADLINE: Duration = Duration::from_secs(30 * 60);
const LEASE_WAIT: Duration = Duration::from_secs(5);
const BLOB_BATCH_BYTES: usize = 4 << 20;

pub(crate) struct Coordinator {
    any: Coordinators,
    worker_id: String,
}

fn client(channel: Channel) -> WorkerServiceClient<Channel> {
    WorkerServiceClient::new(channel).max_decoding_message_size(proto::MAX_MESSAGE_BYTES)
}

impl Coordinator {
    pub(crate) fn new(any: Coordinators) -> Coordinator {
        Coordinator { any, worker_id: uuid::Uuid::new_v4().to_string() }
    }

    /// Gives the length of a lease.
    pub(crate) async fn register(&self, name: &str) -> Result<Duration, Status> {
        let request = &v1::RegisterRequest { worker_id: self.worker_id.clone(), name: name.into() };
        let answer =
            self.any.call(HEARTBEAT_DEADLINE, |to| async move { client(to).register(request.clone()).await }).await?;
        Ok(Duration::from_millis(answer.get_ref().lease_ms))
    }

    /// Gives the leases that are lost.
    pub(crate) async fn renew(
        &self,
        devices: Vec<v1::Device>,
        leases: Vec<v1::Lease>,
    ) -> Result<Vec<v1::Lease>, Status> {
        let request = &v1::RenewRequest { worker_id: self.worker_id.clone(), devices, leases };
        Ok(self
            .any
            .call(HEARTBEAT_DEADLINE, |to| async move { client(to).renew(request.clone()).await })
            .await?
            .into_inner()
            .lost)
    }

    pub(crate) async fn lease(&self, serials: Vec<String>) -> Result<Vec<v1::Task>, Status> {
        let wait_ms = LEASE_WAIT.as_millis() as u64;
        let request = &v1::LeaseTasksRequest { worker_id: self.worker_id.clone(), serials, wait_ms };
        Ok(self
            .any
            .call(LEASE_WAIT * 2, |to| async move { client(to).lease_tasks(request.clone()).await })
            .await?
            .into_inner()
            .tasks)
    }

    pub(crate) async fn fetch(&self, hash: blake3::Hash, path: &Path) -> Result<(), Status> {
        let fetch = |from| async move {
            let mut pieces =
                client(from).fetch_file(v1::FetchFileRequest { hash: hash.as_bytes().into() }).await?.into_inner();
            let (mut file, mut hasher) = (tokio::fs::File::create(path).await?, blake3::Hasher::new());
            while let Some(piece) = pieces.message().await? {
                hasher.update(&piece.data);
                file.write_all(&piece.data).await?;
            }
            file.flush().await?;
            if hasher.finalize() == hash { Ok(()) } else { Err(Status::unavailable("a file arrived damaged")) }
        };
        self.any.call(FETCH_DEADLINE, fetch).await
    }

    /// Sends only those blobs that the coordinator lacks.
    pub(crate) async fn return_traces(
        &self,
        lease: v1::Lease,
        result: &v1::TaskResult,
        blobs: &Blobs,
    ) -> Result<(), Status> {
        let request = &v1::ReturnTracesRequest {
            worker_id: self.worker_id.clone(),
            lease: Some(lease),
            result: Some(result.clone()),
        };
        for _ in 0..3 {
            let answer =
                self.any.call(DEADLINE, |to| async move { client(to).return_traces(request.clone()).await }).await?;
            let missing: Vec<&[u8]> = answer.get_ref().missing.iter().filter_map(|digest| blobs.get(digest)).collect();
            let mut missing = missing.into_iter().peekable();
            if answer.get_ref().missing.is_empty() {
                return Ok(());
            }
            while missing.peek().is_some() {
                let mut batch = v1::StoreBlobsRequest::default();
                while let Some(blob) =
                    missing.next_if(|_| batch.blobs.iter().map(Vec::len).sum::<usize>() < BLOB_BATCH_BYTES)
                {
                    batch.blobs.push(blob.into());
                }
                let batch = &batch;
                self.any.call(DEADLINE, |to| async move { client(to).store_blobs(batch.clone()).await }).await?;
            }
        }
        Err(Status::data_loss("the coordinator does not keep the layouts that it is sent"))
    }
}
