//! Which views are the rows of a list. Only Android's own lists say so; in other toolkits geometry tells.

use super::answer::Answer;
use super::intents::words_of;
use crate::ui::{Flags, Layout, View, name_among};
use std::collections::HashMap;

/// How a page says that its list is empty.
const NONE_YET: [&str; 7] =
    ["no ", "nothing ", "you have no ", "you don't have", "you do not have", "there are no ", "there is no "];

impl Layout {
    pub(crate) fn rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.content().rows.iter().map(|row| row.view)
    }

    pub(crate) fn row_name(&self, row: usize) -> &str {
        name_among(self.row_words(row)).unwrap_or_default()
    }

    /// Those that name it come first.
    pub(crate) fn row_words(&self, row: usize) -> impl Iterator<Item = &str> + '_ {
        let heading = self.heading(row);
        let others = self.subtree(row).filter(move |&view| Some(view) != heading);
        heading.into_iter().chain(others).map(|view| self[view].words()).filter(|words| !words.is_empty())
    }

    pub(crate) fn row_named(&self, name: &str) -> Option<usize> {
        self.rows().find(|&row| self.row_name(row) == name)
    }

    /// A row at the edge of a scrolling list, and lower than its fellows, shows only some of its views.
    pub(crate) fn is_clipped(&self, row: usize) -> bool {
        let (Some(list), Some(parent)) = (self.scroller(row), self.parent(row)) else { return false };
        let bounds = self[row].bounds;
        let edges = self[list].bounds;
        (bounds.top <= edges.top || bounds.bottom >= edges.bottom)
            && self.children(parent).any(|other| self[other].bounds.height() > bounds.height())
    }

    pub(crate) fn scroller(&self, view: usize) -> Option<usize> {
        self.lineage(view).skip(1).find(|&outer| scrolls(&self[outer]))
    }

    /// In one that says so, and is not only guessed to be.
    pub(crate) fn is_in_a_list(&self, view: usize) -> bool {
        self.lineage(view).skip(1).any(|outer| is_list(&self[outer]).is_yes())
    }

    /// Whether a view is a snackbar, a part of one, or the frame around one.
    pub(crate) fn is_of_a_snackbar(&self, view: usize) -> bool {
        self.subtree(view).find(|&inner| !self[inner].words().is_empty()).is_some_and(|it| is_a_snackbar(&self[it]))
    }

    /// The label that says how many rows are selected, and that number. Not every list marks the rows themselves.
    pub(crate) fn count_of_selected(&self) -> Option<(usize, usize)> {
        let count = |view: usize| {
            let words =
                Some(&self[view].text).filter(|it| it.len() < 30 && self.row(view).is_none()).map(|it| words_of(it))?;
            let number = words.iter().find_map(|it| if it == "one" { Some(1) } else { it.parse().ok() })?;
            words.iter().any(|it| it == "selected").then_some((view, number))
        };
        (0..self.views().len()).find_map(count)
    }

    /// Whether more may lie beyond the edge of the screen.
    pub(crate) fn can_scroll(&self) -> bool {
        self.views().iter().any(scrolls)
    }

    /// Android hides an empty list, and shows the view with this id in its place.
    pub(crate) fn list(&self) -> Option<usize> {
        let stands_for_one = |view: usize| {
            let words = self[view].text.to_lowercase();
            let is_plain = || !self.has_fields() && self.row(view).is_none() && !self[view].is(Flags::TOUCHABLE);
            NONE_YET.iter().any(|start| words.starts_with(start)) && is_plain() && !self.is_dialog()
        };
        let list = self.views().iter().position(|view| is_list(view).is_yes() || view.short_id().contains("empty"));
        list.or_else(|| (0..self.views().len()).find(|&view| stands_for_one(view)))
    }

    pub fn has_an_empty_list(&self) -> bool {
        let is_empty =
            |view: usize| self.subtree(view).len() == 1 && self[view].bounds.area() * 4 > self.bounds().area();
        (0..self.views().len()).any(|view| is_list(&self[view]).is_yes() && is_empty(view))
    }
}

impl View {
    pub(crate) fn is_a_list(&self) -> bool {
        is_list(self).is_yes()
    }
}

