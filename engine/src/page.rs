//! When two layouts are one state, and when they are one page.

use crate::offers::open_drawer;
use crate::{Flags, Key, Layout, Point, View};
use std::collections::BTreeSet;

/// What a layout is recognised by.
#[derive(Debug)]
pub(crate) struct Page {
    /// Equal for layouts that are `Equivalent_with` each other.
    pub state: Key,
    /// Few views have resource ids, as in Compose, Flutter, React Native and web pages. Types then tell little,
    /// so words stand in for them.
    pub is_bare: bool,
    pub is_dialog: bool,
    /// The topmost fixed words, with numbers masked.
    pub title: String,
    pub title_view: Option<usize>,
    /// Its middle.
    pub title_at: Option<Point>,
    /// Names the page in tables. Layouts of one page have the same, and few others do.
    pub key: Key,
    pub drawer_is_open: bool,
    /// The classes in the first branching that holds a control: on most pages, the toolbar.
    header: Key,
    pub selected_tabs: Key,
    pub tab_bar: Option<Key>,
    /// The words of the last selected tab.
    pub tab: String,
    /// What stays when the data changes.
    skeleton: BTreeSet<Key>,
    /// Equal for equal skeletons.
    pub bones: Key,
}

impl Page {
    pub(crate) fn of(layout: &Layout) -> Page {
        let views = layout.views();
        let is_bare = is_bare(views);
        let title_view = title(layout, is_bare);
        let title = title_view.map(|title| without_numbers(layout[title].words())).unwrap_or_default();
        let (skeleton, mut tabs) = (skeleton(layout, is_bare), tabs(layout));
        let selected_tabs = Key::default().all(tabs.iter().map(|(bar, tab)| bar.text(tab)));
        let (is_dialog, drawer_is_open) =
            (is_dialog(layout), (0..views.len()).any(|view| open_drawer(layout, view).is_some()));
        let state = match is_bare {
            true => Key::of(&title).and(selected_tabs).all(skeleton.iter().copied()).all(row_types(layout)),
            false => Key::default().all(views.iter().map(View::view_type).collect::<BTreeSet<_>>()),
        };
        Page {
            state: state.text(layout.activity()),
            is_bare,
            is_dialog,
            key: selected_tabs
                .text(layout.activity())
                .text(&title)
                .number(is_dialog.into())
                .number(drawer_is_open.into()),
            title,
            title_view,
            title_at: title_view.map(|title| layout[title].bounds.at(50, 50)),
            drawer_is_open,
            tab_bar: tabs.first().map(|(bar, _)| *bar),
            tab: tabs.pop().unwrap_or_default().1,
            header: header(layout),
            selected_tabs,
            bones: Key::default().all(skeleton.iter().copied()),
            skeleton,
        }
    }
}

/// The paper's `Similar_layout_type`. The paper leaves it open, so this is the test of the authors' tool.
pub(crate) fn similar_layout_type(a: &Layout, b: &Layout) -> bool {
    let (p, q) = (a.page(), b.page());
    if p.is_bare || q.is_bare { same_page(a, b) } else { same_window(a, b) && p.header == q.header }
}

/// Whether a person would give both layouts one name.
pub fn same_page(a: &Layout, b: &Layout) -> bool {
    let (p, q) = (a.page(), b.page());
    let needed = if p.title.is_empty() { 0.7 } else { 0.5 } * p.skeleton.len().min(q.skeleton.len()) as f64;
    p.key == q.key
        && !a.views().is_empty()
        && !b.views().is_empty()
        && (p.bones == q.bones || p.skeleton.intersection(&q.skeleton).count() as f64 >= needed)
}

fn same_window(a: &Layout, b: &Layout) -> bool {
    let (p, q) = (a.page(), b.page());
    !a.views().is_empty()
        && !b.views().is_empty()
        && a.activity() == b.activity()
        && (p.is_dialog, p.drawer_is_open) == (q.is_dialog, q.drawer_is_open)
}

/// The frame around any toolkit has a few ids, and that around an embedded one may have many.
fn is_bare(views: &[View]) -> bool {
    const FRAME_IDS: usize = 5;
    let is_host = |view: &View| view.class.ends_with("WebView") || view.class.ends_with("ComposeView");
    let has_id = |view: &&View| !view.resource_id.is_empty();
    let content = || views.iter().filter(|view| view.is(Flags::ACTIONABLE) || !view.words().is_empty());
    content().filter(has_id).count() * 5 < content().count()
        && (views.iter().any(is_host) || views.iter().filter(has_id).count() <= FRAME_IDS)
}

/// A full window starts in the display's corner, or beside a system bar.
fn is_dialog(layout: &Layout) -> bool {
    let bounds = layout.windows().last().map(|window| layout[window].bounds).unwrap_or_default();
    bounds.top * 8 > bounds.bottom || (bounds.left > 0 && bounds.top > 0)
}

