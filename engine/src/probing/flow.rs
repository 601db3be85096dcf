//! Puts a confirmed violation into a test that a team can keep.

use super::content::Change;
use super::lore::Lore;
use super::oracles::{DEAD_CONTROL, WRONG_PAGE};
use super::violation::Violation;
use crate::guide::export::{Difference, Export};
use crate::plan::Known;
use crate::{Exhibit, Layout};

/// A crash has no violation.
pub(super) fn write(exhibit: &Exhibit, violation: Option<&Violation>, lore: &Lore, known: &Known) -> String {
    let Exhibit { finding, seed, mutant } = exhibit;
    let mut export = Export::new(&known.package, &finding.title, known.settings.flows.setup.as_deref());
    let Some(Violation { oracle, complaint, at }) = violation else {
        export.play(mutant, 0..mutant.steps.len());
        export.expect_alive(&known.package, mutant);
        return export.finish();
    };
    let wrong = difference(complaint.expected, complaint.actual, complaint.changes.clone());
    match seed {
        Some(control) if oracle.name == DEAD_CONTROL.name => {
            let effect = &control.last_screen().layout;
            export.play(mutant, 0..*at);
            export.expect(&difference(effect, complaint.actual, lore.changes(effect, complaint.actual)));
        }
        Some(seed) => {
            export.play(seed, 0..finding.span.1);
            export.expect_unchanged(&wrong, |export| {
                export.start();
                export.play(mutant, 0..*at);
            });
        }
        // The list names both items, so only the page can tell.
        None if oracle.name == WRONG_PAGE.name => {
            export.play(mutant, 0..*at);
            complaint
                .lead()
                .and_then(|it| it.new)
                .into_iter()
                .for_each(|view| export.expect_other_words(complaint.actual, view));
        }
        None => {
            export.play(mutant, 0..complaint.steps.start);
            export.expect_unchanged(&wrong, |export| export.play(mutant, complaint.steps.start..*at));
        }
    }
    export.finish()
}

fn difference<'a>(expected: &'a Layout, actual: &'a Layout, mut changes: Vec<Change>) -> Difference<'a> {
    changes.sort_by_key(|change| change.role as u8);
    Difference { expected, actual, views: changes.iter().take(8).map(|change| (change.old, change.new)).collect() }
}
