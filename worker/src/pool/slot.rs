//! One device's life in the pool: prepare it, give it tasks, and mend it when it fails.

use super::Pool;
use super::task::Task;
use crate::device::{Device, DeviceHandle, Remedy};
use crate::fault::Fault;
use proto::v1::DeviceState;
use std::sync::Arc;
use tokio::sync::Notify;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;
use tokio_util::task::AbortOnDropHandle;
use tracing::Instrument;

/// So many spoilt tests in a row count as one failure: each alone is no reason to touch the device.
const DISTURBANCES: u32 = 5;

/// The names of all remedies but the first.
pub(super) const REMEDIES: [&str; 4] = ["restart_driver", "reconnect", "reboot", "quarantine"];

pub(super) struct Slot {
    pool: Arc<Pool>,
    serial: String,
    remedy: Remedy,
    released: Arc<Notify>,
}

impl Slot {
    pub(super) fn new(pool: Arc<Pool>, serial: &str, released: Arc<Notify>) -> Slot {
        Slot { pool, serial: serial.into(), remedy: Remedy::None, released }
    }

    /// Ends only when the device has gone for good.
    pub(super) async fn tend(mut self, mut handle: Box<dyn DeviceHandle>) {
        let span = tracing::info_span!("device", device = self.serial);
        let life = async {
            loop {
                let fault = self.mend_and_work(&mut *handle).await;
                self.remedy = match (&fault, self.remedy) {
                    (Fault::Unusable(_), _) | (_, Remedy::Reboot | Remedy::Quarantine) => Remedy::Quarantine,
                    (_, Remedy::None) => Remedy::RestartDriver,
                    (_, Remedy::RestartDriver) => Remedy::Reconnect,
                    (_, Remedy::Reconnect) => Remedy::Reboot,
                };
                let remedy = REMEDIES[self.remedy as usize - 1];
                tracing::warn!(remedy, "{fault}");
                self.pool.metrics.remedies.with_label_values(&[remedy]).inc();
                if self.remedy == Remedy::Quarantine && handle.has_gone().await {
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

    async fn mend_and_work(&mut self, handle: &mut dyn DeviceHandle) -> Fault {
        if self.remedy == Remedy::Quarantine {
            handle.shut_down().await;
            _ = timeout(self.pool.options.timing.quarantine, self.released.notified()).await;
            self.pool.roster.update(&self.serial, |device| device.set_state(DeviceState::Starting));
        }
        match handle.prepare(self.remedy).await {
            Ok(device) => self.work(device).await,
            Err(fault) => fault,
        }
    }

    async fn work(&mut self, device: &mut dyn Device) -> Fault {
        let profile = device.profile().clone();
        tracing::info!(api = profile.api_level, driver = profile.driver, "ready");
        self.pool
            .roster
            .update(&self.serial, |it| (it.state, it.profile) = (DeviceState::Ready.into(), Some(profile.clone())));
        // The next task is fetched while the last one ends, so the device never waits for the network.
        let pool = self.pool.clone();
        let serial = self.serial.clone();
        let fetch = |when: CancellationToken| {
            let pool = pool.clone();
            let serial = serial.clone();
            let profile = profile.clone();
            AbortOnDropHandle::new(tokio::spawn(async move {
                when.cancelled().await;
                pool.stop.run_until_cancelled(Task::next(&pool, &serial, &profile)).await.flatten()
            }))
        };
        let mut disturbances = 0;
        let mut is_due = CancellationToken::new();
        let mut next = fetch(is_due.clone());
        loop {
            std::mem::take(&mut is_due).cancel();
            let task = std::mem::replace(&mut next, fetch(is_due.clone())).await.ok().flatten();
            if pool.stop.is_cancelled() {
                drop(task);
                return std::future::pending().await;
            }
            let Some(task) = task else {
                // An idle device that has gone should not be counted on.
                match device.idle().await {
                    Ok(()) => self.remedy = Remedy::None,
                    Err(fault) => break fault,
                }
                continue;
            };
            match task.play(&pool, device, &is_due).await {
                None | Some(Fault::Refused(_)) => (self.remedy, disturbances) = (Remedy::None, 0),
                Some(Fault::Disturbed(_)) if disturbances < DISTURBANCES => disturbances += 1,
                Some(fault) => break fault,
            }
        }
    }
}
