//! Mends an emulator or phone.

use super::device::Memory;
use super::emulator::Emulator;
use super::{AdbDevice, AdbSource, RETRY};
use crate::device::{Device, DeviceHandle, Remedy};
use crate::fault::Fault;
use async_trait::async_trait;
use std::time::Duration;
use tokio::time::{Instant, sleep, timeout};

const SERVER_OUTAGE: Duration = Duration::from_secs(30);

pub(super) struct AdbHandle {
    source: AdbSource,
    serial: String,
    emulator: Option<Emulator>,
    device: Option<AdbDevice>,
    /// The last device's, until there is a new one.
    memory: Memory,
}

#[async_trait]
impl DeviceHandle for AdbHandle {
    async fn prepare(&mut self, remedy: Remedy) -> Result<&mut dyn Device, Fault> {
        self.let_go();
        match remedy {
            Remedy::None | Remedy::RestartDriver => {}
            Remedy::Reconnect | Remedy::Quarantine => self.reconnect().await,
            Remedy::Reboot => self.reboot().await,
        }
        let AdbSource { server, u2_jar, timing, .. } = self.source.clone();
        let has_started = self.emulator.as_mut().map_or(Ok(false), |emulator| emulator.start_if_stopped(&server))?;
        if has_started {
            self.memory = Memory { console: self.emulator.as_ref().and_then(Emulator::console), ..Memory::default() };
        }
        self.wait_for_link(if has_started { timing.boot } else { timing.call / 2 }).await?;
        let mut device = AdbDevice::prepare(server.link(&self.serial), u2_jar, timing).await?;
        device.memory = std::mem::take(&mut self.memory);
        Ok(self.device.insert(device))
    }

    async fn shut_down(&mut self) {
        self.let_go();
        if let Some(emulator) = &mut self.emulator {
            emulator.stop().await;
        }
    }

    /// Only a device that nobody named is ever given up.
    async fn has_gone(&mut self) -> bool {
        self.source.takes_any_device()
            && self.source.server.devices().await.is_ok_and(|listed| listed.iter().all(|it| it.serial != self.serial))
    }
}

impl AdbHandle {
    pub(super) fn new(source: AdbSource, serial: &str, emulator: Option<Emulator>) -> AdbHandle {
        AdbHandle { source, serial: serial.into(), emulator, device: None, memory: Memory::default() }
    }

    fn let_go(&mut self) {
        if let Some(device) = self.device.take() {
            self.memory = device.memory;
        }
    }

    /// A restarted adb server has forgotten every device that it was told of.
    async fn wait_for_link(&mut self, patience: Duration) -> Result<(), Fault> {
        let adb = &self.source.server;
        let start = Instant::now();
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
        let adb = self.source.server.clone();
        let deadline = self.source.timing.call;
        _ = self.wait_for_link(deadline).await;
        let answers = async { adb::Device::connect(adb.link(&self.serial), deadline).await?.shell("true").await };
        if answers.await.is_err() {
            _ = adb.detach(&self.serial).await;
        }
    }

    async fn reboot(&mut self) {
        if self.emulator.is_some() {
            return self.shut_down().await;
        }
        let adb = self.source.server.clone();
        let timing = self.source.timing;
        let link = adb.link(&self.serial);
        if let Ok(Ok(mut stream)) = timeout(timing.call, link.open("reboot:")).await {
            // The stream ends as the device goes down.
            _ = timeout(timing.call, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
            sleep(RETRY).await;
            _ = self.wait_for_link(timing.boot).await;
        }
    }
}
