//! The widgets that apps are made of.

use super::widget::{
    Flow,
    Size::{Dp, Fill, Wrap},
    Widget,
};
use crate::ui::{
    Art,
    paint::{FAINT, PRIMARY, WHITE},
};

pub(crate) fn column<M>(children: impl IntoIterator<Item = Widget<M>>) -> Widget<M> {
    Widget::new("android.widget.LinearLayout", Flow::Down, children)
}

pub(crate) fn row<M>(children: impl IntoIterator<Item = Widget<M>>) -> Widget<M> {
    Widget::new("android.widget.LinearLayout", Flow::Across, children).gap(12)
}

pub(crate) fn stack<M>(children: impl IntoIterator<Item = Widget<M>>) -> Widget<M> {
    Widget::new("android.widget.FrameLayout", Flow::Over, children).size(Fill, Fill)
}

/// Rows that scroll. The id must be the screen's only one, as it keys the scroll position.
pub(crate) fn list<M>(id: &'static str, rows: impl IntoIterator<Item = Widget<M>>) -> Widget<M> {
    let list = Widget::new("androidx.recyclerview.widget.RecyclerView", Flow::Down, rows);
    Widget { scrolls: true, ..list }.id(id).size(Fill, Fill).gap(8).with(|view| view.focusable = true)
}

/// A form that scrolls.
pub(crate) fn scroll<M>(id: &'static str, content: Widget<M>) -> Widget<M> {
    list(id, [content]).class("android.widget.ScrollView")
}

pub(crate) fn card<M>(id: &'static str, content: impl IntoIterator<Item = Widget<M>>) -> Widget<M> {
    stack([row(content).padding(16, 16)]).id(id).size(Fill, Wrap).fill(WHITE, 10)
}

/// A card for controls, which bring their own height.
pub(crate) fn slim_card<M>(id: &'static str, content: impl IntoIterator<Item = Widget<M>>) -> Widget<M> {
    row(content).id(id).size(Fill, Dp(56)).padding(12, 0).gap(4).fill(WHITE, 10)
}

/// A heading over a caption, if there is one.
pub(crate) fn two_lines<M>(title: impl Into<String>, subtitle: Option<String>) -> Widget<M> {
    column([text("title", title)].into_iter().chain(subtitle.map(|subtitle| caption("subtitle", subtitle)))).gap(2)
}

pub(crate) fn text<M>(id: &'static str, text: impl Into<String>) -> Widget<M> {
    leaf("android.widget.TextView").id(id).text_size(16).with(|view| view.text = text.into())
}

pub(crate) fn caption<M>(id: &'static str, label: impl Into<String>) -> Widget<M> {
    text(id, label).text_size(14).ink(FAINT)
}

pub(crate) fn button<M>(id: &'static str, label: impl Into<String>, message: M) -> Widget<M> {
    text_button(id, label, message).fill(PRIMARY, 22).ink(WHITE)
}

pub(crate) fn text_button<M>(id: &'static str, label: impl Into<String>, message: M) -> Widget<M> {
    let button = text(id, label).class("android.widget.Button").size(Wrap, Dp(44)).padding(16, 0);
    button.ink(PRIMARY).with(|view| view.look.centred = true).on_tap(message)
}

pub(crate) fn icon_button<M>(id: &'static str, art: Art, description: &str, message: M) -> Widget<M> {
    let button = leaf("android.widget.ImageButton").id(id).description(description).size(Dp(48), Dp(48));
    button.with(|view| view.look.art = art).on_tap(message)
}

pub(crate) fn glyph_button<M>(id: &'static str, glyph: char, description: &str, message: M) -> Widget<M> {
    icon_button(id, Art::Glyph(glyph), description, message)
}

pub(crate) fn picture<M>(id: &'static str, number: u32) -> Widget<M> {
    leaf("android.widget.ImageView").id(id).size(Dp(108), Dp(72)).with(|view| view.look.art = Art::Picture(number))
}

/// Stands in for content that has not arrived yet.
pub(crate) fn spinner<M>() -> Widget<M> {
    let spinner = leaf("android.widget.ProgressBar").id("progress").size(Fill, Dp(96)).ink(PRIMARY);
    column([spinner.with(|view| view.look.art = Art::Dot)])
}

/// A text field. The id must be the screen's only one, as it keys the focus.
pub(crate) fn field<M>(id: &'static str, hint: &str, content: &str, edit: fn(String) -> M) -> Widget<M> {
    let mut field = text(id, content).class("android.widget.EditText").size(Fill, Dp(48)).with(|view| {
        view.editable = true;
        view.clickable = true;
        view.long_clickable = true;
        view.focusable = true;
        view.hint = hint.into();
        view.look.art = Art::Underline;
    });
    field.handlers.edit = Some(edit);
    field
}

pub(crate) fn switch<M>(id: &'static str, label: impl Into<String>, on: bool, message: M) -> Widget<M> {
    checkable(text(id, label).class("android.widget.Switch"), Art::Switch, on).on_tap(message)
}

pub(crate) fn check_box<M>(id: &'static str, label: impl Into<String>, on: bool, message: M) -> Widget<M> {
    checkable(text(id, label).class("android.widget.CheckBox"), Art::CheckBox, on).on_tap(message)
}

pub(crate) fn radio<M>(id: &'static str, label: impl Into<String>, on: bool, message: M) -> Widget<M> {
    checkable(text(id, label).class("android.widget.RadioButton"), Art::Radio, on).on_tap(message)
}

pub(crate) fn tabs<M>(labels: &[&str], current: usize, select: fn(usize) -> M) -> Widget<M> {
    let tabs = labels.iter().enumerate().map(|(index, label)| {
        let selected = index == current;
        let title = text("", *label).size(Fill, Dp(48)).selected(selected).ink(if selected { PRIMARY } else { FAINT });
        let title = title.with(|view| (view.look.centred, view.look.art) = (true, Art::Underline));
        // Material's selected tab reports that it cannot be clicked.
        column([title])
            .description(*label)
            .selected(selected)
            .on_tap(select(index))
            .with(|view| view.clickable = !selected)
    });
    stack([row(tabs).gap(0)]).class("android.widget.HorizontalScrollView").id("tabs").size(Fill, Wrap).fill(WHITE, 0)
}

fn leaf<M>(class: &'static str) -> Widget<M> {
    Widget::new(class, Flow::Over, []).size(Wrap, Wrap)
}

fn checkable<M>(label: Widget<M>, art: Art, on: bool) -> Widget<M> {
    label.size(Wrap, Dp(44)).padding(24, 0).with(|view| (view.checkable, view.checked, view.look.art) = (true, on, art))
}
