//! The devices that an adb server has or comes to have, and the emulators that the worker starts itself.

use super::emulator::Emulator;
use super::handle::AdbHandle;
use super::{Emulators, RETRY};
use crate::device::{DeviceHandle, DeviceSource, Timing};
use crate::fault::Fault;
use async_trait::async_trait;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use tokio::time::sleep;

/// Whoever stopped the adb server gets this many seconds to start it again before the worker does.
const PATIENCE: u32 = 5;

#[derive(Clone)]
pub struct AdbSource {
    pub server: adb::Server,
    /// With none and no emulators, every device that adb has or comes to have.
    pub serials: Vec<String>,
    /// The console ports on which to look for emulators that adb's own scan misses.
    pub scan: Option<RangeInclusive<u16>>,
    pub emulators: Option<Emulators>,
    pub u2_jar: Option<PathBuf>,
    pub timing: Timing,
}

impl AdbSource {
    pub fn takes_any_device(&self) -> bool {
        self.serials.is_empty() && self.emulators.is_none()
    }

    /// The devices that a worker would start with. It is an error if one that is named is absent.
    pub async fn survey(&self) -> Result<Vec<String>, Fault> {
        self.server.ensure_running().await?;
        self.scan().await;
        for serial in &self.serials {
            _ = self.server.attach(serial).await;
        }
        let listed: Vec<String> = self.server.devices().await?.into_iter().map(|device| device.serial).collect();
        if let Some(absent) = self.serials.iter().find(|serial| !listed.contains(serial)) {
            let cure = "start it, or choose one that `adb devices` lists";
            return Err(Fault::Unusable(format!("adb at {} cannot reach the device {absent}; {cure}", self.server)));
        }
        Ok(if self.takes_any_device() { listed } else { self.named() })
    }

    fn named(&self) -> Vec<String> {
        self.serials.iter().cloned().chain(self.own_emulators().map(|emulator| emulator.serial())).collect()
    }

    fn own_emulators(&self) -> impl Iterator<Item = Emulator> {
        self.emulators.iter().flat_map(Emulator::all)
    }

    /// The adb server looks for only 16 emulators, and only as it starts.
    async fn scan(&self) {
        if self.takes_any_device() {
            for console in self.scan.clone().into_iter().flatten().step_by(2) {
                _ = self.server.attach(&format!("emulator-{console}")).await;
            }
        }
    }
}

#[async_trait]
impl DeviceSource for AdbSource {
    async fn start(&self) -> Result<(), Fault> {
        Ok(self.server.ensure_running().await?)
    }

    async fn watch(&self, found: &(dyn for<'a> Fn(&'a str) + Sync)) {
        self.named().iter().for_each(|serial| found(serial));
        let mut silent_for = 0;
        loop {
            if let Ok(mut tracker) = self.server.track().await {
                silent_for = 0;
                self.scan().await;
                while let Ok(listed) = tracker.next().await {
                    let wanted = listed.iter().filter(|device| self.takes_any_device() && device.state != "offline");
                    wanted.for_each(|device| found(&device.serial));
                }
                tracing::warn!("the adb server has gone; waiting for it to come back");
            }
            sleep(RETRY).await;
            silent_for += 1;
            if silent_for % PATIENCE == 0
                && let Err(error) = self.server.ensure_running().await
            {
                tracing::warn!("{error}");
            }
        }
    }

    fn handle(&self, serial: &str) -> Box<dyn DeviceHandle> {
        let is_started_elsewhere = self.serials.iter().any(|named| named == serial);
        let emulator = self.own_emulators().find(|emulator| emulator.serial() == serial && !is_started_elsewhere);
        Box::new(AdbHandle::new(self.clone(), serial, emulator))
    }
}
