//! Looking at another page and coming back changes no data, and takes no control away.

use crate::analysis::{Change, Facts, Move, Role, Run};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, refresh_title, sided};
use crate::ui::{Event, Rng};
use rand::RngExt;

const CHANCE_OF_RETURNING: f64 = 0.2;

pub(super) struct Reopen;

impl Oracle for Reopen {
    fn name(&self) -> &'static str {
        "reopen"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    /// What was left half done should work when it is taken up again.
    fn follow_up(&self, chosen: &Event, now: &Moment, rng: &mut Rng) -> Option<Vec<Event>> {
        let returns =
            chosen.is_back(now.layout) && now.last_move == Some(Move::Edit) && rng.random_bool(CHANCE_OF_RETURNING);
        returns.then(|| now.stack.top().way.iter().chain(now.last_event).cloned().collect())
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        refresh_title("going to another page and back", mismatch, case)
    }

    fn family(&self) -> &'static str {
        "refresh"
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let anchor = run.anchor(at)?;
    let goes = |step: usize| matches!(run.moves[step], Move::Open | Move::Switch | Move::Leave);
    let before = run.layout(anchor);
    let stayed_open = run.stayed_open(anchor, at);
    let has_fields = before.has_fields();
    let is_new = |change: &Change| change.role == Role::Row && change.old.is_none();
    // An editor that was opened to add something may save it as it is left, even empty.
    let saves_by_leaving = (anchor + 1..at).any(|screen| run.layout(screen).has_fields())
        && run.subject(anchor).is_none()
        && facts.changes(before, run.layout(at)).iter().any(is_new);
    if !(anchor..at).all(goes)
        || saves_by_leaving
        || run.leaves_the_app(anchor..at)
        || before.is_dialog()
        || before.page().drawer_is_open
        || (!stayed_open && (has_fields || facts.is_form(before).is_yes()))
    {
        return None;
    }
    // Opening a row may rightly mark it as read or current, and so unmark another, or add it to a list of recent ones.
    let is_about_what_was_opened =
        |change: &Change| change.row.as_ref().is_some_and(|row| run.touches(anchor..at, row));
    if facts
        .changes(before, run.layout(at))
        .iter()
        .any(|it| is_about_what_was_opened(it) || (!stayed_open && run.is_a_filter(it, at)))
    {
        return None;
    }
    let loses_a_control = |change: &Change| stayed_open && change.role == Role::Control && change.is_removal();
    Mismatch::of_changes(run, anchor..at, facts, |change| change.is_of_data() || loses_a_control(change))
        .map(|it| sided(it, run))
}
