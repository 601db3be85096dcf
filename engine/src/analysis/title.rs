//! Which words are a page's title.

use crate::ui::{Flags, Layout, View};

pub(super) fn find_title(layout: &Layout, is_bare: bool, is_dialog: bool) -> Option<usize> {
    let window = layout.top_window()?;
    let bounds = layout[window].bounds;
    let reach = bounds.top + if is_dialog { bounds.height() / 2 } else { bounds.height().max(bounds.width()) / 7 };
    let is_fixed = |view: usize| {
        let moves = |outer: usize| outer != window && layout[outer].is(Flags::SCROLLABLE);
        // A whole page may be one touchable view; that does not make its words a control's.
        let is_control =
            |outer: usize| layout[outer].is(Flags::TOUCHABLE) && layout[outer].bounds.area() * 2 < bounds.area();
        // Android's first action bars have the title inside the up button.
        layout[view].short_id().ends_with("action_bar_title")
            || (layout.row(view).is_none() && !layout.lineage(view).any(|outer| moves(outer) || is_control(outer)))
    };
    let labels = layout.subtree(window).filter(|&view| {
        let View { bounds, text, class, .. } = &layout[view];
        // Flutter puts all words into descriptions.
        let is_label = !text.is_empty() || (is_bare && layout.subtree(view).len() == 1 && class == "android.view.View");
        is_label && bounds.area() > 0 && bounds.top < reach && layout[view].words().chars().any(char::is_alphabetic)
    });
    // What a page says in place of its list goes with the first item.
    let is_a_stand_in =
        |view: usize| layout[view].short_id().contains("empty") || layout[view].bounds.height() * 3 > bounds.height();
    let labels = labels.filter(|&view| is_dialog || !is_a_stand_in(view));
    // What comes after a dialog's first control is its content.
    let controls = layout.views()[layout.subtree(window)].iter().filter(|view| is_dialog && view.is(Flags::TOUCHABLE));
    let content = controls.map(|control| control.bounds.bottom).min().unwrap_or(i32::MAX);
    labels
        .filter(|&view| layout[view].bounds.top < content && is_fixed(view))
        .min_by_key(|&view| (layout[view].text.is_empty(), layout[view].bounds.top))
}
