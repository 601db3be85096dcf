//! An action, and a way to find its view again.

use crate::view::short_id;
use crate::{Flags, Key, Layout, Point, Rect, View};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::fmt;
use std::mem::discriminant;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub action: Action,
    /// Absent for an action on the whole app.
    pub target: Option<Target>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    Tap,
    LongTap,
    Scroll(Direction),
    /// Replaces what a field holds.
    Text(String),
    Back,
    /// Turns the display from upright to sideways, or back.
    Rotate,
    HomeAndResume,
    /// Stops the app and launches it again, with its data.
    Restart,
    /// Only a seed flow presses it.
    Enter,
}

/// Where the content that comes into view lies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Direction {
    Up,
    Down,
    Left,
    Right,
}

/// A view, described so that it can be named to a person and found on another layout.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Target {
    pub class: String,
    pub resource_id: String,
    pub text: String,
    pub description: String,
    /// The words of its descendants.
    pub inner: Vec<String>,
    /// The words of the list row that it lies in, or is.
    pub row: Vec<String>,
    /// How many views of its type come before it. It decides between views that are alike in all else.
    pub ordinal: u32,
    pub bounds: Rect,
}

/// Where an event lands on a layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Receiver {
    pub view: usize,
    pub point: Point,
}

const MAX_WORDS: usize = 12;
const MAX_WORD_CHARS: usize = 80;

impl Target {
    pub fn of(layout: &Layout, index: usize) -> Target {
        let view = &layout[index];
        let is_alike = |other: &&View| {
            (&other.class, &other.resource_id, &other.description)
                == (&view.class, &view.resource_id, &view.description)
        };
        Target {
            class: view.class.clone(),
            resource_id: view.resource_id.clone(),
            text: view.text.clone(),
            description: view.description.clone(),
            inner: excerpt(layout.words(index).skip(usize::from(!view.words().is_empty()))),
            row: layout
                .row(index)
                .map_or_else(|| excerpt(words_beside(layout, index)), |row| excerpt(layout.words(row))),
            ordinal: layout.views()[..index].iter().filter(is_alike).count() as u32,
            bounds: view.bounds,
        }
    }

    /// What a person would call it.
    pub fn caption(&self) -> Option<&str> {
        let mut words = [&self.text, &self.description].into_iter().chain(&self.inner);
        words.find(|words| words.chars().any(|c| !is_glyph(c))).map(String::as_str)
    }

    pub(crate) fn view_type(&self) -> Key {
        Key::of(&self.class).text(&self.resource_id).text(&self.description)
    }

    fn is_anonymous(&self) -> bool {
        self.resource_id.is_empty() && self.text.is_empty() && self.description.is_empty()
    }

    /// Whether the view has these words in it and around it. This is the usual case, so it copies nothing.
    fn describes(&self, layout: &Layout, index: usize) -> bool {
        let are = |kept: &[String], words: &mut dyn Iterator<Item = &str>| {
            kept.iter().eq(words.take(MAX_WORDS).map(shortened))
        };
        are(&self.inner, &mut layout.words(index).skip(usize::from(!layout[index].words().is_empty())))
            && match layout.row(index) {
                Some(row) => are(&self.row, &mut layout.words(row)),
                None => are(&self.row, &mut words_beside(layout, index)),
            }
    }

    /// The paper's `Similar_with`: of the candidates with this type and text, the one whose contents are nearest.
    pub(crate) fn find(&self, layout: &Layout, candidates: impl Iterator<Item = usize> + Clone) -> Option<usize> {
        let is_equal = |index: &usize| {
            let view = &layout[*index];
            (&view.class, &view.resource_id, &view.description) == (&self.class, &self.resource_id, &self.description)
                && (view.text == self.text || view.is(Flags::EDITABLE))
        };
        let in_place = candidates.clone().filter(|&index| layout[index].bounds == self.bounds);
        if let Some(itself) = in_place.filter(is_equal).find(|&index| self.describes(layout, index)) {
            return Some(itself);
        }
        let mut equal = candidates.clone().filter(is_equal);
        match (equal.next(), equal.next()) {
            (only, None) if !self.is_anonymous() => return only,
            _ => {}
        }
        // A view with no name of its own goes by its descendants' words.
        let is_namesake = |(index, other): &(usize, Target)| {
            !self.is_anonymous()
                || layout[*index].is(Flags::SCROLLABLE | Flags::EDITABLE)
                || self.inner == other.inner
                || self.inner.iter().any(|words| other.inner.contains(words))
        };
        let apart =
            |a: &[String], b: &[String]| if a == b { 0 } else { strsim::levenshtein(&a.join("\n"), &b.join("\n")) };
        let described = candidates.filter(is_equal).map(|index| (index, Target::of(layout, index)));
        let nearest = described.filter(is_namesake).min_by_key(|(_, other)| {
            let moved = self.ordinal.abs_diff(other.ordinal);
            (apart(&self.inner, &other.inner), apart(&self.row, &other.row), moved, Reverse(self.text == other.text))
        });
        nearest.map(|(index, _)| index)
    }
}

fn excerpt<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    words.take(MAX_WORDS).map(|words| shortened(words).into()).collect()
}

fn shortened(words: &str) -> &str {
    if words.len() <= MAX_WORD_CHARS {
        words
    } else {
        words.char_indices().nth(MAX_WORD_CHARS).map_or(words, |(end, _)| &words[..end])
    }
}

