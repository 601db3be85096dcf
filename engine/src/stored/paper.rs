//! The paper strategy's part of a plan's progress.

use crate::plan::{PaperPlanner, Phase, Round};
use crate::ui::Key;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::time::Duration;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PaperForm {
    phase: PhaseForm,
    round: RoundForm,
    out: u32,
    walks: u32,
    mining_events: u64,
    mining_time: Duration,
    seeds_tried: u32,
    flows_sent: u32,
    dead_ends: BTreeSet<Key>,
}

impl From<&PaperPlanner> for PaperForm {
    fn from(it: &PaperPlanner) -> Self {
        Self {
            phase: (&it.phase).into(),
            round: (&it.round).into(),
            out: it.out,
            walks: it.walks,
            mining_events: it.mining_events,
            mining_time: it.mining_time,
            seeds_tried: it.seeds_tried,
            flows_sent: it.flows_sent,
            dead_ends: it.dead_ends.clone(),
        }
    }
}

impl From<PaperForm> for PaperPlanner {
    fn from(form: PaperForm) -> Self {
        Self {
            phase: form.phase.into(),
            round: form.round.into(),
            out: form.out,
            walks: form.walks,
            mining_events: form.mining_events,
            mining_time: form.mining_time,
            seeds_tried: form.seeds_tried,
            flows_sent: form.flows_sent,
            dead_ends: form.dead_ends,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct RoundForm {
    spent: f64,
    mining_events: u64,
    seeds: usize,
    turn: usize,
    has_seed: bool,
    has_mutants: bool,
}

impl From<&Round> for RoundForm {
    fn from(it: &Round) -> Self {
        Self {
            spent: it.spent,
            mining_events: it.mining_events,
            seeds: it.seeds,
            turn: it.turn,
            has_seed: it.has_seed,
            has_mutants: it.has_mutants,
        }
    }
}

impl From<RoundForm> for Round {
    fn from(form: RoundForm) -> Self {
        Self {
            spent: form.spent,
            mining_events: form.mining_events,
            seeds: form.seeds,
            turn: form.turn,
            has_seed: form.has_seed,
            has_mutants: form.has_mutants,
            ..Self::default()
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
enum PhaseForm {
    #[default]
    Mining,
    Seeds,
    Mutants,
}

impl From<&Phase> for PhaseForm {
    fn from(it: &Phase) -> Self {
        match it {
            Phase::Mining => Self::Mining,
            Phase::Seeds => Self::Seeds,
            Phase::Mutants => Self::Mutants,
        }
    }
}

impl From<PhaseForm> for Phase {
    fn from(form: PhaseForm) -> Self {
        match form {
            PhaseForm::Mining => Self::Mining,
            PhaseForm::Seeds => Self::Seeds,
            PhaseForm::Mutants => Self::Mutants,
        }
    }
}
