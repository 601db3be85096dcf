//! Tries each thing that a worker needs of a device, and times it.

use super::{DeviceSource, Remedy};
use crate::fault::Fault;
use proto::v1::Profile;
use std::time::Duration;
use tokio::time::Instant;

pub struct Check {
    pub name: &'static str,
    pub took: Duration,
    /// What was found, or what is wrong and how to mend it.
    pub outcome: Result<String, String>,
}

#[derive(Default)]
pub struct Checks(pub(crate) Vec<Check>);

impl Checks {
    pub(crate) async fn time<T>(
        &mut self,
        name: &'static str,
        check: impl Future<Output = Result<(T, String), Fault>>,
    ) -> Option<T> {
        let start = Instant::now();
        let (value, outcome) = match check.await {
            Ok((value, found)) => (Some(value), Ok(found)),
            Err(fault) => (None, Err(fault.to_string())),
        };
        self.0.push(Check { name, took: start.elapsed(), outcome });
        value
    }

    pub(crate) async fn note(&mut self, name: &'static str, check: impl Future<Output = Result<String, Fault>>) {
        self.time(name, async { Ok(((), check.await?)) }).await;
    }
}

pub async fn checkup(source: &dyn DeviceSource, serial: &str) -> Vec<Check> {
    let mut checks = Checks::default();
    let mut handle = source.handle(serial);
    let prepare = async {
        let device = handle.prepare(Remedy::None).await?;
        let Profile { api_level, width, height, density, locale, abis, .. } = device.profile();
        let found = format!("API {api_level}, {width}x{height}, {density} dpi, {locale}, {}", abis.join(" "));
        Ok((device, found))
    };
    if let Some(device) = checks.time("boot and set-up", prepare).await {
        device.exercise(&mut checks).await;
    }
    checks.0
}
