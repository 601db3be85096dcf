//! Switching something on and off again leaves the rest as it was.

use crate::analysis::{Change, Facts, Role, Run};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, outcome};
use crate::ui::{Action, Event, Flags, Rng, masked};
use rand::RngExt;

const CHANCE_OF_A_SECOND_TAP: f64 = 0.25;

pub(super) struct Toggle;

impl Oracle for Toggle {
    fn name(&self) -> &'static str {
        "toggle"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    /// A second tap takes a tick or a selection back.
    fn follow_up(&self, chosen: &Event, now: &Moment, rng: &mut Rng) -> Option<Vec<Event>> {
        let layout = now.layout;
        let is_selecting = || layout.rows().any(|row| layout[row].is(Flags::SELECTED));
        let view = chosen.receiver(layout).filter(|_| chosen.action == Action::Tap)?.view;
        let toggles = layout[view].is(Flags::CHECKABLE) || (layout.row(view).is_some() && is_selecting());
        (toggles && rng.random_bool(CHANCE_OF_A_SECOND_TAP)).then(|| vec![chosen.clone()])
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        format!("Toggling twice ({}) {}", mismatch.last_act(case.mutant), outcome(mismatch))
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let start = at.checked_sub(2).filter(|&start| run.toggles_twice(start) && run.is_same_place(start, at))?;
    // A switch that rules others, such as "select all", rightly leaves them at its own value.
    let first = facts.changes(run.layout(start), run.layout(start + 1));
    let rules_others = first.iter().filter(|change| change.is_of_state).count() > 1;
    let is_its_own_row = |change: &Change| change.row.is_some() && change.row.as_deref() == run.subject(start);
    // A status may rightly remember that something has happened. A number or an item may not.
    let is_a_status = |change: &Change| {
        let old = change.old.map(|view| run.layout(start).caption(view));
        let mut words = old.into_iter().chain(change.new.map(|view| run.layout(at).caption(view)));
        change.role != Role::Toggle
            && !change.is_of_state
            && (words.all(|it| !it.is_empty() && !masked(it).contains('#'))
                || (old.is_none() && !run.layout(at).is_in_a_list(change.new.unwrap_or_default())))
    };
    let counts = |change: &Change| {
        !change.is_a_passing_message(run.layout(start), run.layout(at))
            && !is_its_own_row(change)
            && !is_a_status(change)
    };
    Mismatch::of_changes(run, start..at, facts, counts).filter(|_| !rules_others)
}
