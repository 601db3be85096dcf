//! Choosing a row does not bring up its neighbour's name in place of its own.

use crate::analysis::{Change, Facts, Move, Run};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Mismatch, Oracle};
use crate::ui::{Action, Layout, Target, quoted};

pub(super) struct WrongChoice;

impl Oracle for WrongChoice {
    fn name(&self) -> &'static str {
        "wrong-choice"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        let told = |Evidence { expected, actual, .. }| {
            format!("The step {} shows {actual} instead of {expected}", case.mutant.event(mismatch.steps.start))
        };
        self.evidence(mismatch, case).into_iter().next().map(told).unwrap_or_default()
    }

    fn evidence(&self, mismatch: &Mismatch, case: &Case) -> Vec<Evidence> {
        let chosen = case.mutant.subject(mismatch.steps.start).unwrap_or_default();
        let told = |view: usize| Evidence {
            view: Target::of(&mismatch.actual, view),
            expected: quoted(chosen),
            actual: quoted(mismatch.actual[view].words()),
        };
        mismatch.changes.iter().filter_map(|it| it.new).map(told).collect()
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::OtherWords(mismatch.lead().and_then(|it| it.new).unwrap_or_default())
    }
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let step =
        Some(at - 1).filter(|&step| matches!(run.moves[step], Move::Edit | Move::Commit) && run.is_clear(step))?;
    let event = run.event(step);
    let list = run.layout(step);
    let hit = event.receiver(list).filter(|_| event.action == Action::Tap && event.intent().is_none())?.view;
    let row = list.row(hit)?;
    let name =
        Some(list.row_name(row)).filter(|name| is_a_name(name) && list.words(hit).any(|words| words.contains(name)))?;
    let before = run.layout(run.anchor(at).filter(|&anchor| (anchor..step).all(|it| run.only_looks(it)))?);
    let after = run.layout(at);
    let showing = |layout: &Layout, name: &str| {
        Vec::from_iter((0..layout.views().len()).filter(|&it| layout[it].words() == name))
    };
    let gain = |name: &str| showing(after, name).len() as isize - showing(before, name).len() as isize;
    let siblings = Vec::from_iter(list.children(list.parent(row)?).map(|row| list.row_name(row)));
    // A list that has moved or opened up brings several names into sight, and one that had the choice already brings none.
    let gainers = Vec::from_iter(siblings.iter().filter(|other| is_a_name(other) && gain(other) > 0));
    let [neighbour] = gainers[..] else { return None };
    let is_new_there = |&view: &usize| {
        run.moves[step] == Move::Commit || after.row(view).is_none_or(|it| after[it].widget() != list[row].widget())
    };
    let shown = showing(after, neighbour).into_iter().find(is_new_there)?;
    let was_chosen = showing(before, name).len() > usize::from(run.moves[step] == Move::Edit);
    let changes = vec![Change::of_view(list, row, Some(shown))];
    let has_unfolded = after.rows().count() != before.rows().count() && run.moves[step] == Move::Edit;
    (*neighbour != name && !has_unfolded && gain(name) == 0 && !was_chosen)
        .then(|| Mismatch { changes, ..Mismatch::over(run, step..at) })
}

/// A number or a letter may stand anywhere.
fn is_a_name(words: &str) -> bool {
    words.chars().filter(|c| c.is_alphabetic()).count() > 2
}
