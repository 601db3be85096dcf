//! An item whose name is changed stays one item.

use crate::analysis::{Change, Facts, Intent, Run};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Mismatch, Oracle};
use crate::ui::{Layout, Target, has_a_token, quoted};

pub(super) struct Renamed;

impl Oracle for Renamed {
    fn name(&self) -> &'static str {
        "renamed"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, _: &Case) -> String {
        format!("After {} is changed to {}, both are listed", quoted(old_name(mismatch)), quoted(mismatch.token()))
    }

    fn evidence(&self, mismatch: &Mismatch, _: &Case) -> Vec<Evidence> {
        let told = |row| Evidence {
            view: Target::of(&mismatch.actual, row),
            expected: "replaced".into(),
            actual: "still listed".into(),
        };
        mismatch.lead().and_then(|it| it.new).map(told).into_iter().collect()
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::Text { text: old_name(mismatch).into(), is_shown: false }
    }
}

fn old_name(mismatch: &Mismatch) -> &str {
    mismatch.lead().and_then(|it| it.new).map_or("", |row| mismatch.actual.row_name(row))
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let list = Some(run.layout(at)).filter(|it| !it.is_dialog())?;
    let step = (0..at).rfind(|&step| !run.only_looks(step) || run.submission(step).is_some())?;
    let submission = run.submission(step)?;
    let anchor = run.anchor(at).filter(|&anchor| anchor < step)?;
    let makes_another =
        (anchor..=step).any(|it| run.event(it).intent() == Some(Intent::Add)) || run.copies(anchor..=step);
    let times = |layout: &Layout, name: &str| layout.rows().filter(|&row| layout.row_name(row) == name).count();
    submission.entries.iter().filter(|_| !makes_another).find_map(|entry| {
        let old = entry.replaced.filter(|old| has_a_token(old) && run.subject(anchor) == Some(old))?;
        let row = list.row_named(old).filter(|_| times(run.layout(anchor), old) == 1)?;
        let has_grown = list.rows().count() > run.layout(anchor).rows().count() && times(list, entry.token()?) == 1;
        let changes = vec![Change::of_view(run.layout(step), entry.field, Some(row))];
        has_grown.then(|| Mismatch { changes, ..Mismatch::over(run, step..at) })
    })
}
