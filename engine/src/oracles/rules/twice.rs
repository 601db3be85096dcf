//! What is added once is listed once.

use crate::analysis::{Change, Facts, Intent, Role, Run};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Mismatch, Oracle};
use crate::ui::{Target, has_a_token, quoted};

pub(super) struct Twice;

impl Oracle for Twice {
    fn name(&self) -> &'static str {
        "twice"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, _: &Case) -> String {
        format!("The item {} was entered once, and is listed twice", quoted(name(mismatch)))
    }

    fn evidence(&self, mismatch: &Mismatch, _: &Case) -> Vec<Evidence> {
        let told = |row| Evidence {
            view: Target::of(&mismatch.actual, row),
            expected: "listed once".into(),
            actual: "listed twice".into(),
        };
        mismatch.lead().and_then(|it| it.new).map(told).into_iter().collect()
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::Without(mismatch.lead().and_then(|it| it.new).unwrap_or_default())
    }
}

fn name(mismatch: &Mismatch) -> &str {
    mismatch.lead().and_then(|it| it.row.as_deref()).unwrap_or_default()
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let page = Some(run.layout(at)).filter(|page| !page.is_dialog())?;
    let rows = Vec::from_iter(page.rows().filter(|&row| has_a_token(page.row_name(row))));
    let are_twins = |pair: &&[usize]| {
        pair[1] == page.subtree(pair[0]).end
            && page[pair[0]].widget() == page[pair[1]].widget()
            && page.words(pair[0]).eq(page.words(pair[1]))
    };
    let twin = rows.windows(2).find(are_twins)?[1];
    let token = page.row_name(twin);
    let typing = run.typed_at(token, at).filter(|&step| run.typed_at(token, step).is_none())?;
    // It may be the name of a category or a person, which several rows have.
    let is_first =
        (typing + 1..at).all(|screen| run.layout(screen).rows().all(|row| run.layout(screen).row_name(row) != token));
    let is_new = run.event(typing).is_blank(run.layout(typing));
    let saves = (typing..at).filter(|&step| matches!(run.event(step).intent(), Some(Intent::Save | Intent::Add)));
    let is_entered_once = saves.count() <= 1 && !run.mentions(typing..at, "copy duplicate clone repeat");
    let changes =
        vec![Change { old: None, new: Some(twin), role: Role::Row, row: Some(token.into()), is_of_state: false }];
    (is_first && is_new && is_entered_once).then(|| Mismatch { changes, ..Mismatch::over(run, typing..at) })
}