pub(super) fn innermost(layout: &Layout) -> Vec<Option<usize>> {
    let views = 0..layout.views().len();
    let mut is_row = vec![false; views.len()];
    for list in views.clone() {
        let rows = if is_list(&layout[list]).is_yes() { layout.children(list).collect() } else { guess(layout, list) };
        rows.into_iter().for_each(|row| is_row[row] = true);
    }
    // The pictures in a row are a part of it, though they may be in a list of their own.
    for view in views.clone() {
        let has_no_text = || layout.views()[layout.subtree(view)].iter().all(|it| it.text.is_empty());
        if is_row[view] && has_no_text() {
            is_row[view] = !layout.lineage(view).skip(1).any(|outer| is_row[outer]);
        }
    }
    views.map(|view| layout.lineage(view).find(|&outer| is_row[outer])).collect()
}

/// For each row, its first text that other rows have too. That is neither an icon's name, nor a section's heading.
pub(super) fn headings(layout: &Layout) -> HashMap<usize, usize> {
    const FELLOWS: usize = 3;
    // An avatar shows the first letter of the name beside it.
    let is_an_initial = |view: usize, row: usize| {
        let letter = layout[view].text.as_str();
        letter.chars().count() == 1 && layout.words(row).any(|it| it != letter && it.to_uppercase().starts_with(letter))
    };
    let texts = |row: usize| {
        let has_words = move |&view: &usize| layout[view].text.contains(char::is_alphanumeric);
        layout.subtree(row).filter(has_words).filter(move |&view| !is_an_initial(view, row))
    };
    let heading = |row: usize| {
        let is_a_fellow = |other: &usize| *other != row && layout[*other].widget() == layout[row].widget();
        let fellows = || layout.parent(row).into_iter().flat_map(|list| layout.children(list)).filter(is_a_fellow);
        let is_shared = |&view: &usize| {
            fellows()
                .take(FELLOWS)
                .flat_map(|it| layout.subtree(it))
                .any(|it| layout[it].widget() == layout[view].widget())
        };
        Some((row, texts(row).find(is_shared).or_else(|| texts(row).next())?))
    };
    (0..layout.views().len()).filter(|&view| layout.row(view) == Some(view)).filter_map(heading).collect()
}

pub(super) fn is_list(view: &View) -> Answer {
    Answer::yes_or_unknown(["RecyclerView", "ListView", "GridView"].iter().any(|class| view.class.ends_with(class)))
}

/// A pager shows one page at a time, and hides nothing of it.
pub(super) fn scrolls(view: &View) -> bool {
    view.is(Flags::SCROLLABLE) && !view.class.contains("ViewPager")
}

/// The children that look like rows.
fn guess(layout: &Layout, list: usize) -> Vec<usize> {
    let mut children = Vec::from_iter(layout.children(list));
    let model = children.windows(2).find(|pair| repeats(layout, pair[0], pair[1])).map(|pair| &layout[pair[0]]);
    // A lazy list of Compose has no class of its own, and may hold a single row.
    let may_hold_one =
        children.len() == 1 && layout[list].is(Flags::SCROLLABLE) && layout[list].class == "android.view.View";
    children.retain(|&child| match model {
        Some(model) => {
            is_like(model, &layout[child]) && !layout.views()[layout.subtree(child)].iter().any(is_a_snackbar)
        }
        None => may_hold_one && could_be_row(layout, child),
    });
    children
}

/// Whether `below` looks like the next row after `above`.
fn repeats(layout: &Layout, above: usize, below: usize) -> bool {
    let a = &layout[above];
    let b = &layout[below];
    let first_child = |view| layout.children(view).next().map(|child| layout[child].widget());
    is_like(a, b)
        && a.is(Flags::TOUCHABLE) == b.is(Flags::TOUCHABLE)
        && first_child(above) == first_child(below)
        && (-1..=a.bounds.height()).contains(&(b.bounds.top - a.bounds.bottom))
        && could_be_row(layout, above)
        && could_be_row(layout, below)
}

fn is_like(a: &View, b: &View) -> bool {
    a.widget() == b.widget() && (a.bounds.width() - b.bounds.width()).abs() <= 2
}

/// A row is small, says something, and is more than a bare label, a lone control or a snackbar.
fn could_be_row(layout: &Layout, row: usize) -> bool {
    let view = &layout[row];
    let inside = layout.subtree(row);
    let is_control = view.class.ends_with("Button") || view.is(Flags::EDITABLE);
    view.bounds.height() * 5 < layout.bounds().height() * 2
        && !is_control
        && !layout.views()[inside.clone()].iter().any(is_a_snackbar)
        && (inside.len() > 1 || view.is(Flags::TOUCHABLE))
        && layout.words(row).next().is_some()
        && !layout.views()[inside].iter().any(|view| view.is(Flags::SCROLLABLE))
}

fn is_a_snackbar(view: &View) -> bool {
    view.resource_id.contains("snackbar")
}
