//! What is lost over a rotation or Home, which should leave the very screen as it was.

use super::case::Mismatch;
use super::refresh::sided;
use crate::analysis::{Change, Entry, Facts, Move, Role, Run, has_same_skeleton, same_page};
use crate::ui::{Flags, Layout, View, holds, tokens_in};
use std::ops::Range;

pub(super) fn lost_over(run: &Run, steps: Range<usize>, facts: &Facts) -> Option<Mismatch> {
    let start = Some(steps.start).filter(|&start| run.is_clear(start) && !run.is_menu(start))?;
    let before = run.layout(start);
    let after = run.layout(steps.end);
    let only = |change| Mismatch { changes: vec![change], ..Mismatch::over(run, steps.clone()) };
    let ends_a_mode = ends_a_mode(before, after, facts);
    let lost_input = (0..before.views().len()).find(|&view| has_lost_its_input(view, run, start, after));
    match lost_input.filter(|_| ends_a_mode || !same_page(before, after)) {
        Some(field) => Some(only(Change::of_view(before, field, None))),
        None if before.is_dialog() && !after.is_dialog() => {
            Some(Change::of_view(before, name_of_dialog(before)?, None)).filter(|it| it.role == Role::Label).map(only)
        }
        None if after.is_dialog() && !before.is_dialog() => Some(only(Change {
            old: None,
            new: Some(after.title_view()?),
            role: Role::Label,
            row: None,
            is_of_state: false,
        })),
        None if ends_a_mode => None,
        None => {
            let counts = |change: &Change| !is_harmless(change, run, start, after);
            Mismatch::of_changes(run, steps.clone(), facts, counts).map(|mismatch| sided(mismatch, run))
        }
    }
}

/// A search or a selection may end, as long as nothing was typed.
fn ends_a_mode(before: &Layout, after: &Layout, facts: &Facts) -> bool {
    let has_other_controls = !same_page(before, after) && !has_same_skeleton(before, after);
    let is_in_place =
        before.activity() == after.activity() && before.page().selected_tabs == after.page().selected_tabs;
    let loses_a_field = facts.changes(before, after).iter().any(|it| it.role == Role::Field && it.is_removal());
    loses_a_field || (has_other_controls && is_in_place && !after.is_dialog())
}

fn has_lost_its_input(view: usize, run: &Run, start: usize, after: &Layout) -> bool {
    let field = &run.layout(start)[view];
    let is_lost = |typed: &str| run.was_typed(typed, start) && after.views().iter().all(|it| !holds(it.words(), typed));
    field.is(Flags::EDITABLE)
        && (tokens_in(&field.text).any(is_lost)
            || run.entries(start).iter().any(|it| it.field == view && is_lost(it.typed)))
}

fn name_of_dialog(dialog: &Layout) -> Option<usize> {
    let says_something = |view: &View| view.role() == Role::Label && view.words().contains(char::is_alphabetic);
    dialog.title_view().or_else(|| dialog.views().iter().position(says_something))
}

fn is_harmless(change: &Change, run: &Run, start: usize, after: &Layout) -> bool {
    let before = run.layout(start);
    let was_disabled = change.old.is_some_and(|old| before[old].is(Flags::DISABLED));
    let is_enabled_anew = change.is_of_state && change.role == Role::Control && was_disabled;
    let is_a_selection = change.is_of_state && change.row.is_some() && change.role != Role::Toggle;
    let hides_a_password = change.role == Role::Toggle
        && after.views().iter().any(|it| it.is(Flags::PASSWORD))
        && change.old.is_some_and(|old| before[old].text.is_empty());
    is_enabled_anew
        || hides_a_password
        || is_a_selection
        || change.is_a_passing_message(before, after)
        || is_an_echo(change, run, start, after)
        || has_only_moved(change, run, start, after)
}

/// A field may format what it holds, and a title may take it up.
fn is_an_echo(change: &Change, run: &Run, start: usize, after: &Layout) -> bool {
    let new = change.new.filter(|_| change.is_rewording() && change.row.is_none());
    let echoes = |entry: &Entry| {
        new.is_some_and(|new| holds(after.caption(new), entry.typed)) && after.field_holding(entry.typed).is_some()
    };
    run.entries(start).iter().any(echoes)
}

/// Where the page scrolls back, other views stand where these stood.
fn has_only_moved(change: &Change, run: &Run, start: usize, after: &Layout) -> bool {
    let before = run.layout(start);
    let has_scrolled = (run.opened_at(start)..start).any(|step| run.moves[step] == Move::Scroll);
    let scrolls =
        change.old.map_or_else(|| change.new.and_then(|new| after.scroller(new)), |old| before.scroller(old)).is_some();
    let is_of_ours = change.is_of_state || change.old.is_some_and(|old| run.was_typed(before.caption(old), start));
    has_scrolled && scrolls && !is_of_ours
}
