//! A headless emulator that the worker starts, watches and stops.

use super::snapshot::Console;
use crate::fault::{Fault, gist};
use crate::tether::Tethered;
use std::path::PathBuf;
use std::process::Stdio;
use tempfile::NamedTempFile;
use tokio::process::Command;

const HEADLESS: [&str; 6] =
    ["-no-window", "-no-audio", "-no-boot-anim", "-no-snapshot-save", "-gpu", "swiftshader_indirect"];

/// Emulators that the worker starts itself.
#[derive(Clone)]
pub struct Emulators {
    pub program: PathBuf,
    pub avds: Vec<String>,
    /// How many of each AVD.
    pub count: u16,
    pub first_port: u16,
    pub snapshots: bool,
}

pub(super) struct Emulator {
    program: PathBuf,
    avd: String,
    console_port: u16,
    /// Instances can share an AVD only read-only, and then have no snapshots.
    is_shared: bool,
    wants_snapshots: bool,
    running: Option<Running>,
}

struct Running {
    /// An emulator that outlived a killed worker would hold its ports.
    process: Tethered,
    log: NamedTempFile,
}

impl Emulator {
    pub(super) fn all(emulators: &Emulators) -> impl Iterator<Item = Emulator> {
        let instances = emulators.avds.iter().flat_map(|avd| std::iter::repeat_n(avd, emulators.count.into()));
        instances.zip((emulators.first_port..u16::MAX).step_by(2)).map(|(avd, console_port)| Emulator {
            program: emulators.program.clone(),
            avd: avd.clone(),
            console_port,
            is_shared: emulators.count > 1,
            wants_snapshots: emulators.snapshots,
            running: None,
        })
    }

    pub(super) fn serial(&self) -> String {
        format!("emulator-{}", self.console_port)
    }

    pub(super) fn console(&self) -> Option<Console> {
        (self.wants_snapshots && !self.is_shared).then(|| Console::new(self.console_port))
    }

    /// Whether it had to be started.
    pub(super) fn start_if_stopped(&mut self, adb: &adb::Server) -> Result<bool, Fault> {
        if self.running.is_some() && self.check().is_ok() {
            return Ok(false);
        }
        let start = || {
            let log = NamedTempFile::with_prefix("sidetrip-emulator-")?;
            let mut command = Command::new(&self.program);
            command.args(["-avd", &self.avd, "-ports", &format!("{},{}", self.console_port, self.console_port + 1)]);
            command.args(HEADLESS).args(self.is_shared.then_some("-read-only"));
            command.envs(adb.local_port().map(|port| ("ANDROID_ADB_SERVER_PORT", port.to_string())));
            command.stdin(Stdio::null()).stdout(log.as_file().try_clone()?).stderr(log.as_file().try_clone()?);
            Ok(Running { process: Tethered::start(command)?, log })
        };
        let missing = |cause: std::io::Error| {
            let cure = "install the SDK's emulator, and set ANDROID_HOME";
            Fault::Unusable(format!("{} cannot be run ({cause}); {cure}", self.program.display()))
        };
        self.running = Some(start().map_err(missing)?);
        Ok(true)
    }

    /// Fails, with the emulator's last words, if it has ended.
    pub(super) fn check(&mut self) -> Result<(), Fault> {
        let Some(ended) = self.running.take_if(|running| !matches!(running.process.child.try_wait(), Ok(None))) else {
            return Ok(());
        };
        let log = String::from_utf8_lossy(&std::fs::read(ended.log.path()).unwrap_or_default()).into_owned();
        let complaint = log.lines().find(|line| ["ERROR", "PANIC", "FATAL"].iter().any(|word| line.contains(word)));
        let cure = "check that `emulator -list-avds` has it, and that /dev/kvm can be used";
        Err(Fault::Sick(format!(
            "the emulator for {} has ended, saying: {}; {cure}",
            self.avd,
            gist(complaint.unwrap_or(&log))
        )))
    }

    pub(super) async fn stop(&mut self) {
        if let Some(mut running) = self.running.take() {
            running.process.kill();
            _ = running.process.child.wait().await;
        }
    }
}
