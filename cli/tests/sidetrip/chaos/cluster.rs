//! Two coordinators behind proxies, three workers, Postgres and an adb server; and the faults that strike them.

use super::proxy::Proxy;
use crate::rig::{Process, Rig, devices};
use crate::servers::{coordinator, postgres, worker};
use coordinator::PrivatePostgres;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use simulator::{AdbServer, Profile};
use std::time::{Duration, Instant};

pub(super) const DEVICES_PER_WORKER: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fault {
    KillCoordinator,
    KillWorker,
    FreezeCoordinator,
    FreezeWorker,
    CutConnections,
    LoseReplies,
    RestartPostgres,
    CrashPostgres,
    RestartAdb,
}

pub(super) struct Cluster {
    /// The coordinators, and then the workers.
    pub processes: Vec<Process>,
    /// What the workers that have ended wrote.
    pub worker_logs: Vec<String>,
    /// Flags that name each coordinator itself.
    pub direct: [String; 2],
    proxies: [Proxy; 2],
    /// What is to be undone, and when: a process is thawed, or a proxy's connections are cut.
    pending: Vec<(Instant, Fault, usize)>,
    adb: AdbServer,
    postgres: Option<PrivatePostgres>,
    pub rig: Rig,
}

impl Cluster {
    pub(super) fn start() -> Cluster {
        let mut rig =
            Rig::without_adb(devices(3 * DEVICES_PER_WORKER as u64, Profile { pace: 0.01, ..Profile::default() }));
        let adb = rig.runtime.block_on(AdbServer::start(0)).unwrap();
        rig.adb_port = adb.port();
        rig.set("SIDETRIP_LOG", "info,sqlx=warn,worker=debug");
        let postgres = postgres(&rig);
        let [(first, one), (second, two)] = [coordinator(&rig, &postgres), coordinator(&rig, &postgres)];
        let proxies = [&one, &two].map(|flag| rig.runtime.block_on(Proxy::to(address(flag).into())));
        let processes = vec![first, second];
        let direct = [one, two];
        let postgres = Some(postgres);
        let mut cluster =
            Cluster { processes, worker_logs: Vec::new(), direct, proxies, pending: Vec::new(), adb, postgres, rig };
        (2..5).for_each(|number| cluster.processes.push(cluster.spawn(number)));
        cluster
    }

    pub(super) fn postgres(&self) -> &PrivatePostgres {
        self.postgres.as_ref().unwrap()
    }

    fn spawn(&self, number: usize) -> Process {
        let Some(host) = number.checked_sub(2) else {
            let address = address(&self.direct[number]);
            let url = self.postgres().url();
            return self.rig.start(&format!("coordinator --listen {address} --database-url {url}"));
        };
        let [one, two] = [host, host + 1].map(|turn| self.proxies[turn % 2].address);
        let flags = format!("--coordinator {one} --coordinator {two} --log-format json --label real");
        worker(
            &self.rig,
            &flags,
            &format!("w{host}"),
            &self.rig.fleet.addresses()[host * DEVICES_PER_WORKER..][..DEVICES_PER_WORKER],
        )
    }

    /// `choice` picks the victim. A freeze or a loss of replies lasts for `time`.
    pub(super) fn inject(&mut self, fault: Fault, choice: usize, time: Duration) {
        let victim = if matches!(fault, Fault::KillWorker | Fault::FreezeWorker) { 2 + choice % 3 } else { choice % 2 };
        match fault {
            Fault::KillCoordinator | Fault::KillWorker => self.processes[victim].signal(Signal::SIGKILL),
            Fault::FreezeCoordinator | Fault::FreezeWorker => self.processes[victim].signal(Signal::SIGSTOP),
            Fault::CutConnections => self.proxies[victim].cut(),
            Fault::LoseReplies => self.proxies[victim].lose_replies(),
            Fault::RestartAdb => self.rig.runtime.block_on(self.adb.restart()).unwrap(),
            Fault::RestartPostgres | Fault::CrashPostgres => {
                let pid_file = std::fs::read_to_string(self.rig.path("state/postgres/data/postmaster.pid")).unwrap();
                let postmaster = Pid::from_raw(pid_file.lines().next().unwrap().parse().unwrap());
                // SIGQUIT stops it with no checkpoint, so it has to recover from its log.
                kill(postmaster, if fault == Fault::CrashPostgres { Signal::SIGQUIT } else { Signal::SIGINT }).unwrap();
                self.postgres = None;
                self.postgres = Some(postgres(&self.rig));
            }
        }
        if matches!(fault, Fault::FreezeCoordinator | Fault::FreezeWorker | Fault::LoseReplies) {
            self.pending.push((Instant::now() + time, fault, victim));
        }
    }

    /// Undoes what is due, and starts again what has ended. Whether nothing more is pending.
    pub(super) fn mend(&mut self) -> bool {
        for number in 0..self.processes.len() {
            if self.processes[number].has_ended() {
                let new = self.spawn(number);
                let log = std::mem::replace(&mut self.processes[number], new).log("stderr");
                assert!(!log.contains("panicked"), "{log}");
                self.worker_logs.extend((number >= 2).then_some(log));
            }
        }
        for (_, fault, victim) in self.pending.extract_if(.., |(due, ..)| *due <= Instant::now()) {
            if fault == Fault::LoseReplies {
                self.proxies[victim].cut()
            } else {
                self.processes[victim].signal(Signal::SIGCONT)
            }
        }
        self.pending.is_empty()
    }
}

fn address(flag: &str) -> &str {
    flag.rsplit('/').next().unwrap()
}
