//! What differs between what two screens say.

use super::answer::Answer;
use super::content::{Role, Row, Statement, say_the_same};
use super::rows::{is_list, scrolls};
use crate::ui::{Key, Layout, View, has_a_token, holds};

/// One difference. Its views are indexes into the two layouts.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub old: Option<usize>,
    pub new: Option<usize>,
    pub role: Role,
    /// The name of its row.
    pub row: Option<String>,
    /// The words are the same, and the state is not.
    pub is_of_state: bool,
}

impl Change {
    pub(crate) fn is_removal(&self) -> bool {
        self.new.is_none()
    }

    pub(crate) fn is_rewording(&self) -> bool {
        self.old.is_some() && self.new.is_some() && !self.is_of_state
    }

    /// Words outside any row: totals, hints, and the like.
    pub(crate) fn is_of_a_plain_label(&self) -> bool {
        self.role == Role::Label && self.row.is_none()
    }

    /// Rows, ticks and what is in rows: what a person would call their data.
    pub(crate) fn is_of_data(&self) -> bool {
        self.row.is_some() || (self.role == Role::Toggle && self.is_of_state)
    }

    /// Hints and messages come and go as they please. One that appears a second time does not, nor does a whole panel.
    pub(crate) fn is_a_passing_message(&self, before: &Layout, after: &Layout) -> bool {
        // A bar along the bottom is a snackbar of the app's own making.
        let is_a_bar = |panel: usize| before[panel].bounds.top > before.bounds().at(0, 80).1;
        let is_gone =
            |panel: usize| !is_a_bar(panel) && after.views().iter().all(|it| it.widget() != before[panel].widget());
        let panel_of = |old: usize| before.lineage(old).skip(1).find(|&outer| !before[outer].resource_id.is_empty());
        let is_a_copy = |new: usize| after.views().iter().filter(|view| view.label() == after[new].label()).count() > 1;
        self.is_of_a_plain_label()
            && !self.is_rewording()
            && !self.new.is_some_and(is_a_copy)
            && !self.old.and_then(panel_of).is_some_and(is_gone)
    }

    pub(crate) fn views<'a>(&self, before: &'a Layout, after: &'a Layout) -> impl Iterator<Item = &'a View> + use<'a> {
        self.old.map(|view| &before[view]).into_iter().chain(self.new.map(|view| &after[view]))
    }

    /// `old` is a view of `before`.
    pub(crate) fn of_view(before: &Layout, old: usize, new: Option<usize>) -> Change {
        let row = before.row(old);
        let role = if row == Some(old) { Role::Row } else { before[old].role() };
        Change { old: Some(old), new, role, row: row.map(|row| before.row_name(row).into()), is_of_state: false }
    }

    fn of_row(name: &str, old: Option<usize>, new: Option<usize>) -> Change {
        Change { old, new, role: Role::Row, row: Some(name.into()), is_of_state: false }
    }
}

/// It leaves out the order of rows, and whatever may only have scrolled out of sight.
pub(crate) fn changes_between(before: &Layout, after: &Layout) -> Vec<Change> {
    let was = before.content();
    let is = after.content();
    if was.key == is.key {
        return Vec::new();
    }
    let mut changes = compare(before, &was.loose, after, &is.loose, None);
    let mut new_rows = Vec::from_iter(&is.rows);
    // Several rows may have one name, so those that are as they were pair off first.
    let is_changed = |old: &&Row| {
        take(&mut new_rows, |new| new.identity == old.identity && say_the_same(&new.statements, &old.statements))
            .is_none()
    };
    for old in Vec::from_iter(was.rows.iter().filter(is_changed)) {
        // A row of a form keeps its caption, whatever is entered in it.
        let caption = before.words(old.view).next().filter(|words| !has_a_token(words));
        let is_namesake = |new: &&Row| {
            let is_the_only_one =
                |layout: &Layout| layout.rows().filter(|&row| layout.words(row).next() == caption).count() == 1;
            caption.is_some()
                && after.words(new.view).next() == caption
                && has_a_token(before.row_name(old.view)) != has_a_token(after.row_name(new.view))
                && is_the_only_one(before)
                && is_the_only_one(after)
        };
        // A row that is nothing but one label of the app's own is known by its place.
        let is_in_its_place = |new: &&Row| {
            let is_a_label = |layout: &Layout, row: &Row, other: &Layout| {
                let name = layout.row_name(row.view);
                layout.words(row.view).count() == 1 && !has_a_token(name) && other.row_named(name).is_none()
            };
            before[old.view].widget() == after[new.view].widget()
                && before[old.view].bounds.top == after[new.view].bounds.top
                && before.parent(old.view).is_some_and(|list| !is_list(&before[list]).is_yes())
                && is_a_label(before, old, after)
                && is_a_label(after, new, before)
        };
        let same = take(&mut new_rows, |new| new.identity == old.identity);
        match same.or_else(|| take(&mut new_rows, is_namesake)).or_else(|| take(&mut new_rows, is_in_its_place)) {
            Some(new) if before.is_clipped(old.view) || after.is_clipped(new.view) => {}
            Some(new) => changes.extend(compare(before, &old.statements, after, &new.statements, Some(old.view))),
            None if lacks_row(after, before, old.view).is_yes() => {
                changes.push(Change::of_row(before.row_name(old.view), Some(old.view), None));
            }
            None => {}
        }
    }
    let arrivals = new_rows.into_iter().filter(|new| lacks_row(before, after, new.view).is_yes());
    changes.extend(arrivals.map(|new| Change::of_row(after.row_name(new.view), None, Some(new.view))));
    changes
}

