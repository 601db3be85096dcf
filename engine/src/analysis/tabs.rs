//! Bars of tabs, and which tab is chosen.

use super::answer::Answer;
use crate::ui::{Flags, Key, Layout, masked};

/// The words of each bar of tabs, and of its selected one. Tabs are controls of one kind that stand side by side.
pub(super) fn find_tabs(layout: &Layout) -> Vec<(Key, String)> {
    let words = |tab: usize| masked(layout.words(tab).next().unwrap_or_default());
    let bar = |tab: usize| {
        let is_beside = |other: &usize| {
            layout[tab].class == layout[*other].class && layout[tab].bounds.top == layout[*other].bounds.top
        };
        // The views of a selected row are selected with it.
        let parent = layout.parent(tab).filter(|&parent| !layout[parent].is(Flags::SELECTED))?;
        let bar: Vec<usize> = layout.children(parent).filter(is_beside).collect();
        let is_a_choice = bar.iter().any(|&other| !layout[other].is(Flags::SELECTED));
        is_a_choice.then(|| (Key::default().all(bar.iter().map(|&tab| Key::of(&words(tab)))), words(tab)))
    };
    let selected = (0..layout.views().len())
        .filter(|&view| layout[view].is(Flags::SELECTED) && !layout[view].is(Flags::CHECKABLE));
    let strips = (0..layout.views().len()).filter_map(|view| title_in_a_strip(layout, view));
    selected.filter_map(bar).chain(strips.map(|tab| (layout[tab].widget(), words(tab)))).collect()
}

/// A pager's own strip marks no tab. It has the title of its page in the middle, between those of the next two.
fn title_in_a_strip(layout: &Layout, strip: usize) -> Option<usize> {
    let pager = layout.parent(strip).map(|it| &layout[it]).filter(|it| it.class.ends_with("ViewPager"))?;
    let is_one = layout[strip].bounds.height() * 8 < pager.bounds.height() && layout.subtree(strip).len() <= 4;
    let is_in_the_middle = |&tab: &usize| layout[tab].bounds.contains(layout[strip].bounds.at(50, 50));
    layout.children(strip).filter(|&tab| is_one && !layout[tab].text.is_empty()).find(is_in_the_middle)
}

/// Whether `b` shows another tab of the bar that `a` shows.
pub(super) fn is_another_tab(a: &Layout, b: &Layout) -> Answer {
    match (a.page().tab_bar, b.page().tab_bar) {
        (Some(bar), Some(other)) => {
            (bar == other && a.page().selected_tabs != b.page().selected_tabs && a.activity() == b.activity()).into()
        }
        // An app may draw its tabs without marking one as selected.
        _ => Answer::Unknown,
    }
}
