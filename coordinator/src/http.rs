//! The HTTP routes: probes, and each campaign's report.

use crate::{Error, Result, Store, grpc, reports};
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use tokio::net::TcpListener;

pub(crate) async fn serve(store: Store, listener: Option<TcpListener>) -> Result<()> {
    let Some(listener) = listener else { return std::future::pending().await };
    let routes = axum::Router::new()
        .route("/healthz", get(async || "alive\n"))
        .route("/readyz", get(async |State(store): State<Store>| store.ping().await.map(|()| "ready\n")))
        .route("/campaigns/{id}/report.html", get(report));
    axum::serve(listener, routes.with_state(store)).await.map_err(Error::setup)
}

async fn report(State(store): State<Store>, Path(id): Path<String>) -> Result<Html<String>> {
    let report = reports::gather(&store, grpc::uuid("campaign", &id)?).await?;
    Ok(Html(tokio::task::block_in_place(|| report.html())))
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let status = match self {
            Error::Invalid(_) | Error::NotFound(_) => StatusCode::NOT_FOUND,
            _ => StatusCode::SERVICE_UNAVAILABLE,
        };
        (status, format!("{self}\n")).into_response()
    }
}
