//! What a screen says, apart from how it is laid out: each word and state, in its row. And what differs between two.

use crate::{Flags, Key, Layout, View};

/// "Undo" in the most used languages. It only gives a head start: in any other, an undo is known by its effect.
const UNDO: [&str; 24] = [
    "undo",
    "rückgängig",
    "annuler",
    "deshacer",
    "desfazer",
    "anular",
    "annulla",
    "ongedaan maken",
    "cofnij",
    "ångra",
    "fortryd",
    "kumoa",
    "geri al",
    "urungkan",
    "hoàn tác",
    "отменить",
    "відмінити",
    "撤消",
    "撤销",
    "復原",
    "元に戻す",
    "실행취소",
    "تراجع",
    "पहले जैसा करें",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Row,
    Toggle,
    Field,
    Control,
    Label,
}

/// One difference. Its views are indexes into the two layouts.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub old: Option<usize>,
    pub new: Option<usize>,
    pub role: Role,
    /// The name of its row.
    pub row: Option<String>,
    /// The words are the same, and the state is not.
    pub is_of_state: bool,
}

impl Change {
    pub(super) fn is_removal(&self) -> bool {
        self.new.is_none()
    }

    pub(super) fn is_rewording(&self) -> bool {
        self.old.is_some() && self.new.is_some() && !self.is_of_state
    }

    /// Words outside any row: totals, hints, and the like.
    pub(super) fn is_of_a_plain_label(&self) -> bool {
        self.role == Role::Label && self.row.is_none()
    }

    pub(super) fn views<'a>(&self, before: &'a Layout, after: &'a Layout) -> impl Iterator<Item = &'a View> + use<'a> {
        self.old.map(|view| &before[view]).into_iter().chain(self.new.map(|view| &after[view]))
    }
}

pub(super) fn role(view: &View) -> Role {
    match view {
        _ if view.is(Flags::EDITABLE) => Role::Field,
        _ if view.is(Flags::CHECKABLE) => Role::Toggle,
        _ if view.is(Flags::TOUCHABLE) => Role::Control,
        _ => Role::Label,
    }
}

pub(super) fn says_undo(words: &str) -> bool {
    let words = words.trim();
    let is_it = |undo: &&str| undo.len() == words.len() && words.chars().flat_map(char::to_lowercase).eq(undo.chars());
    UNDO.iter().any(is_it)
}

/// The first words of a row.
pub(super) fn row_name(layout: &Layout, row: usize) -> &str {
    layout.words(row).next().unwrap_or_default()
}

pub(super) fn rows(layout: &Layout) -> impl Iterator<Item = usize> + '_ {
    content(layout).rows.iter().map(|row| row.view)
}

/// What a view says. A control with no words of its own says those inside it.
pub(super) fn words(layout: &Layout, view: usize) -> &str {
    match role(&layout[view]) {
        Role::Control | Role::Toggle => layout.words(view).next().unwrap_or_default(),
        _ => layout[view].words(),
    }
}

/// What a layout says. It is read once, however often it is compared.
#[derive(Debug)]
pub(crate) struct Content {
    loose: Facts,
    rows: Vec<Row>,
    /// Equal for layouts that say the same.
    key: Key,
}

#[derive(Debug)]
struct Row {
    view: usize,
    /// Its widget and its name.
    identity: Key,
    facts: Facts,
}

#[derive(Debug)]
struct Facts {
    views: Vec<usize>,
    /// For each view: what it is, that with its words, and that with its state.
    keys: Vec<[Key; 3]>,
}

