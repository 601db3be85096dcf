//! The worker's metrics and probes. They name no app, device or person, so they need no token.

use super::Pool;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use prometheus::{Histogram, IntCounter, IntCounterVec, IntGauge, IntGaugeVec, Registry, TextEncoder};
use prometheus::{
    register_histogram_with_registry as histogram, register_int_counter_vec_with_registry as counters,
    register_int_counter_with_registry as counter, register_int_gauge_vec_with_registry as gauges,
    register_int_gauge_with_registry as gauge,
};
use proto::v1::DeviceState;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;

pub(super) struct Metrics {
    registry: Registry,
    tasks: IntCounterVec,
    task_time: Histogram,
    events: IntCounter,
    devices: IntGaugeVec,
    pub remedies: IntCounterVec,
    pub outbox: IntGauge,
    pub is_heard: IntGauge,
}

impl Metrics {
    pub(super) fn new() -> prometheus::Result<Metrics> {
        let it = Registry::new_custom(Some("sidetrip_worker".into()), None)?;
        let seconds = vec![1.0, 2.5, 5.0, 10.0, 20.0, 40.0, 80.0, 160.0, 600.0];
        let metrics = Metrics {
            tasks: counters!("tasks_total", "Tasks that were played, by how they ended.", &["outcome"], it)?,
            task_time: histogram!("task_duration_seconds", "Time of one task on its device.", seconds, it)?,
            events: counter!("events_total", "Events sent to devices.", it)?,
            devices: gauges!("devices", "Devices of this worker.", &["state"], it)?,
            remedies: counters!("remedies_total", "Attempts to mend a device.", &["remedy"], it)?,
            outbox: gauge!("outbox_results", "Results that no coordinator has taken yet.", it)?,
            is_heard: gauge!("coordinator_up", "Whether the last heartbeat was answered.", it)?,
            registry: it,
        };
        ["done", "fault", "refused", "lost"].iter().for_each(|name| _ = metrics.tasks.with_label_values(&[name]));
        super::slot::REMEDIES.iter().for_each(|name| _ = metrics.remedies.with_label_values(&[name]));
        metrics.is_heard.set(1);
        Ok(metrics)
    }

    pub(super) fn task(&self, outcome: &str, events: u64, took: Duration) {
        self.tasks.with_label_values(&[outcome]).inc();
        self.task_time.observe(took.as_secs_f64());
        self.events.inc_by(events);
    }
}

pub(super) async fn serve(pool: Arc<Pool>, listener: Option<TcpListener>) {
    let routes = axum::Router::new()
        .route("/healthz", get(async || "alive\n"))
        .route("/readyz", get(readiness))
        .route("/metrics", get(metrics));
    if let Some(listener) = listener {
        _ = axum::serve(listener, routes.with_state(pool)).await;
    }
}

async fn readiness(State(pool): State<Arc<Pool>>) -> impl IntoResponse {
    let has_a_device = pool.roster.devices().iter().any(|device| device.state() == DeviceState::Ready);
    match (pool.stop.is_cancelled(), pool.metrics.is_heard.get(), has_a_device) {
        (true, ..) => (StatusCode::SERVICE_UNAVAILABLE, "draining\n"),
        (_, 0, _) => (StatusCode::SERVICE_UNAVAILABLE, "no coordinator answers\n"),
        (.., false) => (StatusCode::SERVICE_UNAVAILABLE, "no device is ready\n"),
        _ => (StatusCode::OK, "ready\n"),
    }
}

async fn metrics(State(pool): State<Arc<Pool>>) -> impl IntoResponse {
    let devices = pool.roster.devices();
    for state in DeviceState::ACTIVITIES {
        pool.metrics
            .devices
            .with_label_values(&[state])
            .set(devices.iter().filter(|it| it.activity() == state).count() as i64);
    }
    let text = TextEncoder::new().encode_to_string(&pool.metrics.registry.gather()).unwrap_or_default();
    ([(header::CONTENT_TYPE, prometheus::TEXT_FORMAT)], text)
}
