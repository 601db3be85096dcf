//! When two layouts are one state, and when they are one page.

use super::answer::Answer;
use super::offers::open_drawer;
use super::tabs::find_tabs;
use super::title::find_title;
use crate::ui::{Flags, Key, Layout, Point, View, masked};
use std::collections::BTreeSet;

/// How much of the smaller skeleton two layouts of one page have in common.
const SHARED_WITH_A_TITLE: f64 = 0.5;
const SHARED_WITHOUT_A_TITLE: f64 = 0.7;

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
    pub skeleton_key: Key,
}

impl Layout {
    /// The topmost fixed words, with numbers masked.
    pub fn title(&self) -> &str {
        &self.page().title
    }

    pub fn title_view(&self) -> Option<usize> {
        self.page().title_view
    }

    pub fn is_dialog(&self) -> bool {
        self.page().is_dialog
    }

    /// The bubble that tells what is wrong with a field has a window of its own, and is no dialog.
    pub(super) fn top_window(&self) -> Option<usize> {
        let is_a_bubble = |window: usize| {
            let (below, inside) = self.views()[..self.subtree(window).end].split_at(window);
            below.iter().any(|it| it.flags.contains(Flags::EDITABLE | Flags::FOCUSED))
                && inside.iter().all(|it| !it.is(Flags::ACTIONABLE) && !it.class.ends_with("ProgressBar"))
                && self.words(window).count() == 1
        };
        self.windows().filter(|&window| !is_a_bubble(window)).last()
    }
}

impl Page {
    pub(crate) fn of(layout: &Layout) -> Page {
        let views = layout.views();
        let is_bare = is_bare(views);
        let title_view = find_title(layout, is_bare, is_dialog(layout));
        let title = title_view.map(|title| masked(layout[title].words())).unwrap_or_default();
        let skeleton = skeleton(layout, is_bare);
        let mut tabs = find_tabs(layout);
        let selected_tabs = Key::default().all(tabs.iter().map(|(bar, tab)| bar.text(tab)));
        let is_dialog = is_dialog(layout);
        let drawer_is_open = (0..views.len()).any(|view| open_drawer(layout, view).is_some());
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
            skeleton_key: Key::default().all(skeleton.iter().copied()),
            skeleton,
        }
    }
}

/// The paper's `Similar_layout_type`. The paper leaves it open, so this is the test of the authors' tool.
pub(crate) fn similar_layout_type(a: &Layout, b: &Layout) -> bool {
    let p = a.page();
    let q = b.page();
    if p.is_bare || q.is_bare { same_page(a, b) } else { same_window(a, b) && p.header == q.header }
}

/// Whether a person would give both layouts one name.
pub fn same_page(a: &Layout, b: &Layout) -> bool {
    is_one_page(a, b).is_yes()
}

/// Unknown where the app is not on screen.
fn is_one_page(a: &Layout, b: &Layout) -> Answer {
    if a.views().is_empty() || b.views().is_empty() {
        return Answer::Unknown;
    }
    let p = a.page();
    let q = b.page();
    let share = if p.title.is_empty() { SHARED_WITHOUT_A_TITLE } else { SHARED_WITH_A_TITLE };
    let needed = share * p.skeleton.len().min(q.skeleton.len()) as f64;
    let is_alike = || p.skeleton_key == q.skeleton_key || p.skeleton.intersection(&q.skeleton).count() as f64 >= needed;
    (p.key == q.key && is_alike()).into()
}

/// The same page in all but its title.
pub(crate) fn has_same_skeleton(a: &Layout, b: &Layout) -> bool {
    a.page().skeleton_key == b.page().skeleton_key && a.activity() == b.activity()
}

fn same_window(a: &Layout, b: &Layout) -> bool {
    let p = a.page();
    let q = b.page();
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
    let bounds = layout.top_window().map(|window| layout[window].bounds).unwrap_or_default();
    bounds.top * 8 > bounds.bottom || (bounds.left > 0 && bounds.top > 0)
}

fn skeleton(layout: &Layout, is_bare: bool) -> BTreeSet<Key> {
    let fixed = (0..layout.views().len()).filter(|&view| layout.row(view).is_none());
    let part = |index: usize| {
        let view = &layout[index];
        if view.is(Flags::EDITABLE | Flags::SCROLLABLE) {
            Some(view.widget())
        } else if is_bare {
            let caption = || masked(layout.words(index).next().unwrap_or_default());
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
    fixed.filter_map(part).collect()
}

fn row_types(layout: &Layout) -> BTreeSet<Key> {
    let in_rows = (0..layout.views().len()).filter(|&view| layout.row(view).is_some()).map(|view| &layout[view]);
    in_rows.map(|view| view.widget().number((view.flags & Flags::ACTIONABLE).bits().into())).collect()
}

fn header(layout: &Layout) -> Key {
    let holds_control = |&view: &usize| layout.views()[layout.subtree(view)].iter().any(|v| v.is(Flags::ACTIONABLE));
    let mut next = layout.top_window();
    while let Some(view) = next {
        let children = layout.children(view);
        if children.clone().count() > 1 && children.clone().any(|child| layout[child].is(Flags::ACTIONABLE)) {
            return Key::default().all(children.map(|child| Key::of(&layout[child].class)));
        }
        next = children.into_iter().find(holds_control);
    }
    Key::default()
}
