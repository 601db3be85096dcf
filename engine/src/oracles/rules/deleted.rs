//! What is deleted is gone from its list.

use crate::analysis::{Change, Deletion, Facts, Intent, Run, words_of};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Control, ControlRun, Mismatch, Oracle, Ruling};
use crate::ui::{Target, has_a_token, quoted};

const MANY: usize = 5;

pub(super) struct Deleted;

impl Oracle for Deleted {
    fn name(&self) -> &'static str {
        "deleted"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn controls(&self, mismatch: &Mismatch, case: &Case) -> Vec<Control> {
        vec![Control::restarting(case.mutant, mismatch.at())]
    }

    /// If a restart takes it away, the list was stale. Otherwise the app may have refused, or meant a part of the item.
    fn weigh(&self, mismatch: &Mismatch, case: &Case, controls: &[ControlRun]) -> Ruling {
        let run = case.mutant;
        let name = mismatch.spared.map_or("", |row| mismatch.expected.row_name(row));
        let stored = controls.first().and_then(|it| it.ending_on(&mismatch.actual));
        let word = run.deletion(mismatch.at()).and_then(|it| run.event(it.step).target.as_ref()?.caption());
        let is_of_the_whole = word.is_none_or(|word| words_of(word).len() == 1)
            || run.layout(mismatch.at() - 1).is_dialog() && !run.is_menu(mismatch.at() - 1);
        let lacks_it = |visit: usize| run.layout(visit).row_named(name).is_none() && !run.layout(visit).can_scroll();
        let was_added =
            (0..mismatch.steps.start).any(|step| run.event(step).intent() == Some(Intent::Add) && lacks_it(step));
        let is_ours = has_a_token(name) || was_added || run.visits(mismatch.at()).any(lacks_it);
        // The item that an app keeps on purpose is its first, or one of a few.
        let is_one_of_many =
            mismatch.expected.rows().count() >= MANY && mismatch.expected.rows().next() != mismatch.spared;
        let may_be_refused = run.may_be_refused(mismatch.at() - 1..mismatch.at());
        match stored {
            Some(stored) if stored.row_named(name).is_none() => Ruling::Stands,
            _ if may_be_refused && (mismatch.expected.rows().count() == 1 || !is_ours) => {
                Ruling::Refuted("the app answered with a message, and may keep its last item")
            }
            _ if is_of_the_whole && (is_ours || is_one_of_many) => Ruling::Stands,
            None => Ruling::Refuted("the list could not be reached again after a restart"),
            _ => Ruling::Refuted("it outlives a restart, and may be one that the app keeps on purpose"),
        }
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        let name = mismatch.spared.map_or("", |row| mismatch.expected.row_name(row));
        format!("After it is deleted ({}), {} is still listed", case.mutant.event(mismatch.at() - 1), quoted(name))
    }

    fn evidence(&self, mismatch: &Mismatch, _: &Case) -> Vec<Evidence> {
        let told = |row| Evidence {
            view: Target::of(&mismatch.expected, row),
            expected: "removed".into(),
            actual: "still listed".into(),
        };
        mismatch.spared.map(told).into_iter().collect()
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::Text {
            text: mismatch.spared.map_or("", |row| mismatch.expected.row_name(row)).into(),
            is_shown: false,
        }
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let Deletion { list, row, .. } = run.deletion(at)?;
    let before = run.layout(list);
    let is_unchanged = facts.changes(before, run.layout(at)).iter().all(Change::is_of_a_plain_label);
    // Among rows that scroll, another of the same name may have moved up.
    let name = before.row_name(row);
    let is_still_there = run.layout(at).row_named(name).is_some() && (has_a_token(name) || !before.can_scroll());
    let is_its_own = !name.is_empty() && before.rows().filter(|&row| before.row_name(row) == name).count() == 1;
    (is_unchanged && is_still_there && is_its_own && !before.is_clipped(row))
        .then(|| Mismatch { spared: Some(row), ..Mismatch::over(run, list..at) })
}
