//! One device's life in the pool: prepare it, give it tasks, and mend it when it fails.

use super::emulator::Emulator;
use super::task::Task;
use super::{Pool, RETRY};
use crate::device::Memory;
use crate::{Device, Fault};
use proto::v1::DeviceState;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Notify;
use tokio::time::{Instant, sleep, timeout};
use tokio_util::sync::CancellationToken;
use tokio_util::task::AbortOnDropHandle;
use tracing::Instrument;

/// So many spoilt tests in a row count as one failure: each alone is no reason to touch the device.
const DISTURBANCES: u32 = 5;

const SERVER_OUTAGE: Duration = Duration::from_secs(30);

/// The ladder. Each failure climbs a rung, and a task that goes well climbs down.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Remedy {
    None,
    RestartDriver,
    Reconnect,
    Reboot,
    Quarantine,
}

/// The names of all but the first.
pub(super) const REMEDIES: [&str; 4] = ["restart_driver", "reconnect", "reboot", "quarantine"];

pub(super) struct Slot {
    pool: Arc<Pool>,
    serial: String,
    emulator: Option<Emulator>,
    memory: Memory,
    remedy: Remedy,
    released: Arc<Notify>,
}

impl Slot {
    pub(super) fn new(pool: Arc<Pool>, serial: &str, emulator: Option<Emulator>, released: Arc<Notify>) -> Slot {
        Slot { pool, serial: serial.into(), emulator, memory: Memory::default(), remedy: Remedy::None, released }
    }

    /// Ends only when a device that nobody named has gone for good.
    pub(super) async fn tend(mut self) {
        let span = tracing::info_span!("device", device = self.serial);
        let life = async {
            loop {
                let fault = match self.mend().await {
                    Ok(device) => self.work(device).await,
                    Err(fault) => fault,
                };
                self.remedy = match (&fault, self.remedy) {
                    (Fault::Unusable(_), _) | (_, Remedy::Reboot | Remedy::Quarantine) => Remedy::Quarantine,
                    (_, Remedy::None) => Remedy::RestartDriver,
                    (_, Remedy::RestartDriver) => Remedy::Reconnect,
                    (_, Remedy::Reconnect) => Remedy::Reboot,
                };
                let remedy = REMEDIES[self.remedy as usize - 1];
                tracing::warn!(remedy, "{fault}");
                self.pool.metrics.remedies.with_label_values(&[remedy]).inc();
                if self.remedy == Remedy::Quarantine && self.pool.options.takes_any_device() && !self.is_listed().await
                {
                    return self.pool.roster.remove(&self.serial);
                }
                let state =
                    if self.remedy == Remedy::Quarantine { DeviceState::Quarantined } else { DeviceState::Starting };
                self.pool
                    .roster
                    .update(&self.serial, |device| (device.state, device.reason) = (state.into(), fault.to_string()));
            }
        };
        life.instrument(span).await;
    }

    async fn mend(&mut self) -> Result<Device, Fault> {
        let pool = self.pool.clone();
        let (adb, timing) = (&pool.options.adb, pool.options.timing);
        match self.remedy {
            Remedy::None | Remedy::RestartDriver => {}
            Remedy::Reconnect => self.reconnect().await,
            Remedy::Reboot => self.reboot().await,
            Remedy::Quarantine => {
                self.stop_emulator().await;
                _ = timeout(timing.quarantine, self.released.notified()).await;
                pool.roster.update(&self.serial, |device| device.set_state(DeviceState::Starting));
                self.reconnect().await;
            }
        }
        let has_started = self.emulator.as_mut().map_or(Ok(false), |emulator| emulator.start_if_stopped(adb))?;
        if has_started {
            self.memory = Memory::default();
            self.memory.console = self.emulator.as_ref().and_then(Emulator::console);
        }
        self.wait_for_link(if has_started { timing.boot } else { timing.call / 2 }).await?;
        let mut device = Device::prepare(adb.link(&self.serial), pool.options.u2_jar.clone(), timing).await?;
        device.memory = std::mem::take(&mut self.memory);
        Ok(device)
    }

