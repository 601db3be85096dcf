//! Plays events on a JVM, with the meaning that they have on a phone.

use super::log::Log;
use super::protocol::{Answer, Request};
use super::session::Session;
use super::shelf::Shelf;
use super::toolchain::Toolchain;
use super::transcript::{Transcript, shortened};
use crate::device::{Build, ByCampaign, Device, Job, Keycode, Reached, Seen, focus_is_avoided};
use crate::fault::Fault;
use async_trait::async_trait;
use base64::Engine;
use engine::{Action, Coverage, Crash, Event, Layout, Point, Screen, Target};
use flows::Act;
use proto::v1::Profile;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::Instant;

const API_LEVEL: u32 = 34;
const LOCALE: &str = "en-US";
/// An app that leaves the screen at each launch is given up after so many.
const MAX_LAUNCHES: usize = 3;
/// Android takes two taps for a double one if they are 40 to 300 ms apart.
const BETWEEN_TAPS: Duration = Duration::from_millis(100);
const SWIPE_TIME: Duration = Duration::from_millis(500);
/// A JVM that has had no test for so long gives its memory back.
const KEEP_WARM: Duration = Duration::from_secs(60);

pub struct JvmDevice {
    toolchain: Arc<Toolchain>,
    profile: Profile,
    build: Build,
    campaign: String,
    set_up: ByCampaign<bool>,
    /// None before the first test, and from a JVM's loss until the next one.
    session: Option<Session>,
    used_at: Instant,
    log: Log,
    peak_memory_mb: u64,
    main_thread_time: Duration,
    shelf: Shelf,
    /// What this campaign has been told of.
    coverage: Coverage,
    clock: Duration,
    is_rotated: bool,
    transcript: Transcript,
}

impl JvmDevice {
    pub(super) fn new(toolchain: Arc<Toolchain>) -> JvmDevice {
        let super::Display { width, height, density } = toolchain.options.display;
        let driver = Profile::JVM_DRIVER.into();
        JvmDevice {
            toolchain,
            profile: Profile {
                api_level: API_LEVEL,
                width,
                height,
                density,
                locale: LOCALE.into(),
                driver,
                abis: Vec::new(),
            },
            build: Build::default(),
            campaign: String::new(),
            set_up: ByCampaign::default(),
            session: None,
            used_at: Instant::now(),
            log: Log::default(),
            peak_memory_mb: 0,
            main_thread_time: Duration::ZERO,
            shelf: Shelf::default(),
            coverage: Coverage::default(),
            clock: Duration::ZERO,
            is_rotated: false,
            transcript: Transcript::default(),
        }
    }

    pub fn peak_memory_mb(&self) -> u64 {
        self.peak_memory_mb
    }

    pub fn memory_mb(&self) -> u64 {
        self.session.as_ref().map_or(0, |session| session.memory_mb)
    }

    /// How much of a core the main thread of the app's present process has used.
    pub fn main_thread_time(&self) -> Duration {
        self.main_thread_time
    }

    /// The end of the latest JVM's log. It has not passed the censor.
    pub fn log(&self) -> String {
        self.log.text()
    }

    async fn warm_up(&mut self) -> Result<&Session, Fault> {
        let is_spent = std::mem::take(&mut self.transcript).is_spent;
        let session = match self.session.take().filter(|session| !is_spent && session.is_fit_for_a_test()) {
            Some(session) => session,
            None => Session::start(&self.toolchain, &self.build).await?,
        };
        self.log = session.log();
        self.used_at = Instant::now();
        Ok(self.session.insert(session))
    }

    /// The inner error is the device's own.
    async fn reset(&mut self) -> Result<Result<(), String>, Fault> {
        let build = self.build.clone();
        let reset = self.warm_up().await?.reset(&build);
        self.is_rotated = false;
        Ok(self.send(reset).await)
    }

    /// `None` once the JVM is lost.
    async fn ask(&mut self, request: &Request<'_>) -> Option<Answer> {
        self.used_at = Instant::now();
        match self.session.take()?.ask(request).await {
            Ok((session, answer)) => {
                self.peak_memory_mb = self.peak_memory_mb.max(session.memory_mb);
                self.main_thread_time = Duration::from_micros(answer.main_us);
                self.session = Some(session);
                Some(answer)
            }
            Err(ending) => {
                self.transcript.give_up(&format!("the app {ending}"));
                None
            }
        }
    }

