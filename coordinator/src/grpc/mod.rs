//! The gRPC server.

mod campaigns;
mod uploads;
mod workers;

use crate::{Coordinator, Error, Result};
use futures::stream::BoxStream;
use proto::v1::campaign_service_server::{self, CampaignServiceServer};
use proto::v1::worker_service_server::{self, WorkerServiceServer};
use std::time::Duration;
use tokio::net::TcpListener;
use tonic::transport::{Server, server::TcpIncoming};
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;
use uuid::Uuid;

const PING_EVERY: Duration = Duration::from_secs(10);
const HEALTH_EVERY: Duration = Duration::from_secs(2);

type Answer<T> = std::result::Result<tonic::Response<T>, tonic::Status>;
type Answers<T> = BoxStream<'static, std::result::Result<T, tonic::Status>>;

pub(crate) async fn serve(coordinator: Coordinator, listener: TcpListener) -> Result<()> {
    let (reporter, health) = tonic_health::server::health_reporter();
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(proto::DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let server = Server::builder()
        .http2_keepalive_interval(Some(PING_EVERY))
        .add_service(health)
        .add_service(reflection().build_v1().map_err(Error::setup)?)
        .add_service(reflection().build_v1alpha().map_err(Error::setup)?)
        .add_service(CampaignServiceServer::new(coordinator.clone()))
        .add_service(WorkerServiceServer::new(coordinator.clone()).max_decoding_message_size(proto::MAX_MESSAGE_BYTES))
        .serve_with_incoming(TcpIncoming::from(listener).with_nodelay(Some(true)));
    tokio::select! {
        biased;
        never = report_health(&coordinator, reporter) => never,
        stopped = server => stopped.map_err(Error::setup),
    }
}

/// A coordinator serves for as long as Postgres does.
async fn report_health<T>(coordinator: &Coordinator, reporter: HealthReporter) -> T {
    let mut status = ServingStatus::Serving;
    loop {
        for service in ["", campaign_service_server::SERVICE_NAME, worker_service_server::SERVICE_NAME] {
            reporter.set_service_status(service, status).await;
        }
        let was = status;
        while status == was {
            tokio::time::sleep(HEALTH_EVERY).await;
            status = coordinator.store.ping().await.map_or(ServingStatus::NotServing, |()| ServingStatus::Serving);
        }
    }
}

pub(crate) fn uuid(what: &str, id: &str) -> Result<Uuid> {
    let wrong = |_| Error::Invalid(format!("{:?} is no {what} id; give the whole UUID", crate::store::clean(id)));
    id.trim().parse().map_err(wrong)
}
