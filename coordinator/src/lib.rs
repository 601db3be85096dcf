//! The gRPC services, the Postgres store, and the loop that plans and judges.
//!
//! Invariant: a coordinator holds nothing but caches. Any one can serve any call, and be killed at any moment.

mod apk;
mod error;
mod grpc;
mod http;
mod planner;
mod private_postgres;
mod reports;
mod store;

pub use apk::{Manifest, is_android_file};
pub use error::Error;
pub use private_postgres::{PrivatePostgres, postgres_binaries};
pub use reports::set_aside;
pub use store::Store;

use error::Result;
use std::sync::Arc;
use tokio::net::TcpListener;
use tokio::sync::Notify;

/// Hints that save waiting for the next poll. Nothing depends on them, so they need not reach other coordinators.
#[derive(Default)]
struct Wakeups {
    planner: Notify,
    idle_devices: Notify,
}

#[derive(Clone)]
struct Coordinator {
    store: Store,
    wake: Arc<Wakeups>,
}

/// Serves until it is dropped.
pub async fn serve(store: Store, grpc: TcpListener, http: Option<TcpListener>) -> Result<()> {
    let coordinator = Coordinator { store, wake: Arc::default() };
    tokio::select! {
        stopped = grpc::serve(coordinator.clone(), grpc) => stopped,
        stopped = http::serve(coordinator.store.clone(), http) => stopped,
        never = planner::run(coordinator.clone()) => never,
    }
}
