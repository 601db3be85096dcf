//! What an oracle objects to, and the name under which its like are one finding.

use super::content::{self, Change, Role};
use crate::page::without_numbers;
use crate::{Key, Layout};
use std::ops::Range;

pub(super) struct Violation<'a> {
    pub oracle: &'static super::oracles::Oracle,
    pub complaint: Complaint<'a>,
    /// The screen on which it shows.
    pub at: usize,
}

/// How a screen differs from what it should be.
pub(super) struct Complaint<'a> {
    /// The steps that should not have had this outcome.
    pub steps: Range<usize>,
    /// The layout that `changes` start from.
    pub expected: &'a Layout,
    pub actual: &'a Layout,
    pub changes: Vec<Change>,
    /// A view of `expected` that was acted on in vain.
    pub spared: Option<usize>,
}

impl Complaint<'_> {
    /// The change that tells most: of a row before a toggle, and of a control before a label.
    pub(super) fn lead(&self) -> Option<&Change> {
        self.changes.iter().min_by_key(|change| change.role as u8)
    }

    /// Holds no text of the user's, and no position.
    pub(super) fn cause(&self) -> Key {
        let name = |layout: &Layout, view: usize, role: Role| {
            let is_nameless = layout[view].resource_id.is_empty() && layout.row(view).is_none() && role != Role::Field;
            let words = if is_nameless { without_numbers(content::words(layout, view)) } else { String::new() };
            layout[view].widget().text(if role == Role::Toggle { "" } else { &words })
        };
        let view = match (self.lead(), self.spared) {
            (Some(Change { old: Some(view), role, .. }), _) => name(self.expected, *view, *role),
            (Some(Change { new: Some(view), role, .. }), _) => name(self.actual, *view, *role),
            (_, Some(view)) => name(self.expected, view, Role::Control),
            _ => Key::default(),
        };
        view.text(self.expected.activity())
    }
}

impl Violation<'_> {
    pub(super) fn cause(&self) -> Key {
        // A label that is wrong is one finding, whichever oracle comes upon it.
        let is_about_a_label =
            self.oracle.is_about_a_detour && self.complaint.lead().is_some_and(Change::is_of_a_plain_label);
        self.complaint.cause().text(if is_about_a_label { "label" } else { self.oracle.family })
    }
}
