//! Layouts and traces for tests, from one line of text.
//!
//! `bar(title:Main !camera)` is a view with id `bar` around a label and a clickable view. A name with a capital is
//! a class, and `On` and `Off` are a switch. Views are stacked, each 50 pixels high.

use crate::{Action, Event, Flags, Layout, Rect, Screen, Step, Target, Trace, View};
use std::sync::Arc;

pub(crate) fn layout(sketch: &str) -> Layout {
    let mut views = vec![View { bounds: Rect::new([0, 0, 500, 1000]), ..View::default() }];
    let (mut open, mut top) = (Vec::new(), 0);
    for word in sketch.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        match word {
            "(" => {
                open.push(views.len() - 1);
                top -= 50;
            }
            ")" => views[open.pop().unwrap()].bounds.bottom = top as i32,
            _ => {
                let (name, text) =
                    word.trim_start_matches('!').split_once(':').unwrap_or((word.trim_start_matches('!'), ""));
                let (class, id) = match name {
                    "On" | "Off" => ("Switch", ""),
                    _ if name.starts_with(char::is_uppercase) => (name, ""),
                    _ => ("View", name),
                };
                views.push(View {
                    depth: open.len() as u32 + 1,
                    class: class.into(),
                    resource_id: id.into(),
                    text: text.into(),
                    bounds: Rect::new([0, top, 500, top + 50]),
                    flags: match word.starts_with('!') {
                        _ if class == "EditText" => Flags::EDITABLE,
                        _ if name == "On" => Flags::CLICKABLE | Flags::CHECKABLE | Flags::CHECKED,
                        _ if name == "Off" => Flags::CLICKABLE | Flags::CHECKABLE,
                        true => Flags::CLICKABLE,
                        false => Flags::empty(),
                    },
                    ..View::default()
                });
                top += 50;
            }
        }
    }
    Layout::new("app/Main".into(), 0, views).unwrap()
}

/// A tap on the view with this id, or with these words inside.
pub(crate) fn tap(layout: &Layout, name: &str) -> Event {
    let is_named = |view: &usize| layout[*view].resource_id == name || layout.words(*view).any(|words| words == name);
    let view = layout.offers().iter().map(|offer| offer.view).find(is_named).expect(name);
    Event { action: Action::Tap, target: Some(Target::of(layout, view)) }
}

/// Each step is what was tapped, and the layout that followed.
pub(crate) fn trace(start: &str, steps: &[(&str, &str)]) -> Trace {
    let screen = |sketch| Screen { layout: Arc::new(layout(sketch)), ..Screen::default() };
    let mut trace = Trace { start: screen(start), ..Trace::default() };
    for (name, after) in steps {
        trace.steps.push(Step { event: tap(&trace.last_screen().layout, name), screen: screen(after) });
    }
    trace
}