    /// Notes all that the answer tells. The error is the device's reason for not carrying out the request.
    async fn send(&mut self, request: Request<'_>) -> Result<(), String> {
        // A flow's waits must come to their end, whatever the JVM says and even without one.
        let least = match request {
            Request::Wait { ms } => Duration::from_millis(ms),
            Request::Swipe { .. } => SWIPE_TIME,
            _ => Duration::ZERO,
        };
        let before = self.transcript.time_ms;
        let outcome = match self.ask(&request).await {
            Some(Answer { error: Some(error), .. }) => Err(shortened(&error)),
            Some(answer) => {
                self.transcript.note(answer, &self.build.package, &mut self.shelf);
                Ok(())
            }
            None => Ok(()),
        };
        let passed = Duration::from_millis(self.transcript.time_ms.saturating_sub(before));
        self.clock = self.clock.saturating_add(passed.max(least));
        outcome
    }

    /// For a request that a phone would always carry out.
    async fn demand(&mut self, request: Request<'_>) {
        if let Err(error) = self.send(request).await {
            self.transcript.give_up(&format!("the device failed: {error}"));
        }
    }

    /// For a request that comes to nothing on a phone if there is no field to type in, or nothing to open a link.
    async fn attempt(&mut self, request: Request<'_>) {
        if self.send(request).await.is_err() {
            self.demand(Request::Wait { ms: 0 }).await;
        }
    }

    async fn launch(&mut self) {
        self.demand(Request::Launch { activity: &self.build.launcher.clone() }).await;
    }

    async fn tap(&mut self, (x, y): Point) {
        self.demand(Request::Tap { x, y, settle: true }).await;
    }

    async fn long_tap(&mut self, (x, y): Point) {
        self.demand(Request::LongTap { x, y }).await;
    }

    async fn swipe(&mut self, (x, y): Point, (to_x, to_y): Point) {
        self.demand(Request::Swipe { x, y, to_x, to_y }).await;
    }

    async fn press(&mut self, Keycode(code): Keycode) {
        self.demand(Request::Key { code }).await;
    }

    async fn turn(&mut self, sideways: bool) {
        self.is_rotated = sideways;
        self.demand(Request::Turn { sideways }).await;
    }
}

#[async_trait]
impl Device for JvmDevice {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn is_rotated(&self) -> bool {
        self.is_rotated
    }

    fn now(&self) -> Duration {
        self.clock
    }

    async fn wait(&mut self, time: Duration) -> Result<(), Fault> {
        self.demand(Request::Wait { ms: time.as_millis() as u64 }).await;
        Ok(())
    }

    async fn provide(&mut self, job: &Job) -> Result<(), Fault> {
        let Build { package, launcher, apks, .. } = &job.build;
        if apks.is_empty() {
            return Err(Fault::Refused(format!("a JVM device has no app installed; give the APK of {package}")));
        } else if launcher.is_empty() {
            return Err(Fault::Refused(format!("{package} has no launcher entry; give --launcher")));
        }
        // What one campaign has typed, secrets too, may still be in the JVM's memory.
        if self.build != job.build || self.campaign != job.campaign {
            self.session = None;
            self.coverage = Coverage::default();
            self.build.clone_from(&job.build);
            self.campaign.clone_from(&job.campaign);
        }
        Ok(())
    }

    fn is_set_up(&mut self) -> &mut bool {
        self.set_up.of(&self.campaign)
    }

    async fn begin(&mut self) -> Result<Seen, Fault> {
        // A reset may fail for what the last test has left behind, and that does not outlast its JVM.
        if self.reset().await?.is_err() || self.transcript.is_over {
            self.transcript.is_spent = true;
            self.reset().await?.map_err(|error| {
                Fault::Refused(format!("a JVM device cannot be reset ({error}); check the paths of the test files"))
            })?;
        }
        self.send(Request::Launch { activity: &self.build.launcher.clone() }).await.map_err(|error| {
            Fault::Refused(format!("the app cannot be launched ({error}); name its first activity with --launcher"))
        })?;
        self.observe(None).await
    }

