//! A violation of the containment oracle, put into words.

use super::mutant::Mutant;
use super::seed::{Seed, place};
use crate::diff::Effect;
use crate::finding::{Evidence, Finding, Mark};
use crate::ui::{Event, Key, Layout, Target, View, list_events, quoted};

pub(crate) struct Witness<'a> {
    /// The two screens of the seed that were compared.
    pub span: (usize, usize),
    pub seed: (&'a Layout, &'a Layout),
    pub mutant: (&'a Layout, &'a Layout),
    pub lost: Vec<Effect>,
    /// What the mutant did besides.
    pub extra: Vec<Effect>,
}

impl Witness<'_> {
    /// Violations that lost the same edits, words and all, are one finding.
    pub(crate) fn finding(&self, package: &str, seed: &Seed, mutant: &Mutant) -> Finding {
        let mut edits: Vec<Key> = self.lost.iter().map(|effect| effect.key(self.seed.0, self.seed.1)).collect();
        edits.sort();
        let (i, j) = self.span;
        let mut marks = marks(&self.lost, self.seed, self.span, false);
        marks.extend(self::marks(&self.extra, self.mutant, (mutant.screen_for(i), mutant.screen_for(j)), true));
        let detour: Vec<Event> = mutant.detour().cloned().collect();
        Finding {
            title: format!(
                "After a detour ({}), the step {} {}",
                list_events(&detour),
                seed.trace.steps[j - 1].event,
                self.fault()
            ),
            seed: seed.trace.events().cloned().collect(),
            pivot: mutant.pivot,
            detour,
            evidence: self.lost.iter().map(|&effect| self.evidence(effect)).collect(),
            span: self.span,
            marks,
            ..Finding::named(package, Key::default().all(edits))
        }
    }

    fn evidence(&self, effect: Effect) -> Evidence {
        let (before, after) = self.seed;
        let (_, actual) = self.mutant;
        let is_there = |view: &View| actual.views().iter().any(|other| other.label() == view.label());
        let (view, expected, actual) = match effect {
            Effect::Removed(view) => {
                let actual = if is_there(&before[view]) { "unchanged" } else { "never there" };
                (Target::of(before, view), "removed".into(), actual.into())
            }
            Effect::Added(view) => {
                let actual = if is_there(&after[view]) { "not added" } else { "missing" };
                (Target::of(after, view), "added".into(), actual.into())
            }
            Effect::Changed(old, new) => {
                let actual = match self.change_at(place(before, old)) {
                    Some((x, y)) => change(&self.mutant.0[x], &actual[y]),
                    None => "unchanged".into(),
                };
                (Target::of(before, old), change(&before[old], &after[new]), actual)
            }
        };
        Evidence { view, expected, actual }
    }

    fn change_at(&self, wanted: Key) -> Option<(usize, usize)> {
        let mut changes = self.extra.iter().filter_map(|effect| effect.before().zip(effect.after()));
        changes.find(|&(old, _)| place(self.mutant.0, old) == wanted)
    }

    /// What the last step does wrong, told by the first lost effect that has words.
    fn fault(&self) -> String {
        let (a, b) = self.seed;
        let (x, y) = self.mutant;
        let lead = self.lost.iter().find(|&&effect| !subject(effect, a, b).words().is_empty()).unwrap_or(&self.lost[0]);
        let is_rival = |other: &&Effect| {
            std::mem::discriminant(*other) == std::mem::discriminant(lead)
                && subject(**other, x, y).widget() == subject(*lead, a, b).widget()
                && !subject(**other, x, y).words().is_empty()
        };
        match (*lead, self.extra.iter().find(is_rival)) {
            (Effect::Removed(view), Some(&Effect::Removed(other))) => {
                format!("removes {} instead of {}", Target::of(x, other), Target::of(a, view))
            }
            (Effect::Added(view), Some(&Effect::Added(other))) => {
                format!("shows {} instead of {}", Target::of(y, other), Target::of(b, view))
            }
            (Effect::Removed(view), _) => format!("no longer removes {}", Target::of(a, view)),
            (Effect::Added(view), _) => format!("no longer shows {}", Target::of(b, view)),
            (Effect::Changed(old, new), _) => {
                let name = Target::of(a, old);
                format!("no longer changes the {} from {} to {}", name.widget_name(), words(&a[old]), words(&b[new]))
            }
        }
    }
}

fn subject<'a>(effect: Effect, before: &'a Layout, after: &'a Layout) -> &'a View {
    match effect {
        Effect::Removed(view) | Effect::Changed(view, _) => &before[view],
        Effect::Added(view) => &after[view],
    }
}

fn words(view: &View) -> String {
    if view.words().is_empty() { "nothing".into() } else { quoted(view.words()) }
}

fn change(old: &View, new: &View) -> String {
    format!("changed from {} to {}", words(old), words(new))
}

fn marks(effects: &[Effect], layouts: (&Layout, &Layout), screens: (usize, usize), in_mutant: bool) -> Vec<Mark> {
    let mark = |layout: &Layout, screen, view: usize| Mark { in_mutant, screen, bounds: layout[view].bounds };
    let both = |effect: &Effect| {
        let before = effect.before().map(|view| mark(layouts.0, screens.0, view));
        before.into_iter().chain(effect.after().map(|view| mark(layouts.1, screens.1, view)))
    };
    effects.iter().flat_map(both).collect()
}