fn title(layout: &Layout, is_bare: bool) -> Option<usize> {
    let window = layout.windows().last()?;
    let bounds = layout[window].bounds;
    let reach =
        bounds.top + if is_dialog(layout) { bounds.height() / 2 } else { bounds.height().max(bounds.width()) / 7 };
    let is_fixed = |view: usize| {
        let moves = |outer: usize| outer != window && layout[outer].is(Flags::SCROLLABLE);
        // A whole page may be one touchable view; that does not make its words a control's.
        let is_control =
            |outer: usize| layout[outer].is(Flags::TOUCHABLE) && layout[outer].bounds.area() * 2 < bounds.area();
        layout.row(view).is_none() && !layout.lineage(view).any(|outer| moves(outer) || is_control(outer))
    };
    let labels = layout.subtree(window).filter(|&view| {
        let View { bounds, text, class, .. } = &layout[view];
        // Flutter puts all words into descriptions.
        let is_label = !text.is_empty() || (is_bare && layout.subtree(view).len() == 1 && class == "android.view.View");
        is_label && bounds.area() > 0 && bounds.top < reach && layout[view].words().chars().any(char::is_alphabetic)
    });
    // What comes after a dialog's first control is its content.
    let controls =
        layout.views()[layout.subtree(window)].iter().filter(|view| is_dialog(layout) && view.is(Flags::TOUCHABLE));
    let content = controls.map(|control| control.bounds.bottom).min().unwrap_or(i32::MAX);
    labels
        .filter(|&view| layout[view].bounds.top < content && is_fixed(view))
        .min_by_key(|&view| (layout[view].text.is_empty(), layout[view].bounds.top))
}

pub(crate) fn without_numbers(words: &str) -> String {
    let mut masked = String::with_capacity(words.len());
    for c in words.chars() {
        match c.is_numeric() {
            true if masked.ends_with('#') => {}
            true => masked.push('#'),
            false => masked.push(c),
        }
    }
    masked
}

/// The words of each bar of tabs, and of its selected one. Tabs are controls of one kind that stand side by side.
fn tabs(layout: &Layout) -> Vec<(Key, String)> {
    let words = |tab: usize| without_numbers(layout.words(tab).next().unwrap_or_default());
    let bar = |tab: usize| {
        let is_beside = |other: &usize| {
            layout[tab].class == layout[*other].class && layout[tab].bounds.top == layout[*other].bounds.top
        };
        let bar: Vec<usize> = layout.children(layout.parent(tab)?).filter(is_beside).collect();
        let is_a_choice = bar.iter().any(|&other| !layout[other].is(Flags::SELECTED));
        is_a_choice.then(|| (Key::default().all(bar.iter().map(|&tab| Key::of(&words(tab)))), words(tab)))
    };
    let selected = (0..layout.views().len())
        .filter(|&view| layout[view].is(Flags::SELECTED) && !layout[view].is(Flags::CHECKABLE));
    selected.filter_map(bar).collect()
}

fn skeleton(layout: &Layout, is_bare: bool) -> BTreeSet<Key> {
    let fixed = (0..layout.views().len()).filter(|&view| layout.row(view).is_none());
    let bone = |index: usize| {
        let view = &layout[index];
        if view.is(Flags::EDITABLE | Flags::SCROLLABLE) {
            Some(view.widget())
        } else if is_bare {
            let caption = || without_numbers(layout.words(index).next().unwrap_or_default());
            view.is(Flags::TOUCHABLE).then(|| view.widget().text(&caption()))
        } else {
            // The containers around the content are the same on all of an app's pages.
            // A dialog's window has a wide margin.
            let quarters = if is_dialog(layout) { 2 } else { 3 };
            let is_frame =
                view.bounds.area() * 4 > layout.bounds().area() * quarters && layout.subtree(index).len() > 1;
            (!view.resource_id.is_empty() && !is_frame).then(|| view.widget())
        }
    };
    fixed.filter_map(bone).collect()
}

fn row_types(layout: &Layout) -> BTreeSet<Key> {
    let in_rows = (0..layout.views().len()).filter(|&view| layout.row(view).is_some()).map(|view| &layout[view]);
    in_rows.map(|view| view.widget().number((view.flags & Flags::ACTIONABLE).bits().into())).collect()
}

fn header(layout: &Layout) -> Key {
    let holds_control = |&view: &usize| layout.views()[layout.subtree(view)].iter().any(|v| v.is(Flags::ACTIONABLE));
    let mut next = layout.windows().last();
    while let Some(view) = next {
        let children = layout.children(view);
        if children.clone().count() > 1 && children.clone().any(|child| layout[child].is(Flags::ACTIONABLE)) {
            return Key::default().all(children.map(|child| Key::of(&layout[child].class)));
        }
        next = children.into_iter().find(holds_control);
    }
    Key::default()
}
