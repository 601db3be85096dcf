//! Turns widgets into windows of views that lie on the screen.

use std::collections::BTreeMap;

use super::{
    Size, Toolkit, Widget, compose,
    widget::{Flow, Handlers},
};
use crate::ui::{
    Display, Name, Rect, View, Window,
    paint::{FAINT, advance, wrap},
};

/// What a view does. A view's `tag` is its place in `Layout::targets`.
pub(crate) struct Target<M> {
    pub id: Name,
    pub handlers: Handlers<M>,
    /// A text field's content, which its view may hide or replace by a hint.
    pub content: String,
    /// How many pixels of a list do not fit.
    pub overflow: i32,
}

pub(crate) struct Layout<M> {
    display: Display,
    pub(super) toolkit: Toolkit,
    pub(super) keyboard: bool,
    pub(super) focus: Option<Name>,
    pub(super) scrolled: BTreeMap<Name, i32>,
    pub(super) targets: Vec<Target<M>>,
}

impl<M> Layout<M> {
    pub(crate) fn new(display: Display) -> Self {
        // Tag 0 is that of the views that no widget made.
        let handlers = Handlers { tap: None, long_tap: None, edit: None };
        let targets = vec![Target { id: Name::default(), handlers, content: String::new(), overflow: 0 }];
        Self { display, toolkit: Toolkit::Views, keyboard: false, focus: None, scrolled: BTreeMap::new(), targets }
    }

    pub(crate) fn activity(&mut self, package: Name, content: Widget<M>) -> Window {
        let area = self.display.content(self.keyboard);
        let mut root = around(self.content(content, area), "android.widget.FrameLayout", "android:id/content");
        if self.toolkit == Toolkit::Views {
            root = around(root, "android.widget.LinearLayout", "action_bar_root");
            root = around(root, "android.widget.FrameLayout", "");
        }
        root = View { bounds: Rect { top: 0, ..area }, ..around(root, "android.widget.LinearLayout", "") };
        let bounds = if self.keyboard { root.bounds } else { self.display.bounds };
        Window::new(package, View { bounds, ..around(root, "android.widget.FrameLayout", "") })
    }

    pub(crate) fn dialog(&mut self, package: Name, content: Widget<M>) -> Window {
        let area = self.display.content(self.keyboard);
        let width = self.display.pixels(304);
        let frame = Rect::around(area.centre(), width, self.height(&content, width).min(area.height()));
        let root = around(self.content(content, frame), "android.widget.FrameLayout", "android:id/content");
        let root = around(around(root, "android.widget.FrameLayout", ""), "android.widget.FrameLayout", "");
        Window { modal: true, ..Window::new(package, root) }
    }

    pub(crate) fn content(&mut self, content: Widget<M>, frame: Rect) -> View {
        let view = self.place(content, frame, frame);
        match self.toolkit {
            Toolkit::Views => view,
            Toolkit::Compose => around(
                around(compose::semantics(view), "android.view.View", ""),
                "androidx.compose.ui.platform.ComposeView",
                "",
            ),
        }
    }

    fn place(&mut self, widget: Widget<M>, frame: Rect, clip: Rect) -> View {
        let mut frames = self.arrange(&widget, frame);
        let Widget { mut view, handlers, children, scrolls, padding, .. } = widget;
        let end = frames.last().map_or(frame.top, |last| last.bottom + self.display.pixels(padding.1));
        let overflow = if scrolls { (end - frame.bottom).max(0) } else { 0 };
        let offset = self.scrolled.get(&view.id).map_or(0, |offset| overflow.min(*offset));
        frames.iter_mut().for_each(|frame| (frame.top, frame.bottom) = (frame.top - offset, frame.bottom - offset));

        view.bounds = frame.clip(clip);
        view.scrollable = overflow > 0;
        view.tag = self.targets.len();
        view.look.frame = frame;
        view.look.radius = self.display.pixels(view.look.radius);
        view.look.text_size = self.display.pixels(view.look.text_size);
        let content = if view.editable { self.show_field(&mut view) } else { String::new() };
        self.targets.push(Target { id: view.id.clone(), handlers, content, overflow });

        for (index, (child, frame)) in children.into_iter().zip(frames).enumerate() {
            if !frame.clip(view.bounds).is_empty() {
                // A list recycles the rows that are off screen; other parents only hide such children.
                let index = if scrolls { view.children.len() } else { index };
                view.children.push(View { index, ..self.place(child, frame, view.bounds) });
            }
        }
        view
    }

