//! How much of the machine one JVM may take. It is measured from outside, since control groups need rights that a user
//! may lack, and a JVM reserves far more address space than it uses.

use nix::sys::statvfs::statvfs;
use serde::Deserialize;
use std::fs;
use std::time::Duration;

/// Even an empty file takes some of the kernel's memory.
const MAX_FILES: u64 = 100_000;
/// Bubblewrap comes first, and then the sandbox's init.
const PROCESSES_BEFORE_JAVA: usize = 2;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Quotas {
    /// Resident memory, of all its processes.
    pub memory_mb: u32,
    /// What the app may store. It is held in memory too.
    pub disk_mb: u32,
    /// Of all its processes.
    pub threads: u32,
    /// The longest wait for the answer to one request.
    #[serde(with = "humantime_serde")]
    pub answer: Duration,
}

impl Default for Quotas {
    fn default() -> Quotas {
        Quotas { memory_mb: 2048, disk_mb: 256, threads: 1000, answer: Duration::from_secs(60) }
    }
}

impl Quotas {
    pub fn checked(self) -> Result<Quotas, &'static str> {
        let has_room = self.memory_mb >= 512 && self.disk_mb >= 64 && self.threads >= 100;
        let cure = "a limit of the sandbox is out of range; give at least 512 for memory_mb, 64 for disk_mb and 100 for \
                    threads, and from a second to a day for answer";
        (has_room && (1..=86_400).contains(&self.answer.as_secs())).then_some(self).ok_or(cure)
    }

    /// What the app has done, if it has taken too much.
    pub(super) fn breach(&self, usage: &Usage) -> Option<String> {
        if usage.memory_mb > self.memory_mb.into() {
            Some(format!("took more than {} MB of memory", self.memory_mb))
        } else if usage.threads > self.threads.into() {
            Some(format!("started more than {} threads", self.threads))
        } else if usage.disk_mb >= self.disk_mb.into() || usage.files > MAX_FILES {
            Some(format!("filled its disk of {} MB", self.disk_mb))
        } else {
            None
        }
    }
}

#[derive(Default)]
pub(super) struct Usage {
    pub memory_mb: u64,
    threads: u64,
    disk_mb: u64,
    files: u64,
}

impl Usage {
    /// Of a `family`. Only a sandbox has a disk of its own.
    #[allow(clippy::unnecessary_cast, reason = "the counts are narrower on other systems")]
    pub(super) fn of(family: &[u32], is_sandboxed: bool) -> Usage {
        let statuses = Vec::from_iter(family.iter().flat_map(|pid| fs::read_to_string(format!("/proc/{pid}/status"))));
        let total = |name: &str| -> u64 {
            let lines = statuses.iter().flat_map(|status| status.lines().find_map(|line| line.strip_prefix(name)));
            lines.filter_map(|value| value.split_whitespace().next()?.parse::<u64>().ok()).sum()
        };
        let mut usage = Usage { memory_mb: total("VmRSS:") >> 10, threads: total("Threads:"), ..Usage::default() };
        let java = family.get(PROCESSES_BEFORE_JAVA).filter(|_| is_sandboxed);
        if let Some(disk) = java.and_then(|pid| statvfs(&*format!("/proc/{pid}/root/data")).ok()) {
            usage.disk_mb =
                (disk.blocks().saturating_sub(disk.blocks_free()) as u64 * disk.fragment_size() as u64) >> 20;
            usage.files = disk.files().saturating_sub(disk.files_free()) as u64;
        }
        usage
    }
}

/// A process and all its descendants. Parents come before their children.
pub(super) fn family(leader: u32) -> Vec<u32> {
    let mut family = vec![leader];
    let mut next = 0;
    while let Some(pid) = family.get(next) {
        let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
        for children in threads.flat_map(|thread| fs::read_to_string(thread.path().join("children"))) {
            family.extend(children.split_whitespace().flat_map(str::parse::<u32>));
        }
        next += 1;
    }
    family
}
