//! Booting, the adb link, and the processes that are not apps.

use std::time::Duration;

use super::{Front, SYSTEM_PID, System, surfaces::SYSTEM_UI};
use crate::{Fault, clock::Date};

/// The one UiAutomation client that a device allows.
#[derive(Clone)]
pub(crate) struct Automation {
    pub pid: u32,
    /// Where it listens, if it is a u2 server.
    pub port: Option<u16>,
    /// It accepts connections and hangs up.
    pub deaf: bool,
    /// The exception with which every call fails.
    pub broken: Option<&'static str>,
    found_rotation: Option<u32>,
}

pub(crate) struct Listing {
    pub user: &'static str,
    pub pid: u32,
    pub command_line: String,
}

impl System {
    pub(crate) fn is_online(&self) -> bool {
        self.now >= self.history.online_at
    }

    pub(crate) fn has_booted(&self) -> bool {
        self.now >= self.booted_at
    }

    pub(crate) fn has_services(&self) -> bool {
        self.now >= self.services_at
    }

    pub(crate) fn drop_link(&mut self, outage: Duration) {
        self.history.link_drops += 1;
        self.history.online_at = self.now + outage;
        self.alerts.notify_waiters();
    }

    /// adb answers after a fifth of the boot, and the system server shortly before its end.
    pub(crate) fn reboot(&mut self, boot: Duration) {
        self.drop_link(boot / 5);
        self.restart_system_server(boot * 4 / 5);
        self.end_automation();
        self.log.clear(&super::Buffer::ALL);
        self.booted_at = self.now + boot;
        self.root = false;
    }

    /// Goes back to a snapshot, its date included. The u2 server does not outlive its stream.
    pub(crate) fn restore(&mut self, snapshot: System, outage: Duration) {
        let started = Date(snapshot.date().0.saturating_sub(self.now));
        *self = System { now: self.now, history: self.history.clone(), started, ..snapshot };
        self.end_automation();
        self.drop_link(outage);
    }

    /// Returns the client's pid, or `None` if the slot is taken.
    pub(crate) fn begin_automation(&mut self, port: Option<u16>) -> Option<u32> {
        if self.automation.is_some() {
            return None;
        }
        let pid = self.new_pid();
        self.automation =
            Some(Automation { pid, port, deaf: false, broken: None, found_rotation: self.locked_rotation() });
        Some(pid)
    }

    pub(crate) fn is_automating(&self, pid: u32) -> bool {
        self.automation.as_ref().is_some_and(|automation| automation.pid == pid)
    }

    pub(crate) fn processes(&self) -> Vec<Listing> {
        let listing = |user, pid, command_line: &str| Listing { user, pid, command_line: command_line.into() };
        let mut processes = vec![
            listing("root", 1, "init"),
            listing("system", SYSTEM_PID, "system_server"),
            listing("u0_a97", 742, SYSTEM_UI),
        ];
        processes
            .extend(self.packages.iter().filter_map(|(name, package)| Some(listing("u0_a153", package.pid?, name))));
        processes.extend(self.automation.as_ref().map(|automation| match automation.port {
            Some(port) => listing("shell", automation.pid, &format!("app_process / com.wetest.uia2.Main -p {port}")),
            None => listing("u0_a160", automation.pid, "io.appium.uiautomator2.server"),
        }));
        processes
    }

    pub(crate) fn kill(&mut self, pid: u32) -> Result<(), &'static str> {
        let process = self.processes().into_iter().find(|process| process.pid == pid).ok_or("No such process")?;
        if process.user != "shell" && !self.root {
            return Err("Operation not permitted");
        }
        if self.is_automating(pid) {
            self.end_automation();
        } else {
            self.died(&process.command_line);
        }
        Ok(())
    }

    pub(super) fn restart_system_server(&mut self, outage: Duration) {
        for name in self.packages.keys().cloned().collect::<Vec<_>>() {
            self.end_process(&name);
        }
        self.front = Front::Launcher;
        self.prompt = None;
        self.shade = 0;
        self.asleep = false;
        self.keyguard = None;
        self.install_sessions.clear();
        self.services_at = self.now + outage;
    }

    fn end_automation(&mut self) {
        if let Some(automation) = self.automation.take() {
            self.lock_rotation(automation.found_rotation);
        }
        if self.suffers(Fault::ForeignAutomation) {
            self.begin_automation(None);
        }
        self.alerts.notify_waiters();
    }
}
