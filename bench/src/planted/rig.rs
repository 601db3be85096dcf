//! A device that runs a planted build, and a switch for each of its bugs. `Switch.java` is the other end.

use super::exam::Site;
use crate::Result;
use engine::{Event, Outcome, Screen, Step, Trace};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;
use tempfile::TempDir;
use worker::{Device, Job, JvmDevice, Seen};

const LIST_ON_DEVICE: &str = "/sdcard/.planted";
const LOG_MARK: &str = "planted ";
/// The log comes by another pipe than the answer, and is read by another task.
const LOG_DELAY: Duration = Duration::from_millis(1);

pub(super) struct Rig {
    /// An ordinary job finds all the bugs on.
    pub device: JvmDevice,
    /// How many it has played.
    pub events: usize,
    job: Job,
    list: PathBuf,
    last_line: String,
    _cache: TempDir,
}

#[derive(Default)]
pub(super) struct Run {
    /// It has no screen from a crash or a limit on.
    pub trace: Trace,
    /// For each screen, the sites that were reached on the way from the one before.
    pub reached: Vec<BTreeSet<Site>>,
}

impl Rig {
    pub(super) fn new(device: JvmDevice, mut job: Job, cache: TempDir) -> Rig {
        let list = cache.path().join("switched-on");
        job.build.files.push((list.clone(), LIST_ON_DEVICE.into()));
        Rig { device, events: 0, job, list, last_line: String::new(), _cache: cache }
    }

    pub(super) async fn play(&mut self, on: &[Site], events: &[Event]) -> Result<Run> {
        self.run(on, |trace| events.get(trace.steps.len()).cloned()).await
    }

    /// One test from a fresh app, with only these bugs on.
    pub(super) async fn run(&mut self, on: &[Site], mut next: impl FnMut(&Trace) -> Option<Event>) -> Result<Run> {
        // The sandbox shows this very file, so the JVM need not start again.
        std::fs::write(&self.list, format!("\n{}\n", on.join("\n")))?;
        self.device.provide(&self.job).await?;
        let mut run = Run::default();
        let seen = self.device.begin().await?;
        run.trace.start = self.keep(seen, &mut run).await.unwrap_or_default();
        while run.trace.outcome == Outcome::Finished
            && let Some(event) = next(&run.trace)
        {
            let Some((event, seen)) = self.device.perform(&event, &run.trace.last_screen().layout).await? else {
                run.trace.outcome = Outcome::ViewMissing;
                break;
            };
            self.events += 1;
            let screen = self.keep(seen, &mut run).await;
            run.trace.steps.extend(screen.map(|screen| Step { event, screen }));
        }
        Ok(run)
    }

    async fn keep(&mut self, seen: Seen, run: &mut Run) -> Option<Screen> {
        let reached = self.newly_reached().await;
        match seen {
            Seen::App(screen) if self.device.take_reached().limits.is_empty() => {
                run.reached.push(reached);
                return Some(screen);
            }
            Seen::Crash(crash) => run.trace.outcome = Outcome::Crashed(crash),
            _ => run.trace.outcome = Outcome::Limited,
        }
        None
    }

    /// Each line has a serial number, so the last one that was read tells where the new ones begin.
    async fn newly_reached(&mut self) -> BTreeSet<Site> {
        tokio::time::sleep(LOG_DELAY).await;
        let log = self.device.log();
        let lines = log.lines().rev().filter(|line| line.starts_with(LOG_MARK));
        let new = Vec::from_iter(lines.take_while(|line| *line != self.last_line));
        new.first().into_iter().for_each(|line| self.last_line = line.to_string());
        new.iter().filter_map(|line| line.splitn(3, ' ').nth(2)).map(Site::from).collect()
    }
}

impl Run {
    pub(super) fn sites(&self) -> BTreeSet<&Site> {
        self.reached.iter().flatten().collect()
    }
}
