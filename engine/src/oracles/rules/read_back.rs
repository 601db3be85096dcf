//! What was saved in a form is there when the form is opened again.

use crate::analysis::{Change, Entry, Facts, Move, Role, Run, Submission};
use crate::finding::Evidence;
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe};
use crate::ui::{Action, Flags, Layout, View, holds, quoted, tokens_in};

const WEIGHT: f64 = 4.0;

pub(super) struct ReadBack;

impl Oracle for ReadBack {
    fn name(&self) -> &'static str {
        "read-back"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    /// The item that was saved last.
    fn probe(&self, now: &Moment) -> Option<Probe> {
        let view = now
            .layout
            .showing(now.saved?)
            .next()
            .filter(|_| matches!(now.last_move, Some(Move::Commit | Move::Leave)))?;
        Some(Probe { event: now.layout.event_at(Action::Tap, now.layout[view].bounds.at(50, 50))?, weight: WEIGHT })
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        let save = case.mutant.event(mismatch.steps.start);
        let told = |Evidence { view, expected, actual }| {
            let name = view
                .caption()
                .filter(|_| mismatch.lead().is_none_or(|it| it.role != Role::Field))
                .map_or(format!("the {}", view.widget_name()), quoted);
            format!("When the form is opened again after the step {save}, {name} is {actual} instead of {expected}")
        };
        mismatch.evidence().into_iter().next().map(told).unwrap_or_default()
    }
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let form = Some(run.layout(at)).filter(|form| run.opened_at(at) == at && form.has_fields())?;
    // A token tells that it is the same item. No form may have held that since.
    let step = (0..at).rfind(|&step| tokens_of(form).any(|token| run.layout(step).field_holding(token).is_some()))?;
    let Submission { entries, .. } = run.submission(step).filter(|_| has_same_fields(run.layout(step), form))?;
    let saved = run.layout(step);
    let is_back = |entry: &Entry| entry.token().is_some_and(|token| form.field_holding(token).is_some());
    let is_left_alone =
        (step + 1..at).all(|it| run.only_looks(it) || run.moves[it] == Move::Restart || run.way_to(at).contains(&it));
    if !entries.iter().any(is_back) || !is_left_alone {
        return None;
    }
    let lost_entry = |entry: &Entry| {
        let field = counterpart(saved, entry.field, form)?;
        let is_anywhere = form.views().iter().any(|view| holds(view.words(), entry.typed));
        // Another number may be this one in another unit, or brought into range.
        let is_another_number = entry.token().is_none()
            && !form[field].is(Flags::SHOWS_HINT)
            && form[field].text.contains(|c| ('1'..='9').contains(&c));
        (!is_anywhere && !is_another_number).then(|| Change::of_view(saved, entry.field, Some(field)))
    };
    let lost_tick = |tap: usize| {
        let toggle = run
            .event(tap)
            .receiver(saved)
            .filter(|it| saved[it.view].role() == Role::Toggle && run.stayed_open(tap, step))?
            .view;
        let now = counterpart(saved, toggle, form)
            .filter(|&now| form[now].is(Flags::CHECKED) != saved[toggle].is(Flags::CHECKED))?;
        Some(Change { is_of_state: true, ..Change::of_view(saved, toggle, Some(now)) })
    };
    let changes =
        Vec::from_iter(entries.iter().filter_map(lost_entry).chain((run.opened_at(step)..step).find_map(lost_tick)));
    (!changes.is_empty()).then(|| Mismatch { changes, ..Mismatch::over(run, step..at) })
}

fn tokens_of(form: &Layout) -> impl Iterator<Item = &'static str> + '_ {
    form.views().iter().filter(|view| view.is(Flags::EDITABLE)).flat_map(|view| tokens_in(&view.text))
}

fn has_same_fields(a: &Layout, b: &Layout) -> bool {
    let fields =
        |form: &Layout| Vec::from_iter(form.views().iter().filter(|it| it.is(Flags::EDITABLE)).map(View::widget));
    a.activity() == b.activity() && fields(a) == fields(b)
}

/// The view that has the same place among its like.
fn counterpart(layout: &Layout, view: usize, other: &Layout) -> Option<usize> {
    let is_alike = |it: &View| {
        it.widget() == layout[view].widget() && (it.is(Flags::EDITABLE) || it.words() == layout[view].words())
    };
    let alike = |of: &Layout| Vec::from_iter((0..of.views().len()).filter(|&it| is_alike(&of[it])));
    let here = alike(layout);
    let there = Some(alike(other)).filter(|there| there.len() == here.len())?;
    here.iter().position(|&it| it == view).map(|place| there[place])
}
