//! Runs a Maestro flow. It sees the whole screen, other apps' windows and secrets too, and nothing of that is kept.

use super::Runner;
use crate::Fault;
use crate::driver::Keycode;
use engine::{Act, Aim, Command, Condition, Event, LOOKUP, Layout, OPTIONAL_LOOKUP, Op, Point, Spot, SwipeEnd};
use futures::future::BoxFuture;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::{Instant, sleep};

const POLL: Duration = Duration::from_millis(300);

#[derive(Default)]
pub(super) struct State {
    /// Its acts are played as events, and so become the test's trace.
    pub is_a_seed: bool,
    pub is_a_rule: bool,
    /// The app has just been reset and launched, so a flow need not do that again.
    pub is_fresh: bool,
    acted_at: Option<Instant>,
    /// The field that a seed has tapped last, and what has been typed since.
    pub field: Option<Event>,
    pub typed: String,
    /// The file and line of the command under way.
    pub place: String,
}

impl State {
    pub(super) fn on_a_fresh_app() -> State {
        State { is_fresh: true, ..State::default() }
    }

    pub(super) fn of_a_rule() -> State {
        State { is_a_rule: true, ..State::default() }
    }

    pub(super) fn of_a_seed() -> State {
        State { is_a_seed: true, ..State::on_a_fresh_app() }
    }
}

pub(super) enum Stop {
    /// At this file and line, for this reason.
    Failed(String),
    /// The app has crashed, or the seed has had its events.
    Ended,
    Fault(Fault),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

impl Runner<'_> {
    pub(super) async fn run_flow(&mut self, commands: &[Command], state: State) -> Result<(), Stop> {
        let outer = std::mem::replace(&mut self.flow, State { acted_at: Some(Instant::now()), ..state });
        let ended = self.commands(commands).await;
        self.flow = outer;
        ended
    }

    fn commands<'a>(&'a mut self, commands: &'a [Command]) -> BoxFuture<'a, Result<(), Stop>> {
        Box::pin(async move {
            for command in commands {
                match self.command(command).await {
                    Err(Stop::Failed(_)) if command.optional => {}
                    ended => ended?,
                }
            }
            Ok(())
        })
    }

    async fn command(&mut self, command: &Command) -> Result<(), Stop> {
        let place = format!("{}:{}", command.file, command.line);
        let failed = |why: &str| Stop::Failed(format!("{place}, where `{}` {why}", command.name));
        self.flow.place.clone_from(&place);
        let patience = if command.optional { OPTIONAL_LOOKUP } else { LOOKUP };
        let unfound = || failed("did not find its view");
        match &command.op {
            Op::Nothing => {}
            Op::Wait(condition, timeout) => {
                _ = self.wait_for(condition, *timeout).await?.ok_or_else(|| failed("did not hold"))?
            }
            Op::Tap { aim, times } => {
                let point = self.aim(aim, patience).await?.ok_or_else(unfound)?;
                for _ in 0..*times {
                    self.act(&Act::Tap(point)).await?;
                }
            }
            Op::LongTap(aim) => {
                let point = self.aim(aim, patience).await?.ok_or_else(unfound)?;
                self.act(&Act::LongTap(point)).await?;
            }
            Op::Swipe(aim, end) => {
                let from = self.aim(aim, patience).await?.ok_or_else(unfound)?;
                self.act(&Act::Swipe(from, end.from(from, self.device.display()))).await?;
            }
            Op::ScrollTo { view, finger, timeout } => {
                let (start, screen) = (Instant::now(), self.device.display());
                let from = Spot::start_of(*finger).within(screen);
                while view.first(&*self.look().await?).is_none() {
                    if start.elapsed() > *timeout {
                        return Err(unfound());
                    }
                    self.act(&Act::Swipe(from, SwipeEnd::Towards(*finger).from(from, screen))).await?;
                }
            }
            Op::Repeat { condition, times, commands } => {
                for _ in 0..*times {
                    // As in Maestro, a view gets a while from the last act to come, and its absence counts at once.
                    let since = self.flow.acted_at.map_or(Duration::ZERO, |at| at.elapsed());
                    let wait =
                        if condition.awaits_a_view() { OPTIONAL_LOOKUP.saturating_sub(since) } else { Duration::ZERO };
                    if !condition.is_empty() && self.wait_for(condition, wait).await?.is_none() {
                        break;
                    }
                    self.commands(commands).await?;
                }
            }
            Op::Retry { times, commands } => {
                for _ in 1..*times {
                    match self.commands(commands).await {
                        Err(Stop::Failed(_)) => {}
                        ended => return ended,
                    }
                }
                self.commands(commands).await?;
            }
            Op::Act(Act::Type(text)) if self.device.driver.typable(text) != *text => {
                return Err(failed("has a text that only the u2 driver can type"));
            }
            Op::Act(Act::Launch { .. } | Act::Stop { clears: true }) if self.flow.is_fresh => {}
            Op::Act(act) => self.act(act).await?,
        }
        Ok(())
    }

