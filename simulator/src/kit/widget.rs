//! A view before layout, with the messages that it sends. Lengths are in dp.

use crate::ui::{Colour, Look, View, paint::INK};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Size {
    Wrap,
    Dp(i32),
    /// An equal share of what is left.
    Fill,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flow {
    Down,
    Across,
    /// Children lie on top of each other.
    Over,
}

/// Makes the message for a text field's new content.
pub(crate) type Edit<M> = fn(String) -> M;

pub(crate) struct Handlers<M> {
    pub tap: Option<M>,
    pub long_tap: Option<M>,
    pub edit: Option<Edit<M>>,
}

pub(crate) struct Widget<M> {
    pub(super) view: View,
    pub(super) flow: Flow,
    pub(super) width: Size,
    pub(super) height: Size,
    pub(super) padding: (i32, i32),
    pub(super) gap: i32,
    pub(super) scrolls: bool,
    /// In a stack, lies at the bottom.
    pub(super) sinks: bool,
    pub(super) handlers: Handlers<M>,
    pub(super) children: Vec<Widget<M>>,
}

impl<M> Widget<M> {
    pub(super) fn new(class: &'static str, flow: Flow, children: impl IntoIterator<Item = Self>) -> Self {
        Self {
            view: View { class: class.into(), look: Look { ink: INK, ..Look::default() }, ..View::default() },
            flow,
            width: Size::Fill,
            height: Size::Wrap,
            padding: (0, 0),
            gap: 0,
            scrolls: false,
            sinks: false,
            handlers: Handlers { tap: None, long_tap: None, edit: None },
            children: children.into_iter().collect(),
        }
    }

    /// Sets whatever has no method of its own.
    pub(crate) fn with(mut self, edit: impl FnOnce(&mut View)) -> Self {
        edit(&mut self.view);
        self
    }

    pub(crate) fn id(self, id: &'static str) -> Self {
        self.with(|view| view.id = id.into())
    }

    pub(crate) fn class(self, class: &'static str) -> Self {
        self.with(|view| view.class = class.into())
    }

    pub(crate) fn description(self, description: impl Into<String>) -> Self {
        self.with(|view| view.description = description.into())
    }

    pub(crate) fn enabled(self, enabled: bool) -> Self {
        self.with(|view| view.disabled = !enabled)
    }

    pub(crate) fn selected(self, selected: bool) -> Self {
        self.with(|view| view.selected = selected)
    }

    pub(crate) fn ink(self, colour: Colour) -> Self {
        self.with(|view| view.look.ink = colour)
    }

    pub(crate) fn fill(self, colour: Colour, radius: i32) -> Self {
        self.with(|view| (view.look.fill, view.look.radius) = (Some(colour), radius))
    }

    pub(crate) fn text_size(self, size: i32) -> Self {
        self.with(|view| view.look.text_size = size)
    }

    pub(crate) fn size(self, width: Size, height: Size) -> Self {
        Self { width, height, ..self }
    }

    /// Takes the rest of its row.
    pub(crate) fn wide(self) -> Self {
        Self { width: Size::Fill, ..self }
    }

    pub(crate) fn padding(self, x: i32, y: i32) -> Self {
        Self { padding: (x, y), ..self }
    }

    pub(crate) fn gap(self, gap: i32) -> Self {
        Self { gap, ..self }
    }

    pub(crate) fn on_tap(mut self, message: M) -> Self {
        self.handlers.tap = Some(message);
        self.with(|view| (view.clickable, view.focusable) = (true, true))
    }

    pub(crate) fn on_long_tap(mut self, message: M) -> Self {
        self.handlers.long_tap = Some(message);
        self.with(|view| view.long_clickable = true)
    }
}