fn content(layout: &Layout) -> &Content {
    let read = |row| {
        let views = facts(layout, row);
        let keys = |&view: &usize| {
            let what = layout[view].widget().number(role(&layout[view]) as u64);
            let worded = what.text(words(layout, view));
            [what, worded, worded.number((layout[view].flags & Flags::STATE).bits().into())]
        };
        Facts { keys: views.iter().map(keys).collect(), views }
    };
    layout.content.get_or_init(|| {
        let row = |view: usize| Row {
            view,
            identity: layout[view].widget().text(row_name(layout, view)),
            facts: read(Some(view)),
        };
        let rows = (0..layout.views().len()).filter(|&view| layout.row(view) == Some(view));
        let (loose, rows) = (read(None), Vec::from_iter(rows.map(row)));
        let said = |start: Key, facts: &Facts| start.all(facts.keys.iter().map(|[.., all]| *all));
        Content {
            key: rows.iter().fold(said(Key::default(), &loose), |key, row| said(key.and(row.identity), &row.facts)),
            loose,
            rows,
        }
    })
}

/// The views that say something in a row, or outside all rows. Snackbars come and go, so they say nothing.
fn facts(layout: &Layout, row: Option<usize>) -> Vec<usize> {
    let says_something = |&index: &usize| {
        let view = &layout[index];
        let speaks_for_it = |outer: usize| {
            outer != index
                && Some(outer) != row
                && layout[outer].is(Flags::TOUCHABLE)
                && layout[outer].words().is_empty()
                && layout.words(outer).next() == Some(view.words())
        };
        let is_picture = view.class.ends_with("ImageView") && row.is_some();
        layout.row(index) == row
            && (view.is(Flags::TOUCHABLE | Flags::SELECTED) || is_picture || !view.words().is_empty())
            && !view.resource_id.contains("snackbar")
            && !(row.is_none() && layout.parent(index).is_some_and(speaks_for_it))
            && !says_undo(words(layout, index))
    };
    row.map_or(0..layout.views().len(), |row| layout.subtree(row)).filter(says_something).collect()
}

/// Equal for screens on which the same input should have the same effect: it covers fields, toggles and controls.
pub(super) fn situation(layout: &Layout, row: Option<usize>) -> Key {
    let Content { loose, rows, .. } = content(layout);
    let inputs = loose.views.iter().zip(&loose.keys).filter(|(view, _)| role(&layout[**view]) != Role::Label);
    let of_row = rows.iter().filter(|it| Some(it.view) == row).flat_map(|row| &row.facts.keys);
    Key::default().all(inputs.map(|(_, keys)| keys).chain(of_row).map(|[.., all]| *all))
}

/// What differs, leaving out the order of rows and whatever may only have scrolled out of sight.
pub(super) fn changes(before: &Layout, after: &Layout) -> Vec<Change> {
    let (was, is) = (content(before), content(after));
    if was.key == is.key {
        return Vec::new();
    }
    let (mut changes, mut new_rows) = (compare(before, &was.loose, after, &is.loose, None), Vec::from_iter(&is.rows));
    // Several rows may have one name, so those that are as they were pair off first.
    let is_changed = |old: &&Row| {
        let twin = new_rows.iter().position(|new| new.identity == old.identity && new.facts.keys == old.facts.keys);
        twin.map(|at| new_rows.remove(at)).is_none()
    };
    for old in Vec::from_iter(was.rows.iter().filter(is_changed)) {
        match new_rows.iter().position(|new| new.identity == old.identity).map(|at| new_rows.remove(at)) {
            Some(new) if is_clipped(before, old.view) || is_clipped(after, new.view) => {}
            Some(new) => changes.extend(compare(before, &old.facts, after, &new.facts, Some(old.view))),
            None => changes.extend(lone_row(before, old.view, after).map(|row| Change { old: Some(old.view), ..row })),
        }
    }
    let arrival = |new: &Row| lone_row(after, new.view, before).map(|row| Change { new: Some(new.view), ..row });
    changes.extend(new_rows.into_iter().filter_map(arrival));
    changes
}

