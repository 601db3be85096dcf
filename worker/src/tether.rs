//! A child process that cannot outlive the worker.

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use std::io;
use std::sync::mpsc;
use tokio::process::{Child, Command};

/// Dropping it ends the process, and the helpers in its group.
pub(crate) struct Tethered {
    pub child: Child,
    _parent: mpsc::Sender<()>,
}

impl Tethered {
    /// Linux ends it with the thread that started it, so it gets a thread of its own: the runtime's come and go.
    pub(crate) fn start(mut command: Command) -> io::Result<Tethered> {
        #[cfg(target_os = "linux")]
        // SAFETY: the closure makes one system call, and neither allocates nor locks.
        unsafe {
            command.pre_exec(|| Ok(nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?));
        }
        let runtime = tokio::runtime::Handle::current();
        let (tell, told) = mpsc::channel();
        let (_parent, is_needed) = mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let _context = runtime.enter();
            _ = tell.send(command.process_group(0).spawn());
            drop(command);
            _ = is_needed.recv();
        })?;
        Ok(Tethered { child: told.recv().map_err(io::Error::other)??, _parent })
    }

    pub(crate) fn kill(&self) {
        if let Some(leader) = self.child.id() {
            _ = killpg(Pid::from_raw(leader as i32), Signal::SIGKILL);
        }
    }
}

impl Drop for Tethered {
    fn drop(&mut self) {
        self.kill();
    }
}
