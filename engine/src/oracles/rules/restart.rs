//! Data and settings outlive a restart. A search, a filter, a selection, an unsaved form and whatever was running need not.

use crate::analysis::{Change, Facts, Intent, Move, Role, Run};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe, refresh_title, sided};
use crate::ui::{Action, Event, Rng};

const WEIGHT: f64 = 0.1;
const WEIGHT_AFTER_A_CHANGE: f64 = 0.4;

pub(super) struct Restart;

impl Oracle for Restart {
    fn name(&self) -> &'static str {
        "restart"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    fn probe(&self, now: &Moment) -> Option<Probe> {
        let weight = if now.follows_a_change() { WEIGHT_AFTER_A_CHANGE } else { WEIGHT };
        Some(Probe { event: Action::Restart.into(), weight })
    }

    /// The way back to the page that was open.
    fn follow_up(&self, chosen: &Event, now: &Moment, _: &mut Rng) -> Option<Vec<Event>> {
        let way = now.stack.frames().iter().flat_map(|frame| frame.way.clone());
        (chosen.action == Action::Restart).then(|| way.collect())
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        refresh_title("restarting the app", mismatch, case)
    }

    fn family(&self) -> &'static str {
        "refresh"
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let anchor = run.anchor(at)?;
    let restarts = |step: usize| run.moves[step] == Move::Restart;
    if !(anchor..at).any(restarts) || !(anchor..at).all(|step| restarts(step) || run.only_looks(step)) {
        return None;
    }
    let before = run.layout(anchor);
    let after = run.layout(at);
    let is_of_a_mode = |change: &Change| {
        change.row.is_none() && matches!(change.role, Role::Field | Role::Control) || run.is_a_filter(change, at)
    };
    let has_a_draft =
        before.events().iter().any(|event| event.intent() == Some(Intent::Save) && event.subject(before).is_none());
    if before.is_dialog()
        || has_a_draft
        || facts.is_form(before).is_yes()
        || facts.changes(before, after).iter().any(is_of_a_mode)
    {
        return None;
    }
    // A label that goes back to what a fresh app shows may be about this session. One that takes a new value was stale.
    let fresh = run.visits(at).last().map(|first| run.layout(first))?;
    let has_opened = run.moves[anchor..at].contains(&Move::Open);
    let was_stale = |change: &Change| {
        let is_fresh = |new: usize| fresh.views().iter().any(|view| view.label() == after[new].label());
        !has_opened && change.is_of_a_plain_label() && change.is_rewording() && !change.new.is_some_and(is_fresh)
    };
    let has_fields = before.has_fields();
    let may_be_unsaved = |change: &Change| has_fields && change.row.is_none();
    let was_opened = |change: &Change| change.row.as_ref().is_some_and(|row| run.touches(anchor..at, row));
    let is_selection = |change: &Change| change.is_of_state && change.role != Role::Toggle;
    Mismatch::of_changes(run, anchor..at, facts, |change| {
        !may_be_unsaved(change)
            && !was_opened(change)
            && ((change.is_of_data() && !is_selection(change)) || was_stale(change))
    })
    .map(|mismatch| sided(mismatch, run))
}
