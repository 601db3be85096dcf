//! What the oracles share that have an app show a page anew: by a rotation, Home, a restart, or a look elsewhere.

use super::case::{Case, Mismatch, Side};
use super::evidence::evidence_of;
use super::wording::outcome;
use crate::analysis::{Change, Entry, Facts, Move, Role, Run, has_same_skeleton, same_page};
use crate::finding::Evidence;
use crate::ui::{Flags, Layout, Target, View, has_a_token, holds, quoted, tokens_in};
use std::ops::Range;

/// What is lost over steps that should leave the very screen as it was. A mode, such as a selection, may end.
pub(super) fn lost_over(run: &Run, steps: Range<usize>, facts: &Facts) -> Option<Mismatch> {
    let start = Some(steps.start).filter(|&start| !run.is_menu(start))?;
    let before = run.layout(start);
    let after = run.layout(steps.end);
    let is_lost = |typed: &str| run.was_typed(typed, start) && after.views().iter().all(|it| !holds(it.words(), typed));
    let is_an_entry = |view: usize| {
        run.entries(start).iter().any(|it| it.field == view && is_lost(it.typed))
            || (before[view].is(Flags::EDITABLE) && tokens_in(&before[view].text).any(is_lost))
    };
    let all = facts.changes(before, after);
    let is_elsewhere = !same_page(before, after);
    let ends_a_mode = all.iter().any(|it| it.role == Role::Field && it.is_removal())
        || (is_elsewhere
            && before.activity() == after.activity()
            && !has_same_skeleton(before, after)
            && before.page().selected_tabs == after.page().selected_tabs
            && !after.is_dialog());
    if let Some(field) = (0..before.views().len())
        .find(|&view| before[view].is(Flags::EDITABLE) && is_an_entry(view))
        .filter(|_| is_elsewhere || ends_a_mode)
    {
        return gone(run, steps, field);
    } else if before.is_dialog() && !after.is_dialog() {
        let words = (0..before.views().len())
            .find(|&view| before[view].role() == Role::Label && before[view].words().contains(char::is_alphabetic));
        return gone(run, steps, before.title_view().or(words)?).filter(|it| it.changes[0].role == Role::Label);
    } else if after.is_dialog() && !before.is_dialog() {
        let change =
            Change { old: None, new: Some(after.title_view()?), role: Role::Label, row: None, is_of_state: false };
        return run.is_clear(start).then(|| Mismatch { changes: vec![change], ..Mismatch::over(run, steps) });
    } else if ends_a_mode {
        return None;
    }
    let is_enabled_anew = |change: &Change| {
        change.is_of_state
            && change.old.is_some_and(|old| before[old].is(Flags::DISABLED))
            && change.role == Role::Control
    };
    // Views that only stand where others stood are no loss.
    let has_scrolled = (run.opened_at(start)..start).any(|step| run.moves[step] == Move::Scroll);
    let has_moved = |change: &Change| {
        has_scrolled
            && change.is_rewording()
            && change.row.is_none()
            && change.old.is_some_and(|old| {
                before.scroller(old).is_some() && before[old].resource_id.is_empty() && !is_an_entry(old)
            })
    };
    let is_a_selection = |change: &Change| change.is_of_state && change.row.is_some() && change.role != Role::Toggle;
    let counts = |change: &Change| {
        !change.is_a_passing_message(before, after)
            && !is_an_echo(change, run, steps.start, after)
            && !is_enabled_anew(change)
            && !has_moved(change)
            && !is_a_selection(change)
    };
    Mismatch::of_changes(run, steps.clone(), facts, counts).map(|mismatch| sided(mismatch, run))
}

fn gone(run: &Run, steps: Range<usize>, view: usize) -> Option<Mismatch> {
    let change = Change::of_view(run.layout(steps.start), view, None);
    run.is_clear(steps.start).then(|| Mismatch { changes: vec![change], ..Mismatch::over(run, steps) })
}

/// A field may format what it holds, and a title may take it up.
fn is_an_echo(change: &Change, run: &Run, start: usize, after: &Layout) -> bool {
    let new = change.new.filter(|_| change.is_rewording() && change.row.is_none());
    let echoes = |entry: &Entry| {
        new.is_some_and(|new| holds(after.caption(new), entry.typed)) && after.field_holding(entry.typed).is_some()
    };
    run.entries(start).iter().any(echoes)
}