fn compare(before: &Layout, was: &Facts, after: &Layout, is: &Facts, old_row: Option<usize>) -> Vec<Change> {
    if was.keys == is.keys {
        return Vec::new();
    }
    let [mut olds, mut news] = [was, is].map(|facts| Vec::from_iter(facts.views.iter().copied().zip(&facts.keys)));
    let row = old_row.map(|row| row_name(before, row).to_owned());
    let change = |old: Option<usize>, new: Option<usize>, is_of_state| {
        let role = old.map_or_else(|| role(&after[new.unwrap_or_default()]), |old| role(&before[old]));
        Change { old, new, role, row: row.clone(), is_of_state }
    };
    let mut changes = Vec::new();
    // Views pair off by all they show, then by their words, and last by what they are.
    for level in [2, 1, 0] {
        olds.retain(|(old, keys)| {
            let Some((new, _)) = news.iter().position(|new| new.1[level] == keys[level]).map(|at| news.remove(at))
            else {
                return true;
            };
            changes.extend((level < 2).then(|| change(Some(*old), Some(new), level == 1)));
            false
        });
    }
    let [olds, news] = [olds, news].map(|left| left.into_iter().map(|(view, _)| view));
    let is_news = |layout: &Layout, view: usize, other: &Layout| {
        let may_have_scrolled =
            row.is_none() && (scroller(layout, view).is_some() || scrolls_there(layout, view, other));
        // A lone row may not be known for one, and its words then stand outside all rows.
        let is_in_a_row_there =
            || row.is_none() && rows(other).any(|row| other.words(row).any(|it| it == words(layout, view)));
        !(may_have_scrolled || layout.page().is_bare && is_in_a_row_there())
    };
    changes.extend(olds.filter(|&old| is_news(before, old, after)).map(|old| change(Some(old), None, false)));
    changes.extend(news.filter(|&new| is_news(after, new, before)).map(|new| change(None, Some(new), false)));
    changes
}

/// The change for a row that `other` lacks, unless it could lie beyond the edge of the list there.
fn lone_row(layout: &Layout, row: usize, other: &Layout) -> Option<Change> {
    let name = row_name(layout, row);
    let shows =
        |row: Option<usize>| row.is_some_and(|row| rows(other).any(|it| row_name(other, it) == row_name(layout, row)));
    let siblings: Vec<usize> = layout.parent(row).into_iter().flat_map(|list| layout.children(list)).collect();
    let at = siblings.iter().position(|&sibling| sibling == row)?;
    let is_enclosed = || shows(at.checked_sub(1).map(|above| siblings[above])) && shows(siblings.get(at + 1).copied());
    let stands_alone_there =
        other.page().is_bare && rows(other).next().is_none() && other.views().iter().any(|it| it.words() == name);
    let is_news = !name.is_empty()
        && !is_clipped(layout, row)
        && !stands_alone_there
        && (!scrolls_there(layout, row, other) || is_enclosed());
    is_news.then(|| Change { old: None, new: None, role: Role::Row, row: Some(name.into()), is_of_state: false })
}

fn scroller(layout: &Layout, view: usize) -> Option<usize> {
    layout
        .lineage(view)
        .skip(1)
        .find(|&outer| layout[outer].is(Flags::SCROLLABLE) && !layout[outer].class.contains("ViewPager"))
}

/// Whether one of the view's containers can scroll in the other layout.
fn scrolls_there(layout: &Layout, view: usize, other: &Layout) -> bool {
    let mut scrolling = other.views().iter().filter(|it| it.is(Flags::SCROLLABLE) && !it.class.contains("ViewPager"));
    scrolling.any(|there| layout.lineage(view).skip(1).any(|outer| layout[outer].widget() == there.widget()))
}

/// A row at the edge of a scrolling list, and lower than its fellows, shows only some of its views.
pub(super) fn is_clipped(layout: &Layout, row: usize) -> bool {
    let (Some(list), Some(parent)) = (scroller(layout, row), layout.parent(row)) else { return false };
    let (bounds, edges) = (layout[row].bounds, layout[list].bounds);
    (bounds.top <= edges.top || bounds.bottom >= edges.bottom)
        && layout.children(parent).any(|other| layout[other].bounds.height() > bounds.height())
}
