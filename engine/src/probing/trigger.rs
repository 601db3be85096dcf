//! What a bug needs in order to show. Two findings with one trigger are one bug, seen from two sides.

use super::content::Role;
use super::lore::kind;
use super::moves::Move;
use super::run::Run;
use super::violation::Violation;
use crate::Key;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Trigger {
    /// The kinds of its steps, less the last ones that only go to where it shows.
    steps: Vec<Key>,
    /// Those that change something, or make the app start afresh.
    changes: BTreeSet<Key>,
    /// Whether any of those is more than a rotation or a restart.
    acts: bool,
    /// The view that is wrong. Rows come and go for too many reasons to count.
    view: Option<Key>,
}

impl Trigger {
    pub(super) fn of(run: &Run, length: usize, violation: Option<&Violation>) -> Trigger {
        // A rotation or a restart is the same on any page.
        let kind = |step: usize| match run.event(step) {
            event if matches!(run.moves[step], Move::Restart | Move::Rotate) => event.key(),
            event => kind(run.layout(step), event),
        };
        let last = (0..length.min(run.len())).rfind(|&step| !matches!(run.moves[step], Move::Open | Move::Switch));
        let steps = 0..last.map_or(0, |last| last + 1);
        let changes = steps.clone().filter(|&step| !run.only_looks(step) || run.moves[step] == Move::Rotate);
        let acts = changes.clone().any(|step| run.event(step).target.is_some());
        let complaint =
            violation.map(|it| &it.complaint).filter(|it| it.lead().is_none_or(|lead| lead.role != Role::Row));
        Trigger {
            steps: steps.clone().map(kind).collect(),
            acts,
            changes: changes.map(kind).collect(),
            view: complaint.map(|it| it.cause()),
        }
    }

    /// Whether both are about one view, come of the same changes, or one takes all the other's steps in a row.
    pub(super) fn is_shared_with(&self, other: &Trigger) -> bool {
        let is_within =
            |part: &[Key], whole: &[Key]| part.len() > 1 && whole.windows(part.len()).any(|run| run == part);
        (self.view.is_some() && self.view == other.view)
            || (self.acts && self.changes == other.changes)
            || is_within(&self.steps, &other.steps)
            || is_within(&other.steps, &self.steps)
    }
}