    async fn look(&mut self) -> Result<Arc<Layout>, Stop> {
        if self.flow.is_a_seed { self.look_as_a_seed().await } else { Ok(Arc::new(self.device.settle().await?.0)) }
    }

    /// The screen on which it holds. What keeps it from holding may be a rule's to clear away.
    async fn wait_for(&mut self, condition: &Condition, timeout: Duration) -> Result<Option<Arc<Layout>>, Stop> {
        let (start, mut fired) = (Instant::now(), Vec::new());
        loop {
            let layout = self.look().await?;
            if condition.holds(&layout) {
                return Ok(Some(layout));
            } else if !self.flow.is_a_seed && self.fire_a_rule(&layout, &mut fired).await? {
                continue;
            } else if start.elapsed() >= timeout {
                return Ok(None);
            }
            sleep(POLL).await;
        }
    }

    async fn aim(&mut self, Aim { view, spot }: &Aim, patience: Duration) -> Result<Option<Point>, Stop> {
        if !self.flow.typed.is_empty() {
            self.device.hide_keyboard().await?;
        }
        let Some(view) = view else { return self.look().await.map(|_| Some(spot.within(self.device.display()))) };
        let layout = self.wait_for(&Condition::showing(view), patience).await?;
        Ok(layout.and_then(|layout| Some(spot.within(layout.visible_bounds(view.first(&layout)?)))))
    }

    async fn act(&mut self, act: &Act) -> Result<(), Stop> {
        match act {
            Act::Type(text) => self.flow.typed += text,
            Act::Erase(count) => (0..*count).for_each(|_| _ = self.flow.typed.pop()),
            Act::HideKeyboard => {}
            _ => self.flow.typed.clear(),
        }
        if self.flow.is_a_seed {
            self.act_as_a_seed(act).await?
        } else {
            self.act_directly(act).await?
        }
        self.flow.is_fresh = matches!(act, Act::Launch { clears: true, .. } | Act::Stop { clears: true });
        self.flow.acted_at = Some(Instant::now());
        Ok(())
    }

    async fn act_directly(&mut self, act: &Act) -> Result<(), Fault> {
        let (device, app) = (&mut *self.device, self.app);
        // These go to whatever has the focus, so the screen must have settled first.
        if matches!(act, Act::Key(_) | Act::Erase(_) | Act::Type(_)) {
            device.settle().await?;
        }
        match act {
            Act::Tap(point) => device.driver.tap(*point).await,
            Act::LongTap(point) => device.driver.long_tap(*point).await,
            Act::Swipe(from, to) => device.driver.swipe(*from, *to).await,
            Act::Launch { clears: true, .. } | Act::Stop { clears: true } => device.begin(app).await.map(drop),
            Act::Launch { stops, .. } => {
                if *stops {
                    device.stop(app).await?;
                }
                device.launch(app).await
            }
            Act::Stop { .. } => device.stop(app).await,
            Act::OpenLink(link) => device.open_link(link).await,
            Act::HideKeyboard => device.hide_keyboard().await.map(drop),
            Act::Turn { sideways } if *sideways == device.is_rotated => Ok(()),
            Act::Turn { .. } => device.rotate().await,
            Act::Key(code) => device.driver.press(Keycode(*code)).await,
            Act::Erase(count) => device.keyboard().set_text("", *count as usize).await,
            Act::Type(text) if text.is_ascii() => device.keyboard().set_text(text, 0).await,
            Act::Type(_) => device.driver.set_text(&self.flow.typed, 0).await,
        }
    }
}
