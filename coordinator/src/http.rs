//! The HTTP routes: probes, metrics, and each campaign's report.

use crate::access::Gate;
use crate::tls::{self, Incoming, Peer};
use crate::{Coordinator, Error, Result, grpc, reports};
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use tokio::net::TcpListener;

/// For the test that each has a rule.
pub fn http_routes() -> [&'static str; 4] {
    routes().map(|(path, _)| path)
}

fn routes() -> [(&'static str, MethodRouter<Coordinator>); 4] {
    [
        ("/healthz", get(async || "alive\n")),
        ("/readyz", get(async |State(it): State<Coordinator>| it.store.ping().await.map(|()| "ready\n"))),
        ("/metrics", get(metrics)),
        ("/campaigns/{id}/report.html", get(report)),
    ]
}

pub(crate) async fn serve(coordinator: Coordinator, gate: Gate, listener: Option<TcpListener>) -> Result<()> {
    let Some(listener) = listener else { return Ok(()) };
    let incoming = Incoming(tls::accept(listener, coordinator.options.tls.as_ref().map(|tls| tls.http.clone())));
    let stop = coordinator.stop.clone().cancelled_owned();
    let router = routes().into_iter().fold(axum::Router::new(), |router, (path, route)| router.route(path, route));
    let service = gate.guard(router.with_state(coordinator)).into_make_service_with_connect_info::<Peer>();
    axum::serve(incoming, service).with_graceful_shutdown(stop).await.map_err(Error::setup)
}

async fn metrics(State(it): State<Coordinator>) -> Result<impl IntoResponse> {
    Ok(([(header::CONTENT_TYPE, prometheus::TEXT_FORMAT)], it.metrics.text(&it.store).await?))
}

async fn report(State(it): State<Coordinator>, Path(id): Path<String>) -> Result<Html<String>> {
    let report = reports::gather(&it.store, grpc::uuid("campaign", &id)?).await?;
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
