//! What changed between two layouts.

use super::ted;
use super::ted::{Forest, TooDifferent};
use crate::ui::{Flags, Key, Layout};

/// One edit of a shortest script. Its views are indexes into the layouts before and after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    Removed(usize),
    Added(usize),
    Changed(usize, usize),
}

impl Effect {
    pub fn name(self) -> &'static str {
        match self {
            Effect::Removed(_) => "removed",
            Effect::Added(_) => "added",
            Effect::Changed(..) => "changed",
        }
    }

    pub fn before(self) -> Option<usize> {
        if let Effect::Removed(view) | Effect::Changed(view, _) = self { Some(view) } else { None }
    }

    pub fn after(self) -> Option<usize> {
        if let Effect::Added(view) | Effect::Changed(_, view) = self { Some(view) } else { None }
    }

    /// The paper's tuple (w, w′): equal for equal edits, wherever in the tree they are.
    pub(crate) fn key(self, before: &Layout, after: &Layout) -> Key {
        let label = |layout: &Layout, view: Option<usize>| view.map(|view| layout[view].label()).unwrap_or_default();
        label(before, self.before()).and(label(after, self.after()))
    }
}

/// The paper's GUI effects. Their number is the tree edit distance.
pub fn effects(before: &Layout, after: &Layout) -> Result<Vec<Effect>, TooDifferent> {
    edits(before, after, Flags::empty())
}

/// The same, where it also counts whether a view is checked, selected or enabled.
pub fn effects_with_state(before: &Layout, after: &Layout) -> Result<Vec<Effect>, TooDifferent> {
    edits(before, after, Flags::STATE)
}

fn edits(before: &Layout, after: &Layout, state: Flags) -> Result<Vec<Effect>, TooDifferent> {
    let forest = |layout: &Layout| {
        Forest::of(layout, |view| layout[view].label().number((layout[view].flags & state).bits().into()))
    };
    let a = forest(before);
    let b = forest(after);
    let mut effects = Vec::new();
    let mut next = (0, 0);
    let past_the_end = (a.labels.len(), b.labels.len());
    for (x, y) in ted::mapping(&a, &b)?.into_iter().chain([past_the_end]) {
        effects.extend((next.0..x).map(Effect::Removed).chain((next.1..y).map(Effect::Added)));
        if a.labels.get(x) != b.labels.get(y) {
            effects.push(Effect::Changed(x, y));
        }
        next = (x + 1, y + 1);
    }
    Ok(effects)
}
