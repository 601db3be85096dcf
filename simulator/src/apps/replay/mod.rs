//! A recording played as an app. An event that was never recorded does nothing.

mod files;
mod recording;

use std::sync::Arc;

pub(crate) use recording::Recording;
use recording::{Action, Step};

use crate::{
    process::{Context, Event, Process, Touch},
    ui::{Point, View, Window},
};

pub(crate) const SCREEN: (u32, u32) = (800, 1280);

/// A run, and the place of a step in it.
type Cursor = (usize, usize);

#[derive(Clone)]
pub(crate) struct Replay {
    recording: Arc<Recording>,
    screen: usize,
    /// The next step of each run whose events the caller has been repeating.
    following: Vec<Cursor>,
    /// The tag of the field that was tapped.
    focus: Option<usize>,
    /// What deleting has left of the focused field. The recording knows only whole replacements.
    remainder: Option<String>,
}

impl Replay {
    pub(crate) fn new(recording: Arc<Recording>) -> Self {
        let following = (0..recording.runs.len()).map(|run| (run, 0)).collect();
        Self { screen: recording.runs[0][0].from, recording, following, focus: None, remainder: None }
    }

    fn root(&self) -> &View {
        &self.recording.screens[self.screen].window.root
    }

    fn step(&self, (run, at): Cursor) -> Option<&Step> {
        self.recording.runs[run].get(at)
    }

    fn field(&self) -> Option<&View> {
        self.root().all().find(|view| view.editable && self.focus.map_or(view.focused, |tag| tag == view.tag))
    }

    /// The tag of the view that would take the action here and now.
    fn receiver(&self, action: Action, point: Point) -> Option<usize> {
        let view = match action {
            Action::Back => None,
            Action::Drag(_) => self.root().hit(point, &|view| view.scrollable),
            Action::Type => self.root().hit(point, &|view| view.editable),
            Action::Tap | Action::LongTap => self.root().touched(point).or_else(|| self.root().hit(point, &|_| true)),
        }?;
        // The rows of a ListView are not clickable themselves, yet each means something else.
        let has_rows = view.class.ends_with("ListView") && !matches!(action, Action::Drag(_));
        Some(view.children.iter().find(|row| has_rows && row.bounds.contains(point)).unwrap_or(view).tag)
    }

    fn matching(&self, cursors: impl Iterator<Item = Cursor>, action: Action, point: Point) -> Vec<Cursor> {
        let receiver = self.receiver(action, point);
        let matches = |step: &Step| step.action == action && self.receiver(action, step.point) == receiver;
        cursors.filter(|cursor| self.step(*cursor).is_some_and(matches)).collect()
    }

    fn perform(&mut self, action: Action, point: Point) {
        self.remainder = None;
        let leaves_here = |cursor: &Cursor| self.step(*cursor).is_some_and(|step| step.from == self.screen);
        let outcome = |cursor: &Cursor| self.step(*cursor).map(|step| step.to);
        let mut chosen = self.matching(self.following.iter().copied(), action, point);
        chosen.sort_by_key(|cursor| !leaves_here(cursor));
        if chosen.is_empty() {
            let runs = self.recording.runs.iter().enumerate();
            let all = runs.flat_map(|(run, steps)| (0..steps.len()).map(move |at| (run, at)));
            chosen = self.matching(all.filter(leaves_here), action, point);
            let (run, at) = self.following.first().copied().unwrap_or_default();
            chosen.sort_by_key(|cursor| (cursor.0 != run, cursor.1.abs_diff(at)));
            let first = chosen.first().and_then(outcome);
            // An event that changes nothing is no reason to leave the runs that are being followed.
            chosen.retain(|cursor| outcome(cursor) == first && first != Some(self.screen));
        }
        if let Some(screen) = chosen.first().and_then(outcome) {
            self.focus = self.focus.filter(|_| screen == self.screen);
            self.screen = screen;
            self.following = chosen.into_iter().map(|(run, at)| (run, at + 1)).collect();
        }
    }

    fn tap(&mut self, point: Point) {
        let begins_typing = !self.matching(self.following.iter().copied(), Action::Type, point).is_empty();
        let field = self.receiver(Action::Type, point);
        let screen = self.screen;
        if field.is_none() || !begins_typing {
            self.perform(Action::Tap, point);
        }
        if field.is_some() && screen == self.screen {
            self.focus = field;
        }
    }

    fn edit(&mut self, content: String) {
        let Some(field) = self.field() else { return };
        let before = self.remainder.as_ref().unwrap_or(&field.text);
        if content.is_empty() || (content.len() < before.len() && before.starts_with(&content)) {
            self.remainder = Some(content);
        } else {
            self.perform(Action::Type, field.bounds.centre());
        }
    }
}

impl Process for Replay {
    fn component(&self, _: &Context) -> String {
        self.recording.screens[self.screen].component.clone()
    }

    fn windows(&self, _: &Context) -> Vec<Window> {
        let mut window = self.recording.screens[self.screen].window.clone();
        if let Some(field) = self.field() {
            window.root.edit_all(&mut |view| {
                view.focused = view.tag == field.tag;
                if let Some(remainder) = self.remainder.as_ref().filter(|_| view.focused) {
                    view.text.clone_from(remainder);
                }
            });
        }
        vec![window]
    }

    fn handle(&mut self, event: Event, _: &mut Context) {
        match event {
            Event::Touch(Touch::Tap(point)) => self.tap(point),
            Event::Touch(Touch::LongTap(point)) => self.perform(Action::LongTap, point),
            Event::Touch(Touch::Swipe(from, to)) => {
                let x = to.0 - from.0;
                let y = to.1 - from.1;
                let direction = if x.abs() > y.abs() { (x.signum(), 0) } else { (0, y.signum()) };
                self.perform(Action::Drag(direction), (from.0.midpoint(to.0), from.1.midpoint(to.1)));
            }
            Event::Back => self.perform(Action::Back, (0, 0)),
            Event::Edit(content) => self.edit(content),
            _ => {}
        }
    }

    fn focused_text(&self, _: &Context) -> Option<String> {
        self.remainder.clone().or_else(|| Some(self.field()?.text.clone()))
    }

    fn shows_keyboard(&self) -> bool {
        false
    }

    fn fixed_rotation(&self) -> Option<u32> {
        Some(u32::from(self.root().bounds.right > SCREEN.0 as i32))
    }

    fn duplicate(&self) -> Box<dyn Process> {
        Box::new(self.clone())
    }
}
