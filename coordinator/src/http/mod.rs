//! The HTTP routes: probes, metrics, and the dashboard.

mod campaigns;
mod finding;
mod fleet;
mod forms;
mod page;
mod plot;

use crate::access::Gate;
use crate::tls::{self, Incoming, Peer};
use crate::{Coordinator, Error, Result, grpc, reports};
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use page::Answer;
use tokio::net::TcpListener;

/// For the test that each has a rule.
pub fn http_routes() -> Vec<&'static str> {
    routes().into_iter().map(|(path, _)| path).collect()
}

fn routes() -> Vec<(&'static str, MethodRouter<Coordinator>)> {
    let asset = |kind: &'static str, text: String| get(async move || ([(header::CONTENT_TYPE, kind)], text));
    vec![
        ("/healthz", get(async || "alive\n")),
        ("/readyz", get(async |State(it): State<Coordinator>| it.store.ping().await.map(|()| "ready\n"))),
        ("/metrics", get(metrics)),
        (
            "/dashboard.css",
            asset("text/css; charset=utf-8", [report::STYLE, include_str!("../../assets/dashboard.css")].concat()),
        ),
        ("/dashboard.js", asset("text/javascript; charset=utf-8", include_str!("../../assets/dashboard.js").into())),
        ("/", get(campaigns::list)),
        ("/start", post(forms::start).layer(DefaultBodyLimit::disable())),
        ("/campaigns/{id}", get(campaigns::one)),
        ("/campaigns/{id}/map", get(campaigns::map)),
        ("/campaigns/{id}/report.html", get(report)),
        ("/campaigns/{id}/cancel", post(forms::cancel)),
        ("/campaigns/{id}/findings/{finding}", get(finding::page)),
        ("/campaigns/{id}/findings/{finding}/triage", post(forms::triage)),
        ("/screenshots/{hash}", get(screenshot)),
        ("/fleet", get(fleet::page)),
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

async fn screenshot(State(it): State<Coordinator>, Path(hash): Path<String>) -> Answer {
    let blob = it.store.blobs(vec![&hex::decode(hash).unwrap_or_default()]).await?.pop().map(|(_, blob)| blob);
    let picture =
        blob.filter(|blob| proto::is_picture(blob)).ok_or(Error::NotFound("there is no such screenshot".into()))?;
    let kind = if picture.starts_with(b"\x89PNG") { "image/png" } else { "image/jpeg" };
    Ok(([(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, "private, max-age=86400, immutable")], picture)
        .into_response())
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
