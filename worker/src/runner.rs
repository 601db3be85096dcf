//! Plays a task's tests on a device.

use crate::device::{Installed, Seen};
use crate::{Build, Device, Fault};
use engine::{Digest, Event, Layout, Outcome, Screen, Step, Trace, Work};
use proto::Blobs;
use quick_cache::Weighter;
use quick_cache::sync::Cache;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use tokio_util::sync::CancellationToken;

/// A job is nearly done when it has no more events to go than this.
const LAST_EVENTS: u64 = 2;

pub struct Job {
    pub build: Build,
    pub work: Work,
    /// Take screenshots, and share them with other jobs that name the same campaign.
    pub screenshots: Option<String>,
    /// Wait longer for each screen.
    pub patient: bool,
    pub time_left: Duration,
}

#[derive(Default)]
pub struct Played {
    /// None after a fault, except that a walk keeps what came before it.
    pub traces: Vec<Trace>,
    pub screenshots: Blobs,
    pub events_sent: u64,
    pub fault: Option<Fault>,
}

/// A screenshot is the slowest thing that a device does, so like devices share one for each layout of a campaign.
static SCREENSHOTS: LazyLock<Cache<u64, Arc<[u8]>, BySize>> =
    LazyLock::new(|| Cache::with_weighter(512, 48 << 20, BySize));

#[derive(Clone)]
struct BySize;

impl Weighter<u64, Arc<[u8]>> for BySize {
    fn weight(&self, _: &u64, picture: &Arc<[u8]>) -> u64 {
        picture.len() as u64
    }
}

impl Device {
    #[inline(never)]
    pub fn run<'a>(&'a mut self, job: &'a Job) -> futures::future::BoxFuture<'a, Played> {
        Box::pin(async { self.run_and_tell(job, &CancellationToken::new()).await })
    }

    pub(crate) async fn run_and_tell(&mut self, job: &Job, nearly_done: &CancellationToken) -> Played {
        self.is_patient = job.patient;
        let mut runner = Runner { device: self, job, nearly_done, played: Played::default() };
        let fault = tokio::time::timeout(job.time_left, runner.all()).await.ok().and_then(Result::err);
        let mut played = runner.played;
        let is_a_walk = matches!(&job.work, Work::Explore(exploration) if !exploration.twice);
        if fault.is_some() && (!is_a_walk || played.traces.iter().all(|trace| trace.steps.is_empty())) {
            played.traces.clear();
        }
        Played { fault, ..played }
    }
}

/// It writes into `played` as it goes, so that it can be dropped when the time is up.
struct Runner<'a> {
    device: &'a mut Device,
    job: &'a Job,
    nearly_done: &'a CancellationToken,
    played: Played,
}

impl Runner<'_> {
    async fn all(&mut self) -> Result<(), Fault> {
        let app = self.device.provide(&self.job.build).await?;
        let scripts = match &self.job.work {
            Work::Play(scripts) => scripts.clone(),
            Work::Explore(exploration) => {
                self.test(&app, exploration.chooser()).await?;
                let again = self.played.traces.iter().filter(|_| exploration.twice);
                again.map(|trace| trace.events().cloned().collect()).collect()
            }
        };
        for script in scripts {
            let mut events = script.into_iter();
            self.test(&app, |_| events.next()).await?;
        }
        Ok(())
    }

    async fn test(
        &mut self,
        app: &Installed,
        mut next: impl FnMut(&Arc<Layout>) -> Option<Event>,
    ) -> Result<(), Fault> {
        let seen = self.device.begin(app).await?;
        let (start, mut outcome) = self.keep(seen).await?;
        let test = self.played.traces.len();
        self.played.traces.push(Trace { start, steps: Vec::new(), outcome: Outcome::Interrupted });
        while outcome == Outcome::Finished {
            let layout = self.played.traces[test].last_screen().layout.clone();
            let Some(event) = next(&layout) else { break };
            let layout = if event.target.is_some() && event.receiver(&layout).is_none() {
                self.look_again(app, test).await?
            } else {
                layout
            };
            if self.played.events_sent + LAST_EVENTS >= self.job.work.events() {
                self.nearly_done.cancel();
            }
            self.played.events_sent += 1;
            match self.device.perform(app, &event, &layout).await? {
                Some((event, seen)) => {
                    let screen;
                    (screen, outcome) = self.keep(seen).await?;
                    self.played.traces[test].steps.push(Step { event, screen });
                }
                None => (self.played.events_sent, outcome) = (self.played.events_sent - 1, Outcome::ViewMissing),
            }
        }
        // No test passes before the log has been read: a process may have died out of sight.
        if !matches!(outcome, Outcome::Crashed(_)) {
            outcome = self.device.crash(app).await?.map_or(outcome, Outcome::Crashed);
        }
        self.played.traces[test].outcome = outcome;
        Ok(())
    }

    /// A view that is missing may only be late. If the app has crashed meanwhile, the log tells at the test's end.
    async fn look_again(&mut self, app: &Installed, test: usize) -> Result<Arc<Layout>, Fault> {
        if let Some(seen @ Seen::App(_)) = self.device.look_again(app).await? {
            let (screen, _) = self.keep(seen).await?;
            let trace = &mut self.played.traces[test];
            *trace.steps.last_mut().map_or(&mut trace.start, |step| &mut step.screen) = screen;
        }
        Ok(self.played.traces[test].last_screen().layout.clone())
    }

    async fn keep(&mut self, seen: Seen) -> Result<(Screen, Outcome), Fault> {
        Ok(match seen {
            Seen::Crash(crash) => (Screen::default(), Outcome::Crashed(crash)),
            Seen::App(screen) if self.job.screenshots.is_none() => (screen, Outcome::Finished),
            Seen::App(screen) => {
                (Screen { screenshot: self.screenshot(&screen.layout).await?, ..screen }, Outcome::Finished)
            }
        })
    }

    async fn screenshot(&mut self, layout: &Layout) -> Result<Option<Digest>, Fault> {
        let key = (&self.job.screenshots, &self.device.profile, layout.fingerprint());
        let key = BuildHasherDefault::<DefaultHasher>::default().hash_one(key);
        let picture = match SCREENSHOTS.get(&key) {
            Some(known) => Some(known),
            None => self
                .device
                .driver
                .screenshot()
                .await?
                .map(Arc::from)
                .inspect(|new| SCREENSHOTS.insert(key, Arc::clone(new))),
        };
        Ok(picture.map(|picture| self.played.screenshots.add(picture)))
    }
}
