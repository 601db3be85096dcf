//! A running JVM, and the watch that is kept on it.

use super::log::Log;
use super::quotas::{Quotas, Usage, family};
use crate::tether::Tethered;
use nix::fcntl::{OFlag, open};
use nix::sys::resource::{Resource, setrlimit};
use nix::sys::stat::Mode;
use std::fmt;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::sync::OnceLock;
use std::time::Duration;
use tempfile::TempDir;
use tokio::io::{AsyncReadExt, BufReader};
use tokio::process::{ChildStderr, ChildStdin, ChildStdout, Command};
use tokio::time::{MissedTickBehavior, interval, timeout};
use tokio_util::task::AbortOnDropHandle;

const WATCH_EVERY: Duration = Duration::from_millis(200);
/// For a process that has closed its output to end.
const LAST_MOMENTS: Duration = Duration::from_secs(10);

/// Dropping it ends the JVM.
pub(super) struct Process {
    pub input: ChildStdin,
    pub output: BufReader<ChildStdout>,
    pub log: Log,
    pid: u32,
    family: OnceLock<Vec<u32>>,
    /// Stands in for the sandbox's root folder, if there is no sandbox.
    root: Option<TempDir>,
    watch: AbortOnDropHandle<Ending>,
}

pub(super) enum Ending {
    /// With this status, or else by a signal.
    Exited(Option<i32>),
    /// The worker has ended it, for having done this.
    Stopped(String),
}

impl Process {
    pub(super) fn start(mut command: Command, root: Option<TempDir>, quotas: Quotas) -> io::Result<Process> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // SAFETY: the closure only makes system calls, and neither allocates nor locks.
        unsafe {
            command.pre_exec(|| {
                // A machine that runs out of memory between two looks should lose this process, and not the worker.
                let score = open(c"/proc/self/oom_score_adj", OFlag::O_WRONLY, Mode::empty());
                _ = score.and_then(|score| nix::unistd::write(score, b"1000"));
                Ok(setrlimit(Resource::RLIMIT_CORE, 0, 0)?)
            });
        }
        let mut jvm = Tethered::start(command)?;
        let child = &mut jvm.child;
        let parts = (child.id(), child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(pid), Some(input), Some(output), Some(errors)) = parts else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        let log = Log::default();
        let is_sandboxed = root.is_none();
        let breach = move || quotas.breach(&Usage::of(&family(pid), is_sandboxed));
        let watch = AbortOnDropHandle::new(tokio::spawn(watch(jvm, errors, log.clone(), breach)));
        Ok(Process { input, output: BufReader::new(output), log, pid, family: OnceLock::new(), root, watch })
    }

    /// Ask only once the JVM has answered. Processes that it starts later are left to the watch, as finding them is slow.
    pub(super) fn usage(&self) -> Usage {
        Usage::of(self.family.get_or_init(|| family(self.pid)), self.root.is_none())
    }

    pub(super) fn has_ended(&self) -> bool {
        self.watch.is_finished()
    }

    /// The path by which the JVM knows one of the places that it was shown.
    pub(super) fn path_of(&self, place: &str) -> String {
        path_in(self.root.as_ref(), place)
    }

    /// How it has ended, once its output has.
    pub(super) async fn ending(self) -> Ending {
        let ending = timeout(LAST_MOMENTS, self.watch).await.ok().and_then(Result::ok);
        ending.unwrap_or(Ending::Stopped("closed the device's output".into()))
    }
}

pub(super) fn path_in(root: Option<&TempDir>, place: &str) -> String {
    root.map_or(format!("/{place}"), |root| root.path().join(place).display().to_string())
}

pub(super) fn private_folder() -> io::Result<TempDir> {
    tempfile::Builder::new().prefix("sidetrip-jvm-").permissions(PermissionsExt::from_mode(0o700)).tempdir()
}

async fn watch(mut jvm: Tethered, mut errors: ChildStderr, log: Log, breach: impl Fn() -> Option<String>) -> Ending {
    let drain = async {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = errors.read(&mut buffer).await {
            log.add(&buffer[..length]);
            if log.is_flooded() {
                return Ending::Stopped("flooded its log".into());
            }
        }
        Ending::Exited(jvm.child.wait().await.ok().and_then(|status| status.code()))
    };
    let measure = async {
        let mut looks = interval(WATCH_EVERY);
        looks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            looks.tick().await;
            if let Some(breach) = breach() {
                return Ending::Stopped(breach);
            }
        }
    };
    tokio::select! {
        ending = drain => ending,
        ending = measure => ending,
    }
}

/// As what the app did: "the app …".
impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Ending::Exited(Some(status)) => write!(f, "ended the JVM with status {status}"),
            Ending::Exited(None) => f.write_str("lost its JVM to a signal"),
            Ending::Stopped(deed) => f.write_str(deed),
        }
    }
}
