//! The views that a mismatch is about, each with what was expected of it and what it showed.

use super::case::{Mismatch, Side};
use crate::analysis::{Change, same_page};
use crate::finding::{Evidence, Mark, ViewPair};
use crate::ui::{Flags, Layout, Target, quoted};

/// A page that is another altogether differs in every view; the first few say enough.
const MAX_EVIDENCE: usize = 6;
/// How many views an exported test may choose its assertion from.
const MAX_VIEW_PAIRS: usize = 8;

impl Mismatch {
    pub(super) fn evidence(&self) -> Vec<Evidence> {
        let changed = most_telling(&self.changes, MAX_EVIDENCE).map(|change| {
            let Evidence { view, expected, actual } = evidence_of(self, change);
            match self.wrong {
                Side::Actual => Evidence { view, expected, actual },
                Side::StaleSince(_) => Evidence { view, expected: actual, actual: expected },
                Side::Unknown => Evidence {
                    view,
                    expected: "the same before and after".into(),
                    actual: format!("{expected} before, {actual} after"),
                },
            }
        });
        spared(self).into_iter().chain(changed).collect()
    }

    /// `expected` is where `self.expected` is: whether in the mutant, and on which screen.
    pub(super) fn marks(&self, (in_mutant, screen): (bool, usize)) -> Vec<Mark> {
        let changes = || most_telling(&self.changes, MAX_EVIDENCE);
        let old = |view: usize| Mark { in_mutant, screen, bounds: self.expected[view].bounds };
        let new = |view: usize| Mark { in_mutant: true, screen: self.at(), bounds: self.actual[view].bounds };
        let olds = changes().filter_map(|change| change.old).chain(self.spared).map(old);
        olds.chain(changes().filter_map(|change| change.new).map(new)).collect()
    }
}

pub(super) fn view_pairs(changes: &[Change]) -> Vec<ViewPair> {
    most_telling(changes, MAX_VIEW_PAIRS).map(|change| (change.old, change.new)).collect()
}

fn most_telling(changes: &[Change], most: usize) -> impl Iterator<Item = &Change> {
    let mut changes = Vec::from_iter(changes);
    changes.sort_by_key(|change| change.role);
    changes.into_iter().take(most)
}

pub(super) fn evidence_of(Mismatch { expected, actual, .. }: &Mismatch, change: &Change) -> Evidence {
    // Where a control's words have changed, the label inside it is what is wrong.
    let describe = |layout: &Layout, view: usize| {
        let label = layout.subtree(view).find(|&inner| change.is_rewording() && !layout[inner].words().is_empty());
        (Target::of(layout, label.unwrap_or(view)), state(layout, view, change))
    };
    let old = change.old.map(|view| describe(expected, view));
    let new = change.new.map(|view| describe(actual, view));
    let (view, expected, actual) = match (old, new) {
        (Some((old, was)), Some((new, is))) => (if same_page(expected, actual) { old } else { new }, was, is),
        (Some((old, _)), None) => (old, "present".into(), "missing".into()),
        (None, new) => (new.unwrap_or_default().0, "absent".into(), "present".into()),
    };
    Evidence { view, expected, actual }
}

/// What a view shows, as far as the change is about it.
fn state(layout: &Layout, view: usize, change: &Change) -> String {
    let is = |flag| layout[view].is(flag);
    match layout.caption(view) {
        _ if change.is_of_state && is(Flags::DISABLED) => "disabled".into(),
        _ if change.is_of_state && is(Flags::CHECKED) && is(Flags::CHECKABLE) => "checked".into(),
        _ if change.is_of_state && is(Flags::SELECTED | Flags::CHECKED) => "selected".into(),
        _ if change.is_of_state && is(Flags::CHECKABLE) => "unchecked".into(),
        _ if change.is_of_state => "plain".into(),
        _ if is(Flags::SHOWS_HINT) => "empty".into(),
        "" => "empty".into(),
        words => quoted(words),
    }
}

fn spared(mismatch: &Mismatch) -> Option<Evidence> {
    let expected = match mismatch.lead() {
        None => "an effect",
        Some(change) if change.is_removal() => "removed",
        Some(_) => "changed",
    };
    Some(Evidence {
        view: Target::of(&mismatch.expected, mismatch.spared?),
        expected: expected.into(),
        actual: "unchanged".into(),
    })
}
