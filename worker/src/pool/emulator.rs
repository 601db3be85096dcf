//! A headless emulator that the worker starts, watches and stops.

use crate::device::Console;
use crate::fault::gist;
use crate::{Emulators, Fault};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::mpsc;
use tempfile::NamedTempFile;
use tokio::process::{Child, Command};

const HEADLESS: [&str; 6] =
    ["-no-window", "-no-audio", "-no-boot-anim", "-no-snapshot-save", "-gpu", "swiftshader_indirect"];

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
    child: Child,
    log: NamedTempFile,
    _parent: mpsc::Sender<()>,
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
            Running::start(command, log)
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
        let Some(ended) = self.running.take_if(|running| !matches!(running.child.try_wait(), Ok(None))) else {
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
            running.kill();
            _ = running.child.wait().await;
        }
    }
}

impl Running {
    /// An emulator that outlived a killed worker would hold its ports. Linux ends it with the thread that started it,
    /// so it gets a thread of its own: the runtime's come and go.
    fn start(mut command: Command, log: NamedTempFile) -> std::io::Result<Running> {
        #[cfg(target_os = "linux")]
        // SAFETY: the closure makes one system call, and neither allocates nor locks.
        unsafe {
            command.pre_exec(|| Ok(nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?));
        }
        let (runtime, (tell, told), (_parent, is_needed)) =
            (tokio::runtime::Handle::current(), mpsc::channel(), mpsc::channel());
        std::thread::Builder::new().spawn(move || {
            let _context = runtime.enter();
            _ = tell.send(command.process_group(0).spawn());
            _ = is_needed.recv();
        })?;
        Ok(Running { child: told.recv().map_err(std::io::Error::other)??, log, _parent })
    }

    /// The emulator has helper processes, which are in its group.
    fn kill(&self) {
        if let Some(leader) = self.child.id() {
            _ = killpg(Pid::from_raw(leader as i32), Signal::SIGKILL);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.kill();
    }
}