fn take<T>(items: &mut Vec<T>, is_it: impl Fn(&T) -> bool) -> Option<T> {
    items.iter().position(is_it).map(|at| items.remove(at))
}

fn compare(
    before: &Layout,
    was: &[Statement],
    after: &Layout,
    is: &[Statement],
    old_row: Option<usize>,
) -> Vec<Change> {
    if say_the_same(was, is) {
        return Vec::new();
    }
    let mut olds = Vec::from_iter(was);
    let mut news = Vec::from_iter(is);
    let mut changes = Vec::new();
    let row = old_row.map(|row| before.row_name(row).to_owned());
    let change = |old: Option<usize>, new: Option<usize>, is_of_state| {
        let role = old.map_or_else(|| after[new.unwrap_or_default()].role(), |old| before[old].role());
        Change { old, new, role, row: row.clone(), is_of_state }
    };
    // Views with no id and other words, in other places of what scrolls, are other views.
    let has_scrolled = |old: &Statement, new: &Statement| {
        let corner = |view: &View| (view.bounds.left, view.bounds.top);
        old.with_words != new.with_words
            && old_row.is_none()
            && before[old.view].resource_id.is_empty()
            && before.scroller(old.view).is_some()
            && corner(&before[old.view]) != corner(&after[new.view])
    };
    // Views pair off by all they show, then by their words, and last by what they are.
    let levels: [fn(&Statement) -> Key; 3] = [|it| it.with_state, |it| it.with_words, |it| it.widget];
    for key in levels {
        olds.retain(|old| {
            let Some(new) = take(&mut news, |new| key(new) == key(old) && !has_scrolled(old, new)) else { return true };
            if old.with_state != new.with_state {
                changes.push(change(Some(old.view), Some(new.view), old.with_words == new.with_words));
            }
            false
        });
    }
    let is_news = |layout, view, other| row.is_some() || lacks_view(other, layout, view).is_yes();
    let gone = olds.into_iter().filter(|old| is_news(before, old.view, after));
    changes.extend(gone.map(|old| change(Some(old.view), None, false)));
    let come = news.into_iter().filter(|new| is_news(after, new.view, before));
    changes.extend(come.map(|new| change(None, Some(new.view), false)));
    changes
}

/// Whether `other` is without a view that `layout` has outside all rows, and that has no counterpart in sight.
fn lacks_view(other: &Layout, layout: &Layout, view: usize) -> Answer {
    // A lone row may not be known for one, and its words then stand outside all rows.
    let is_in_a_row_there = || other.rows().any(|row| other.words(row).any(|it| it == layout.caption(view)));
    if layout.page().is_bare && is_in_a_row_there() {
        return Answer::No;
    }
    Answer::yes_or_unknown(layout.scroller(view).is_none() && !scrolls_there(layout, view, other))
}

/// The same for a row. It could lie beyond the edge of the list, unless its neighbours are in sight and the list has
/// not been sorted anew.
fn lacks_row(other: &Layout, layout: &Layout, row: usize) -> Answer {
    let name = layout.row_name(row);
    let siblings = Vec::from_iter(layout.parent(row).into_iter().flat_map(|list| layout.children(list)));
    let Some(at) = siblings.iter().position(|&sibling| sibling == row).filter(|_| !name.is_empty()) else {
        return Answer::Unknown;
    };
    let stands_alone = other.page().is_bare && other.rows().next().is_none();
    if stands_alone
        && other.views().iter().any(|it| it.words() == name || (has_a_token(name) && holds(it.words(), name)))
    {
        return Answer::No;
    }
    // Where only geometry makes it a row, it may not be taken for one there.
    let times = |layout: &Layout| layout.views().iter().filter(|it| it.words() == name).count();
    let is_guessed = layout.parent(row).is_some_and(|list| !is_list(&layout[list]).is_yes());
    if is_guessed && (1..=times(other)).contains(&times(layout)) {
        return Answer::Unknown;
    }
    let there = |row: usize| other.row_named(layout.row_name(row));
    let is_shown = |at: usize| siblings.get(at).and_then(|&row| there(row)).is_some();
    let is_in_order = || siblings.iter().filter_map(|&row| there(row)).is_sorted();
    let is_enclosed = || at > 0 && is_shown(at - 1) && is_shown(at + 1) && is_in_order();
    Answer::yes_or_unknown(!layout.is_clipped(row) && (!scrolls_there(layout, row, other) || is_enclosed()))
}

/// Whether one of the view's containers can scroll in the other layout.
fn scrolls_there(layout: &Layout, view: usize, other: &Layout) -> bool {
    let mut scrolling = other.views().iter().filter(|it| scrolls(it));
    scrolling.any(|there| layout.lineage(view).skip(1).any(|outer| layout[outer].widget() == there.widget()))
}