/// Works out which of the two screens is the wrong one.
pub(super) fn sided(mismatch: Mismatch, run: &Run) -> Mismatch {
    let wrong = mismatch
        .lead()
        .filter(|_| !mismatch.actual.is_dialog() || mismatch.expected.is_dialog())
        .map_or(Side::Actual, |lead| side(lead, &mismatch, run));
    Mismatch { wrong, ..mismatch }
}

fn side(lead: &Change, Mismatch { steps, expected, actual, .. }: &Mismatch, run: &Run) -> Side {
    let start = steps.start;
    let is_an_act = |&step: &usize| {
        (!run.only_looks(step) && run.event(step).action.text().is_none()) || run.submission(step).is_some()
    };
    let act = (0..start).rfind(is_an_act).filter(|&act| run.moves[act] != Move::Restart);
    let stale = act.map_or(Side::Unknown, Side::StaleSince);
    let name = lead.row.as_deref().unwrap_or_default();
    let was_deleted = |screen| run.deletion(screen).is_some_and(|it| run.layout(it.list).row_name(it.row) == name);
    let shows = |screen: usize, like: &View| run.layout(screen).views().iter().any(|it| it.label() == like.label());
    match (lead.role, lead.old, lead.new) {
        (Role::Row, Some(_), None) if (1..=start).any(was_deleted) => stale,
        (Role::Row, None, _) if expected.row_named(name).is_some() || (1..=start).any(was_deleted) => Side::Actual,
        (Role::Row, None, _) if has_a_token(name) => stale,
        (Role::Row, None, _) => Side::Unknown,
        (Role::Label | Role::Control, Some(old), Some(new)) if !lead.is_of_state => {
            let is_typed = |layout: &Layout, view| run.was_typed(layout.caption(view), start);
            let before_the_act = act.and_then(|act| run.visits(start).find(|&visit| visit <= act));
            match before_the_act {
                // The act has changed it, and that has been forgotten.
                Some(visit) if !shows(visit, &expected[old]) && shows(visit, &actual[new]) => Side::Actual,
                Some(visit)
                    if shows(visit, &expected[old]) && (is_typed(actual, new) || !run.is_as_before(visit, start)) =>
                {
                    stale
                }
                _ if is_typed(actual, new) && !run.visits(start).any(|visit| shows(visit, &actual[new])) => stale,
                _ => Side::Unknown,
            }
        }
        _ => Side::Actual,
    }
}

/// `refresh` is such as "rotating the screen and back".
pub(super) fn refresh_title(refresh: &str, mismatch: &Mismatch, case: &Case) -> String {
    let Some(lead) = mismatch.lead() else { return String::new() };
    let Evidence { view, expected: was, actual: is } = evidence_of(mismatch, lead);
    let name = name_of(&view, lead, &was);
    match (mismatch.wrong, lead.old, lead.new) {
        (Side::StaleSince(act), old, new) => {
            let fault = match (old, new) {
                (None, _) => format!("{view} is not shown"),
                (_, None) => format!("{view} is still shown"),
                _ => format!("{name} still shows {was}, and not {is},"),
            };
            format!("After the step {}, {fault} until {refresh}", case.mutant.event(act))
        }
        (Side::Unknown, Some(_), Some(_)) => {
            format!("{} shows {was} before {refresh}, and {is} after; one of them is wrong", capitalised(&name))
        }
        (_, Some(_), None) if mismatch.is_of_a_closed_dialog() => {
            format!("{} closes the dialog {view}", capitalised(refresh))
        }
        (_, Some(_), _) if lead.role == Role::Field && case.mutant.was_typed(&view.text, mismatch.steps.start) => {
            format!(
                "{} loses the text {} that was typed into the {}",
                capitalised(refresh),
                quoted(&view.text),
                view.widget_name()
            )
        }
        _ if mismatch.actual.is_dialog() && !mismatch.expected.is_dialog() => {
            format!(
                "{} brings up the dialog {}",
                capitalised(refresh),
                quoted(mismatch.actual.words(0).next().unwrap_or_default())
            )
        }
        _ => format!("{} {}", capitalised(refresh), outcome(mismatch)),
    }
}

fn name_of(view: &Target, change: &Change, value: &str) -> String {
    let of_row = change.row.iter().filter(|row| !value.contains(*row)).map(|row| format!(" of {}", quoted(row)));
    format!("the {}{}", view.widget_name(), String::from_iter(of_row))
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
