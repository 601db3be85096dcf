//! What a screen says, apart from how it is laid out: each word and state, in its row.

use super::buttons::is_undo_word;
use crate::ui::{Flags, Key, Layout, View, has_a_token, holds};

/// In the order of how much a change to each tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Row,
    Toggle,
    Field,
    Control,
    Label,
}

#[derive(Debug)]
pub(super) struct Content {
    /// What is said outside all rows.
    pub loose: Vec<Statement>,
    pub rows: Vec<Row>,
    /// Equal for layouts that say the same.
    pub key: Key,
}

#[derive(Debug)]
pub(super) struct Row {
    pub view: usize,
    /// Its widget and its name.
    pub identity: Key,
    pub statements: Vec<Statement>,
}

/// What one view says.
#[derive(Debug)]
pub(super) struct Statement {
    pub view: usize,
    pub widget: Key,
    pub with_words: Key,
    pub with_state: Key,
}

impl View {
    pub(crate) fn role(&self) -> Role {
        match self {
            _ if self.is(Flags::EDITABLE) => Role::Field,
            _ if self.is(Flags::CHECKABLE) => Role::Toggle,
            _ if self.is(Flags::TOUCHABLE) => Role::Control,
            _ => Role::Label,
        }
    }
}

impl Layout {
    /// What a view says. A control with no words of its own says those inside it.
    pub(crate) fn caption(&self, view: usize) -> &str {
        match self[view].role() {
            Role::Control | Role::Toggle => self.words(view).next().unwrap_or_default(),
            _ => self[view].words(),
        }
    }

    /// The views that hold a token, or say just these other words. Fields do not count.
    pub(crate) fn showing(&self, text: &str) -> impl Iterator<Item = usize> {
        let shows = move |view: &View| {
            !view.is(Flags::EDITABLE)
                && if has_a_token(text) { holds(view.words(), text) } else { view.words() == text }
        };
        (0..self.views().len()).filter(move |&view| shows(&self[view]))
    }

    pub(crate) fn shows(&self, text: &str) -> bool {
        self.showing(text).next().is_some()
    }

    pub(crate) fn field_holding(&self, typed: &str) -> Option<usize> {
        self.views().iter().position(|view| view.is(Flags::EDITABLE) && holds(&view.text, typed))
    }

    pub(crate) fn has_fields(&self) -> bool {
        self.views().iter().any(|view| view.is(Flags::EDITABLE))
    }

    /// Equal for screens on which the same input should have the same effect: it covers fields, toggles and controls.
    pub(super) fn situation(&self, row: Option<usize>) -> Key {
        let Content { loose, rows, .. } = self.content();
        let inputs = loose.iter().filter(|it| self[it.view].role() != Role::Label);
        let of_row = rows.iter().filter(|it| Some(it.view) == row).flat_map(|row| &row.statements);
        Key::default().all(inputs.chain(of_row).map(|it| it.with_state))
    }
}

impl Content {
    pub(super) fn of(layout: &Layout) -> Content {
        let row = |view: usize| Row {
            view,
            identity: layout[view].widget().text(layout.row_name(view)),
            statements: statements(layout, Some(view)),
        };
        let rows = Vec::from_iter((0..layout.views().len()).filter(|&view| layout.row(view) == Some(view)).map(row));
        let loose = statements(layout, None);
        let said = |start: Key, statements: &[Statement]| start.all(statements.iter().map(|it| it.with_state));
        let key =
            rows.iter().fold(said(Key::default(), &loose), |key, row| said(key.and(row.identity), &row.statements));
        Content { loose, rows, key }
    }
}

pub(super) fn say_the_same(a: &[Statement], b: &[Statement]) -> bool {
    a.iter().map(|it| it.with_state).eq(b.iter().map(|it| it.with_state))
}

/// Those of a row, or those outside all rows.
fn statements(layout: &Layout, row: Option<usize>) -> Vec<Statement> {
    let statement = |view: usize| {
        let widget = layout[view].widget().number(layout[view].role() as u64);
        let with_words = widget.text(layout.caption(view));
        let with_state = with_words.number((layout[view].flags & Flags::STATE).bits().into());
        Statement { view, widget, with_words, with_state }
    };
    let views = row.map_or(0..layout.views().len(), |row| layout.subtree(row));
    views.filter(|&view| layout.row(view) == row && says_something(layout, view)).map(statement).collect()
}

/// Snackbars come and go, so they say nothing.
fn says_something(layout: &Layout, index: usize) -> bool {
    let view = &layout[index];
    let is_in_a_row = layout.row(index).is_some();
    let speaks_for_it = |outer: usize| {
        layout[outer].is(Flags::TOUCHABLE)
            && layout[outer].words().is_empty()
            && layout.words(outer).next() == Some(view.words())
    };
    let is_picture = is_in_a_row && view.class.ends_with("ImageView");
    // A selected row hands that down to all its views, so there the words tell of it.
    let is_selected = view.is(Flags::SELECTED) && !is_in_a_row;
    (view.is(Flags::TOUCHABLE) || is_selected || is_picture || !view.words().is_empty())
        && !layout.is_of_a_snackbar(index)
        && (is_in_a_row || !layout.parent(index).is_some_and(speaks_for_it))
        && !is_undo_word(layout.caption(index))
}
