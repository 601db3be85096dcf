//! Judges a recorded mutant against its seed.

use crate::analysis::{Facts, Run};
use crate::finding::Reproduction;
use crate::formats::RecordedMutant;
use crate::oracles::{Case, judge_alone, judge_beside_seed, mark_detour};
use crate::paper::{Containment, Seed};
use crate::task::{Parameters, Settings, Strategy};

pub fn check(recorded: &RecordedMutant, settings: &Settings) -> Vec<Reproduction> {
    let RecordedMutant { package, mutant, pivot, detour_len, .. } = recorded;
    let parameters = &settings.parameters;
    let logic = match settings.strategy {
        Strategy::Default => first_violation(recorded, parameters),
        Strategy::Paper => {
            let seed = &Seed::recorded(&recorded.seed, mutant, *pivot);
            Containment { seed, parameters }.reproduction(mutant, *pivot..pivot + detour_len, package)
        }
    };
    logic.into_iter().chain(Reproduction::of_crash(package, mutant)).collect()
}

/// The first thing that goes wrong is the finding; what follows from it is not.
fn first_violation(recorded: &RecordedMutant, parameters: &Parameters) -> Option<Reproduction> {
    let mutant = Run::of(&recorded.mutant);
    let seed = Run::of(&recorded.seed);
    let mut facts = Facts::default();
    facts.compare(&recorded.seed, &recorded.mutant);
    [&seed, &mutant].into_iter().for_each(|run| facts.learn(run));
    let detours = mark_detour(mutant.len(), recorded.pivot..recorded.pivot + recorded.detour_len);
    let alone = Case::alone(&mutant, &facts);
    let beside = Case { seed: Some(&seed), detours: &detours, ..alone };
    let violations = judge_alone(&alone, parameters).into_iter().map(|it| (it, alone));
    let violations = violations.chain(judge_beside_seed(&beside, parameters).into_iter().map(|it| (it, beside)));
    let after_the_pivot = violations.filter(|(it, _)| it.mismatch.at() > recorded.pivot);
    let (first, case) = after_the_pivot.min_by_key(|(it, _)| it.mismatch.at())?;
    Some(first.reproduction(&case, &recorded.package))
}