    async fn perform(&mut self, event: &Event, layout: &Layout) -> Result<Option<(Event, Seen)>, Fault> {
        let receiver = event.receiver(layout);
        match (&event.action, receiver) {
            (Action::Back, _) => self.press(Keycode::BACK).await,
            (Action::Enter, _) if focus_is_avoided(layout) => return Ok(None),
            (Action::Enter, _) => self.press(Keycode::ENTER).await,
            (Action::Menu, _) => self.press(Keycode::MENU).await,
            (Action::Rotate, _) => self.turn(!self.is_rotated).await,
            (Action::HomeAndResume, _) => {
                self.press(Keycode::HOME).await;
                self.launch().await;
            }
            (Action::Restart, _) => {
                // Going home first lets the app save, as it would before a person closed it.
                self.press(Keycode::HOME).await;
                self.demand(Request::Stop).await;
                self.launch().await;
            }
            (_, None) => return Ok(None),
            (Action::Tap, Some(receiver)) => self.tap(receiver.point).await,
            (Action::LongTap, Some(receiver)) => self.long_tap(receiver.point).await,
            (Action::Scroll(direction), Some(receiver)) => {
                let (from, to) = direction.swipe(layout.visible_bounds(receiver.view));
                self.swipe(from, to).await;
            }
            (Action::Text(text), Some(receiver)) => {
                self.tap(receiver.point).await;
                self.attempt(Request::SetText { text }).await;
            }
        }
        let played = Event { action: event.action.clone(), target: receiver.map(|it| Target::of(layout, it.view)) };
        Ok(Some((played, self.observe(Some(&event.action)).await?)))
    }

    async fn observe(&mut self, _: Option<&Action>) -> Result<Seen, Fault> {
        let mut way_back = Vec::new();
        loop {
            match self.transcript.seen() {
                Some(Seen::App(screen)) => return Ok(Seen::App(Screen { way_back, ..screen })),
                Some(ending) => return Ok(ending),
                None if way_back.len() == MAX_LAUNCHES => {
                    self.transcript.end_without_the_app("the app does not stay on screen")
                }
                None => {
                    self.launch().await;
                    way_back.push(Action::HomeAndResume.into());
                }
            }
        }
    }

    async fn whole_screen(&mut self) -> Result<Arc<Layout>, Fault> {
        Ok(self.transcript.screen.as_ref().map(|screen| screen.layout.clone()).unwrap_or_default())
    }

    async fn act(&mut self, act: &Act, _: &str) -> Result<(), Fault> {
        match act {
            Act::Tap(point) => self.tap(*point).await,
            Act::LongTap(point) => self.long_tap(*point).await,
            Act::Swipe(from, to) => self.swipe(*from, *to).await,
            Act::Launch { clears: true, .. } | Act::Stop { clears: true } => _ = self.begin().await?,
            Act::Launch { stops, .. } => {
                if *stops {
                    self.demand(Request::Stop).await;
                }
                self.launch().await;
            }
            Act::Stop { .. } => self.demand(Request::Stop).await,
            Act::OpenLink(uri) => self.attempt(Request::Link { uri }).await,
            // Its keyboard has no window.
            Act::HideKeyboard => {}
            Act::Turn { sideways } if *sideways == self.is_rotated => {}
            Act::Turn { sideways } => self.turn(*sideways).await,
            Act::Key(code) => self.press(Keycode(*code)).await,
            Act::Erase(count) => self.attempt(Request::Erase { count: *count }).await,
            Act::Type(text) => self.attempt(Request::Type { text }).await,
        }
        Ok(())
    }

    async fn tap_before_another(&mut self, (x, y): Point) -> Result<(), Fault> {
        self.demand(Request::Tap { x, y, settle: false }).await;
        self.wait(BETWEEN_TAPS).await
    }

    async fn crash(&mut self) -> Result<Option<Crash>, Fault> {
        Ok(self.transcript.crash.take())
    }

    fn take_reached(&mut self) -> Reached {
        std::mem::take(&mut self.transcript.reached)
    }

    async fn screenshot(&mut self) -> Result<Option<Vec<u8>>, Fault> {
        let png = self.ask(&Request::Screenshot).await.and_then(|answer| answer.png);
        let picture = png.and_then(|png| base64::engine::general_purpose::STANDARD.decode(png).ok());
        Ok(picture.filter(|picture| proto::is_picture(picture)))
    }

    async fn new_coverage(&mut self) -> Result<Coverage, Fault> {
        let answer = self.ask(&Request::Methods { activity: &self.build.launcher.clone() }).await.unwrap_or_default();
        let have_run = base64::engine::general_purpose::STANDARD.decode(answer.have_run).unwrap_or_default();
        Ok(self.coverage.merge(&Coverage::of_methods(answer.methods, have_run)))
    }

    async fn idle(&mut self) -> Result<(), Fault> {
        self.session.take_if(|_| self.used_at.elapsed() > KEEP_WARM);
        Ok(())
    }
}
