//! A mutant whose detours are idle goes on to show what its seed shows. This is the one oracle that needs two runs.

use super::*;
use crate::same_page;

pub(in crate::probing) static ORACLE: Oracle = Oracle {
    name: "divergence",
    family: "divergence",
    is_about_a_detour: false,
    blames: "the step {}",
    judge: |_, _, _| None,
};

/// `detours` says which of the mutant's steps the seed lacks.
pub(in crate::probing) fn judge<'a>(
    mutant: &Run<'a>,
    detours: &[bool],
    seed: &Run<'a>,
    lore: &Lore,
) -> Option<Violation<'a>> {
    let is_detour = |step: &usize| detours.get(*step) == Some(&true);
    let (first, idle) = ((0..mutant.len()).find(is_detour)?, mutant.detours(lore));
    let shared = (0..mutant.len()).filter(|step| !is_detour(step)).zip(0..seed.len());
    for (step, in_seed) in shared.filter(|&(step, _)| step > first) {
        let (expected, actual) = (seed.layout(in_seed + 1), mutant.layout(step + 1));
        let is_comparable =
            (0..step).filter(is_detour).all(|step| idle[step]) && mutant.event(step).key() == seed.event(in_seed).key();
        if !is_comparable || !seed.is_clear(in_seed + 1) || !mutant.is_clear(step + 1) {
            return None;
        }
        let mut changes = lore.changes(expected, actual);
        let is_elsewhere = !same_page(expected, actual);
        // Counters, hints and "last seen" lines rightly tell of a detour, and nothing follows from them.
        changes.retain(|change| {
            is_elsewhere || !(change.is_of_a_plain_label() || change.role == Role::Label && change.is_rewording())
        });
        if changes.is_empty() && !is_elsewhere {
            continue;
        }
        // A draft or a list of recent items rightly shows what the detour typed or opened. All that follows may differ.
        let detour = || (0..step).filter(is_detour);
        let echoes = |change: &Change| {
            let is_typed = |words: &str| {
                detour().filter_map(|step| mutant.event(step).action.text()).any(|text| words.contains(text))
            };
            let is_opened = |row: &String| {
                detour().any(|step| {
                    mutant.subject(step) == Some(row)
                        && !mutant.toggles_twice(step)
                        && !mutant.toggles_twice(step.max(1) - 1)
                })
            };
            let is_recent =
                change.row.as_ref().is_some_and(is_opened) && !(change.role == Role::Row && change.is_removal());
            is_recent || change.new.is_some_and(|view| change.role == Role::Field && is_typed(actual[view].words()))
        };
        // The detour may have changed the way back, or outlasted something that was about to lapse.
        let is_explained =
            changes.iter().any(echoes) || (is_elsewhere && mutant.event(step).action == crate::Action::Back);
        let complaint = Complaint { steps: step..step + 1, expected, actual, changes, spared: None };
        return (!is_explained && complaint.lead().is_some()).then_some(Violation {
            oracle: &ORACLE,
            complaint,
            at: step + 1,
        });
    }
    None
}