    fn show_field(&self, view: &mut View) -> String {
        let content = view.text.clone();
        view.focused = self.focus.as_ref() == Some(&view.id);
        if content.is_empty() {
            view.text = view.hint.clone();
            view.look.ink = FAINT;
        } else if view.password {
            view.text = "•".repeat(content.chars().count());
        }
        content
    }

    /// The frames of the widget's children.
    fn arrange(&self, widget: &Widget<M>, frame: Rect) -> Vec<Rect> {
        let inner = frame.inset(self.display.pixels(widget.padding.0), self.display.pixels(widget.padding.1));
        let gap = self.display.pixels(widget.gap);
        let widths = self.child_widths(widget, inner.width());
        let wanted =
            widget.children.iter().zip(&widths).map(|(child, width)| {
                (child.height != Size::Fill || widget.scrolls).then(|| self.height(child, *width))
            });
        let heights = match widget.flow {
            Flow::Down => share(wanted.collect(), inner.height(), gap),
            Flow::Across | Flow::Over => wanted.map(|height| height.unwrap_or(inner.height())).collect(),
        };
        let mut x = inner.left;
        let mut y = inner.top;
        let sizes = widths.into_iter().zip(heights);
        let frames = widget.children.iter().zip(sizes).map(|(child, (width, height))| {
            let corner = match widget.flow {
                Flow::Down => (inner.left, y),
                Flow::Across => (x, inner.centre().1 - height / 2),
                Flow::Over => (inner.left, if child.sinks { inner.bottom - height } else { inner.top }),
            };
            x = x + width + gap;
            y = y + height + gap;
            Rect::at(corner, width, height)
        });
        frames.collect()
    }

    fn child_widths(&self, widget: &Widget<M>, room: i32) -> Vec<i32> {
        let wanted =
            widget.children.iter().map(|child| (child.width != Size::Fill).then(|| self.width(child).min(room)));
        match widget.flow {
            Flow::Across => share(wanted.collect(), room, self.display.pixels(widget.gap)),
            Flow::Down | Flow::Over => wanted.map(|width| width.unwrap_or(room)).collect(),
        }
    }

    fn width(&self, widget: &Widget<M>) -> i32 {
        if let Size::Dp(dp) = widget.width {
            return self.display.pixels(dp);
        }
        let text = widget.view.text.chars().count() as i32 * advance(self.display.pixels(widget.view.look.text_size));
        let children = self.extent(widget, Flow::Across, widget.children.iter().map(|child| self.width(child)));
        text.max(children) + 2 * self.display.pixels(widget.padding.0)
    }

    fn height(&self, widget: &Widget<M>, width: i32) -> i32 {
        if let Size::Dp(dp) = widget.height {
            return self.display.pixels(dp);
        }
        let room = width - 2 * self.display.pixels(widget.padding.0);
        let size = self.display.pixels(widget.view.look.text_size);
        let text = if size == 0 { 0 } else { size * wrap(&widget.view.text, room / advance(size)).len() as i32 };
        let heights =
            widget.children.iter().zip(self.child_widths(widget, room)).map(|(child, width)| self.height(child, width));
        text.max(self.extent(widget, Flow::Down, heights)) + 2 * self.display.pixels(widget.padding.1)
    }

    /// How far children of these lengths reach along an axis.
    fn extent(&self, widget: &Widget<M>, axis: Flow, lengths: impl Iterator<Item = i32>) -> i32 {
        let gap = self.display.pixels(widget.gap);
        lengths
            .reduce(|total, length| if widget.flow == axis { total + gap + length } else { total.max(length) })
            .unwrap_or(0)
    }
}

/// Gives those that want no particular length equal shares of what the others leave.
fn share(wanted: Vec<Option<i32>>, room: i32, gap: i32) -> Vec<i32> {
    let left = room - wanted.iter().flatten().sum::<i32>() - gap * (wanted.len() as i32 - 1);
    let each = left.max(0) / wanted.iter().filter(|length| length.is_none()).count().max(1) as i32;
    wanted.into_iter().map(|length| length.unwrap_or(each)).collect()
}

fn around(child: View, class: &'static str, id: &'static str) -> View {
    View { class: class.into(), id: id.into(), bounds: child.bounds, children: vec![child], ..View::default() }
}
