//! Plays one event.

use super::{Device, Installed, Seen};
use crate::Fault;
use crate::driver::Keycode;
use engine::{Action, Event, Flags, Layout, Receiver, Target};

const TYPING_TRIES: usize = 3;

impl Device {
    /// The event as it was played, and what followed. `None` if its view is not on the layout.
    pub(crate) async fn perform(
        &mut self,
        app: &Installed,
        event: &Event,
        layout: &Layout,
    ) -> Result<Option<(Event, Seen)>, Fault> {
        let receiver = event.receiver(layout);
        let mut played = Event { action: event.action.clone(), target: receiver.map(|it| Target::of(layout, it.view)) };
        match (&event.action, receiver) {
            (Action::Back, _) => self.driver.press(Keycode::BACK).await?,
            (Action::Enter, _)
                if layout.views().iter().any(|it| it.flags.contains(Flags::FOCUSED | Flags::AVOIDED)) =>
            {
                return Ok(None);
            }
            (Action::Enter, _) => self.driver.press(Keycode::ENTER).await?,
            (Action::Rotate, _) => self.rotate().await?,
            (Action::HomeAndResume, _) => {
                self.go_home().await?;
                self.launch(app).await?;
                // An app that the system has killed meanwhile comes back too, without its state.
                if let Some(crash) = self.crash(app).await? {
                    return Ok(Some((played, Seen::Crash(crash))));
                }
            }
            (Action::Restart, _) => {
                // Going home first lets the app save, as it would before a person closed it.
                self.go_home().await?;
                self.stop(app).await?;
                self.launch(app).await?;
            }
            (_, None) => return Ok(None),
            (Action::Tap, Some(receiver)) => self.driver.tap(receiver.point).await?,
            (Action::LongTap, Some(receiver)) => self.driver.long_tap(receiver.point).await?,
            (Action::Scroll(direction), Some(receiver)) => {
                let (from, to) = direction.swipe(layout.visible_bounds(receiver.view));
                self.driver.swipe(from, to).await?;
            }
            (Action::Text(text), Some(receiver)) => {
                let text = self.driver.typable(text);
                let seen = self.type_into(app, layout, receiver, &text).await?;
                played.action = Action::Text(text);
                return Ok(Some((played, seen)));
            }
        }
        self.screens.expect(Some((&played, layout)));
        let seen = self.observe(app, Some(&played.action)).await?;
        Ok(Some((played, seen)))
    }

    async fn go_home(&mut self) -> Result<(), Fault> {
        self.driver.press(Keycode::HOME).await?;
        self.screens.expect(Some((&Action::HomeAndResume.into(), &Layout::default())));
        self.settle().await.map(drop)
    }

    /// A stuttering device drops characters at random, while a field that filters or formats does so the same way
    /// each time. So the text stands once it reads back right, or twice alike.
    async fn type_into(
        &mut self,
        app: &Installed,
        layout: &Layout,
        field: Receiver,
        text: &str,
    ) -> Result<Seen, Fault> {
        let action = Action::Text(text.into());
        let (mut held, mut point) = (layout[field.view].text.clone(), field.point);
        for attempt in 0..TYPING_TRIES {
            self.driver.tap(point).await?;
            self.driver.set_text(text, held.chars().count()).await?;
            self.hide_keyboard().await?;
            let typed = Event { action: action.clone(), target: Some(Target::of(layout, field.view)) };
            self.screens.expect(Some((&typed, layout)));
            let seen = self.observe(app, Some(&action)).await?;
            let Seen::App(screen) = &seen else { return Ok(seen) };
            let is_the_field = |view: &&engine::View| {
                view.flags.contains(Flags::FOCUSED | Flags::EDITABLE)
                    && view.resource_id == layout[field.view].resource_id
            };
            match screen.layout.views().iter().find(is_the_field) {
                Some(now) if !reads_as(now, text) && (attempt == 0 || now.text != held) => {
                    (held, point) = (now.text.clone(), now.bounds.at(50, 50));
                }
                _ => return Ok(seen),
            }
        }
        Err(Fault::Disturbed("typed text keeps arriving garbled".into()))
    }
}

/// A password shows only its length, if that.
fn reads_as(field: &engine::View, text: &str) -> bool {
    let hides_it = field.is(Flags::PASSWORD) && [0, text.chars().count()].contains(&field.text.chars().count());
    field.text == text || hides_it
}