impl Event {
    /// Finds the event's view again. `None` also for an event that has no view.
    pub fn receiver(&self, layout: &Layout) -> Option<Receiver> {
        let offers =
            || layout.offers().iter().filter(|offer| discriminant(&offer.action) == discriminant(&self.action));
        let view = self.target.as_ref()?.find(layout, offers().map(|offer| offer.view))?;
        offers().find(|offer| offer.view == view).map(|offer| Receiver { view, point: offer.point })
    }

    /// Equal for events that do the same to the same view, whatever they type.
    pub(crate) fn key(&self) -> Key {
        let action = Key::of(self.action.name()).text(self.action.direction().map_or("", Direction::name));
        let Some(target) = &self.target else { return action };
        let key = action.and(target.view_type()).text(target.row.first().map_or("", String::as_str));
        match (&self.action, target.caption()) {
            (Action::Text(_) | Action::Scroll(_), _) | (_, None) => key.number(target.ordinal.into()),
            (_, Some(caption)) => key.text(caption),
        }
    }
}

impl From<Action> for Event {
    fn from(action: Action) -> Event {
        Event { action, target: None }
    }
}

impl Action {
    pub fn name(&self) -> &'static str {
        match self {
            Action::Tap => "tap",
            Action::LongTap => "long_tap",
            Action::Scroll(_) => "scroll",
            Action::Text(_) => "text",
            Action::Back => "back",
            Action::Rotate => "rotate",
            Action::HomeAndResume => "home_and_resume",
            Action::Restart => "restart",
            Action::Enter => "enter",
        }
    }

    pub fn direction(&self) -> Option<Direction> {
        if let Action::Scroll(direction) = self { Some(*direction) } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let Action::Text(text) = self { Some(text) } else { None }
    }
}

impl Direction {
    pub fn opposite(self) -> Direction {
        match self {
            Direction::Up => Direction::Down,
            Direction::Down => Direction::Up,
            Direction::Left => Direction::Right,
            Direction::Right => Direction::Left,
        }
    }

    /// The finger's way for a scroll. It keeps clear of the edges, where the system takes a swipe for its own.
    pub fn swipe(self, bounds: Rect) -> (Point, Point) {
        let (x, y) = match self {
            Direction::Down => (50, 80),
            Direction::Up => (50, 20),
            Direction::Right => (80, 50),
            Direction::Left => (20, 50),
        };
        (bounds.at(x, y), bounds.at(100 - x, 100 - y))
    }

    pub fn name(self) -> &'static str {
        match self {
            Direction::Up => "up",
            Direction::Down => "down",
            Direction::Left => "left",
            Direction::Right => "right",
        }
    }
}

/// Words in quotation marks, on one line and of a length that fits a sentence.
pub(crate) fn quoted(words: &str) -> String {
    const LONGEST: usize = 48;
    let line =
        words.split_whitespace().filter(|word| !word.trim_end_matches(',').chars().all(is_glyph) || *word == ",");
    let line = line.collect::<Vec<_>>().join(" ");
    let more = if line.chars().count() > LONGEST { "…" } else { "" };
    format!("“{}{more}”", line.chars().take(LONGEST).collect::<String>())
}

/// Some events in a sentence.
pub(crate) fn list(events: &[Event]) -> String {
    match events {
        [first, _, _, .., last] => format!("{first}, …, {last}"),
        few => few.iter().map(Event::to_string).collect::<Vec<_>>().join(", "),
    }
}

/// An icon font's glyph means nothing outside its app.
fn is_glyph(c: char) -> bool {
    matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..)
}

/// The words beside a control that has none: how a switch gets its name where a line of a list has no view.
fn words_beside(layout: &Layout, view: usize) -> impl Iterator<Item = &str> {
    let own = layout[view].bounds;
    let siblings =
        layout.parent(view).filter(|_| layout.words(view).next().is_none() && layout[view].is(Flags::CHECKABLE));
    let beside = siblings.into_iter().flat_map(|parent| layout.children(parent)).map(|sibling| &layout[sibling]);
    beside
        .filter(move |it| it.bounds.top < own.bottom && own.top < it.bounds.bottom)
        .map(View::words)
        .filter(|it| !it.is_empty())
}

impl Target {
    /// What the app's code calls it.
    pub fn widget_name(&self) -> &str {
        match short_id(&self.resource_id) {
            "" => self.class.rsplit(['.', '$']).next().unwrap_or_default(),
            id => id,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.caption() {
            Some(caption) => f.write_str(&quoted(caption))?,
            None => write!(f, "the {}", self.widget_name())?,
        }
        match self.row.first() {
            Some(row) if !self.caption().is_some_and(|caption| caption.contains(row)) => {
                write!(f, " of {}", quoted(row))
            }
            _ => Ok(()),
        }
    }
}

/// An instruction that a person could follow, such as: tap “Save”.
impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let unknown = Target { class: "screen".into(), ..Target::default() };
        let target = self.target.as_ref().unwrap_or(&unknown);
        match &self.action {
            Action::Tap => write!(f, "tap {target}"),
            Action::LongTap => write!(f, "long-tap {target}"),
            Action::Scroll(direction) => write!(f, "scroll the {} {}", target.widget_name(), direction.name()),
            Action::Text(text) if text.is_empty() => write!(f, "type into {target}"),
            Action::Text(text) => write!(f, "type {} into {target}", quoted(text)),
            Action::Back => f.write_str("press Back"),
            Action::Enter => f.write_str("press Enter"),
            Action::Rotate => f.write_str("rotate the screen"),
            Action::HomeAndResume => f.write_str("press Home and return"),
            Action::Restart => f.write_str("restart the app"),
        }
    }
}