    /// A restarted adb server has forgotten every device that it was told of.
    async fn wait_for_link(&mut self, patience: Duration) -> Result<(), Fault> {
        let (adb, start) = (&self.pool.options.adb, Instant::now());
        loop {
            let attached = adb.attach(&self.serial).await;
            let Err(error) = adb.link(&self.serial).features().await else { return Ok(()) };
            self.emulator.as_mut().map_or(Ok(()), Emulator::check)?;
            // It is not the device's fault if the server is away, and that is about to be started again.
            let patience =
                if matches!(error, adb::Error::NoServer { .. }) { patience.max(SERVER_OUTAGE) } else { patience };
            if start.elapsed() > patience {
                return Err(attached.err().unwrap_or(error).into());
            }
            sleep(RETRY / 4).await;
        }
    }

    /// A link that works, or that the server mends by itself, is left alone: dropping one while the server is
    /// dialling it can crash an old server, and all other devices with it.
    async fn reconnect(&mut self) {
        let (adb, deadline) = (self.pool.options.adb.clone(), self.pool.options.timing.call);
        _ = self.wait_for_link(deadline).await;
        let answers = async { adb::Device::connect(adb.link(&self.serial), deadline).await?.shell("true").await };
        if answers.await.is_err() {
            _ = adb.detach(&self.serial).await;
        }
    }

    async fn reboot(&mut self) {
        if self.emulator.is_some() {
            return self.stop_emulator().await;
        }
        let (adb, timing) = (self.pool.options.adb.clone(), self.pool.options.timing);
        let link = adb.link(&self.serial);
        if let Ok(Ok(mut stream)) = timeout(timing.call, link.open("reboot:")).await {
            // The stream ends as the device goes down.
            _ = timeout(timing.call, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
            sleep(RETRY).await;
            _ = self.wait_for_link(timing.boot).await;
        }
    }

    async fn stop_emulator(&mut self) {
        if let Some(emulator) = &mut self.emulator {
            emulator.stop().await;
        }
    }

    async fn is_listed(&self) -> bool {
        let listed = self.pool.options.adb.devices().await;
        listed.map_or(true, |listed| listed.iter().any(|device| device.serial == self.serial))
    }

    async fn work(&mut self, mut device: Device) -> Fault {
        let profile = device.profile().clone();
        tracing::info!(api = profile.api_level, driver = profile.driver, "ready");
        self.pool
            .roster
            .update(&self.serial, |it| (it.state, it.profile) = (DeviceState::Ready.into(), Some(profile.clone())));
        // The next task is fetched while the last one ends, so the device never waits for the network.
        let (pool, serial) = (self.pool.clone(), self.serial.clone());
        let fetch = |when: CancellationToken| {
            let (pool, serial, profile) = (pool.clone(), serial.clone(), profile.clone());
            AbortOnDropHandle::new(tokio::spawn(async move {
                when.cancelled().await;
                pool.stop.run_until_cancelled(Task::next(&pool, &serial, &profile)).await.flatten()
            }))
        };
        let (mut disturbances, mut is_due) = (0, CancellationToken::new());
        let mut next = fetch(is_due.clone());
        let fault = loop {
            std::mem::take(&mut is_due).cancel();
            let task = std::mem::replace(&mut next, fetch(is_due.clone())).await.ok().flatten();
            if pool.stop.is_cancelled() {
                drop(task);
                return std::future::pending().await;
            }
            let Some(task) = task else {
                // An idle device that has gone should not be counted on.
                match device.adb.shell("true").await {
                    Ok(_) => self.remedy = Remedy::None,
                    Err(error) => break error.into(),
                }
                continue;
            };
            match task.play(&pool, &mut device, &is_due).await {
                None | Some(Fault::Refused(_)) => (self.remedy, disturbances) = (Remedy::None, 0),
                Some(Fault::Disturbed(_)) if disturbances < DISTURBANCES => disturbances += 1,
                Some(fault) => break fault,
            }
        };
        self.memory = device.memory;
        fault
    }
}
