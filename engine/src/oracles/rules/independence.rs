//! What is done to one row changes nothing in how the others go on. This is the paper's rule, on rows.

use crate::analysis::{Change, Move, Role, same_page};
use crate::oracles::{Blame, Case, Mismatch, Oracle, Wrong, outcome_as};
use crate::ui::{Flags, Target, has_a_token, holds};

pub(super) struct Independence;

impl Oracle for Independence {
    fn name(&self) -> &'static str {
        "independence"
    }

    fn blames(&self) -> Blame {
        Blame::ActAfterDetour
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        first_dependence(case).into_iter().collect()
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        format!("the step {} {}", mismatch.last_act(case.mutant), outcome_as(Wrong::NotDone, mismatch))
    }
}

fn first_dependence(case: &Case) -> Option<Mismatch> {
    let Case { mutant, facts, .. } = case;
    let seed = case.seed?;
    let detour = case.detour().filter(|it| it.end <= mutant.len())?;
    let (_, name) = mutant.independent_act(detour.start, facts).filter(|(steps, _)| *steps == detour)?;
    let list = mutant.layout(detour.start);
    let is_about_it = |step: usize| {
        let caption = mutant.event(step).target.as_ref().and_then(Target::caption);
        mutant.subject(step) == Some(&name) || caption.is_some_and(|it| holds(it, &name))
    };
    for (step, in_seed) in (detour.end..mutant.len()).zip(detour.start..seed.len()) {
        let expected = seed.layout(in_seed + 1);
        let actual = mutant.layout(step + 1);
        let is_the_same_step = mutant.event(step).key() == seed.event(in_seed).key() && !is_about_it(step);
        if !is_the_same_step || !same_page(expected, actual) {
            return None;
        }
        // On the list, only what is done to a row counts: a filter, an order or "clear all" rightly heeds every row.
        if same_page(mutant.layout(step), list) && mutant.subject(step).is_none() && mutant.moves[step] == Move::Edit {
            return None;
        }
        if !same_page(actual, list) || !mutant.is_clear(step + 1) || !seed.is_clear(in_seed + 1) {
            continue;
        }
        // Ranks, shares and balances depend on all rows, and only one of several can be the chosen one.
        let is_its_own = |change: &Change| match change.role {
            Role::Row => ![list, expected, actual].iter().any(|it| it.can_scroll()),
            Role::Toggle => {
                change.views(expected, actual).all(|it| !it.class.ends_with("RadioButton") && it.is(Flags::CHECKABLE))
            }
            _ => {
                change.is_rewording()
                    && change.views(expected, actual).any(|it| has_a_token(it.words()) && !it.words().contains(&name))
            }
        };
        let mut changes = facts.changes(expected, actual);
        let is_renamed = |row: &str| mutant.typed_at(row, detour.end).is_some_and(|it| detour.contains(&it));
        // A setting may give all rows other names, the detour's among them.
        let is_known = |row: &str| list.row_named(row).is_some() || mutant.typed_at(row, step).is_some();
        changes.retain(|it| {
            it.row.as_ref().is_some_and(|row| *row != name && is_known(row) && !is_renamed(row)) && is_its_own(it)
        });
        if !changes.is_empty() {
            return Some(Mismatch { expected: expected.clone(), changes, ..Mismatch::over(mutant, step..step + 1) });
        }
    }
    None
}
