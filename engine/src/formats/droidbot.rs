//! The JSON that DroidBot and Genie write for a state and for an event.

use crate::ui::{Action, Direction, Event, Flags, Layout, LayoutError, MAX_DEPTH, Rect, Target, View};
use serde::Deserialize;

#[derive(Deserialize)]
pub(super) struct State {
    #[serde(default)]
    pub state_str: String,
    foreground_activity: Option<String>,
    views: Vec<Node>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Node {
    children: Vec<usize>,
    package: Option<String>,
    class: Option<String>,
    resource_id: Option<String>,
    text: Option<String>,
    content_description: Option<String>,
    bounds: [[i64; 2]; 2],
    visible: Option<bool>,
    enabled: Option<bool>,
    clickable: bool,
    long_clickable: bool,
    scrollable: bool,
    checkable: bool,
    editable: bool,
    checked: bool,
    selected: bool,
    focused: bool,
    is_password: bool,
}

impl State {
    pub(super) fn parse(text: &str) -> Result<State, LayoutError> {
        serde_json::from_str(text).map_err(|error| LayoutError::Malformed(format!("its JSON is no state ({error})")))
    }

    pub(super) fn layout(&self) -> Result<Layout, LayoutError> {
        let mut views = Vec::new();
        let mut placed = vec![false; self.views.len()];
        for root in 0..self.views.len() {
            let mut pending = if placed[root] { Vec::new() } else { vec![(root, 0)] };
            while let Some((index, depth)) = pending.pop() {
                if placed.get(index) != Some(&false) {
                    return Err(LayoutError::Malformed(format!("view {index} is missing, or has two parents")));
                } else if depth >= MAX_DEPTH {
                    return Err(LayoutError::TooDeep);
                }
                placed[index] = true;
                views.push(self.views[index].view(depth));
                pending.extend(self.views[index].children.iter().rev().map(|&child| (child, depth + 1)));
            }
        }
        let activity = self.foreground_activity.as_deref().unwrap_or_default();
        let in_full = activity.split_once("/.").map(|(package, class)| format!("{package}/{package}.{class}"));
        Layout::new(in_full.unwrap_or(activity.to_owned()), 0, views)
    }
}

impl Node {
    fn view(&self, depth: u32) -> View {
        let flags = [
            (Flags::CLICKABLE, self.clickable),
            (Flags::LONG_CLICKABLE, self.long_clickable),
            (Flags::SCROLLABLE, self.scrollable),
            (Flags::CHECKABLE, self.checkable),
            (Flags::EDITABLE, self.editable),
            (Flags::CHECKED, self.checked),
            (Flags::SELECTED, self.selected),
            (Flags::FOCUSED, self.focused),
            (Flags::PASSWORD, self.is_password),
            (Flags::DISABLED, self.enabled == Some(false)),
            (Flags::INVISIBLE, self.visible == Some(false)),
        ];
        let [[left, top], [right, bottom]] = self.bounds;
        let text = |value: &Option<String>| value.clone().unwrap_or_default();
        View {
            depth,
            package: text(&self.package),
            class: text(&self.class),
            resource_id: text(&self.resource_id),
            text: text(&self.text),
            description: text(&self.content_description),
            bounds: Rect::new([left, top, right, bottom]),
            flags: flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).collect(),
        }
    }
}

#[derive(Deserialize)]
pub(super) struct Logged {
    #[serde(default)]
    pub tag: String,
    pub start_state: Option<String>,
    pub stop_state: Option<String>,
    event: Input,
}

#[derive(Deserialize)]
struct Input {
    event_type: String,
    name: Option<String>,
    direction: Option<String>,
    text: Option<String>,
    view: Option<Node>,
}

impl Logged {
    pub(super) fn is_restart(&self) -> bool {
        self.event.event_type == "fresh_restart"
    }

    /// `None` for what is no event of a test, such as a launch.
    pub(super) fn event(&self, before: &Layout) -> Option<Event> {
        let Input { event_type, name, direction, text, view } = &self.event;
        let action = match (event_type.as_str(), name.as_deref().or(direction.as_deref())) {
            ("key", Some("BACK")) => return Some(Action::Back.into()),
            ("touch", _) => Action::Tap,
            ("long_touch", _) => Action::LongTap,
            ("set_text", _) => Action::Text(text.clone().unwrap_or_default()),
            ("scroll", Some("UP")) => Action::Scroll(Direction::Up),
            ("scroll", Some("LEFT")) => Action::Scroll(Direction::Left),
            ("scroll", Some("RIGHT")) => Action::Scroll(Direction::Right),
            ("scroll", _) => Action::Scroll(Direction::Down),
            _ => return None,
        };
        Some(Event { action, target: view.as_ref().map(|node| target(node.view(0), before)) })
    }
}

/// One file may stand for several captures, so the recorded view can have moved, or be absent.
fn target(view: View, layout: &Layout) -> Target {
    let alike = (0..layout.views().len()).filter(|&other| layout[other].view_type() == view.view_type());
    match alike.min_by_key(|&other| (layout[other].bounds != view.bounds, layout[other].text != view.text)) {
        Some(found) => Target::of(layout, found),
        None => {
            let View { class, resource_id, text, description, bounds, .. } = view;
            Target { class, resource_id, text, description, bounds, ..Target::default() }
        }
    }
}
