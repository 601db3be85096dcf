//! Logs go to stderr, and a server's spans to an OpenTelemetry collector if one is named.

use crate::exit::{Outcome, bad_input};
use crate::settings::Settings;
use opentelemetry::trace::TracerProvider;
use opentelemetry_otlp::{SpanExporter, WithExportConfig};
use opentelemetry_sdk::{Resource, trace::SdkTracerProvider};
use std::io::IsTerminal;
use tracing_subscriber::filter::filter_fn;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{EnvFilter, Layer, Registry, fmt};

#[derive(Clone, Copy, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

/// Sends the last spans when it is dropped.
pub(crate) struct Traces(Option<SdkTracerProvider>);

impl Drop for Traces {
    fn drop(&mut self) {
        self.0.take().inspect(|provider| _ = tokio::task::block_in_place(|| provider.shutdown()));
    }
}

pub(crate) fn for_a_person() {
    Registry::default().with(lines(Format::Text, "warn,sqlx=error")).init();
}

pub(crate) fn for_a_server(name: &str, settings: &Settings) -> Outcome<Traces> {
    let provider = |endpoint: &String| {
        let exporter = SpanExporter::builder().with_tonic().with_endpoint(endpoint).build();
        let exporter = exporter.map_err(|_| bad_input("--otlp-endpoint is no URL; write it as http://HOST:4317"))?;
        let resource = Resource::builder().with_service_name(format!("sidetrip-{name}")).build();
        Outcome::Ok(SdkTracerProvider::builder().with_batch_exporter(exporter).with_resource(resource).build())
    };
    let provider = settings.otlp_endpoint.as_ref().map(provider).transpose()?;
    // A device's span lasts as long as the device, and would make one trace of all its tasks.
    let is_ours = filter_fn(|it| {
        ["worker", "coordinator"].iter().any(|name| it.target().starts_with(name)) && it.name() != "device"
    });
    let spans = provider
        .as_ref()
        .map(|it| tracing_opentelemetry::layer().with_tracer(it.tracer("sidetrip")).with_filter(is_ours));
    Registry::default().with(lines(settings.log_format, "info,sqlx=warn,sqlx_core::pool=error")).with(spans).init();
    Ok(Traces(provider))
}

fn lines(format: Format, usual_level: &str) -> Box<dyn Layer<Registry> + Send + Sync> {
    let level = EnvFilter::new(std::env::var("SIDETRIP_LOG").unwrap_or(usual_level.into()));
    let has_colour = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let lines = fmt::layer().with_target(false).with_writer(std::io::stderr).log_internal_errors(false);
    match format {
        Format::Text => lines.with_ansi(has_colour).with_filter(level).boxed(),
        Format::Json => lines.json().flatten_event(true).with_span_list(false).with_filter(level).boxed(),
    }
}
