//! Back leads to a list as it was left, and not to its top.

use crate::analysis::{Change, Facts, Move, Run};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe};
use crate::ui::{Action, Direction, Flags, Layout, Target, quoted};

const CHANCE: f64 = 1.0;
const DOWN: Action = Action::Scroll(Direction::Down);

pub(super) struct Scrolled;

impl Oracle for Scrolled {
    fn name(&self) -> &'static str {
        "scrolled"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    fn probe(&self, now: &Moment) -> Option<Probe> {
        let list = Some(now.layout).filter(|it| !it.is_dialog() && !it.has_a_draft())?;
        let has_no_toggle = |&row: &usize| list.views()[list.subtree(row)].iter().all(|it| !it.is(Flags::CHECKABLE));
        let row =
            whole_rows(list).filter(|_| now.last_event.is_some_and(|it| it.action == DOWN)).find(has_no_toggle)?;
        let tap = list.event_at(Action::Tap, list[row].bounds.at(50, 50)).filter(|it| it.intent().is_none())?;
        Some(Probe {
            steps: vec![tap, Action::Back.into()],
            occasion: list.page().key.text(self.name()),
            chance: CHANCE,
        })
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, _: &Case) -> String {
        format!("After {} is opened from a scrolled list, Back leads to the top of the list", quoted(name(mismatch)))
    }

    fn evidence(&self, mismatch: &Mismatch, _: &Case) -> Vec<Evidence> {
        let told = |row| Evidence {
            view: Target::of(&mismatch.expected, row),
            expected: "still in sight".into(),
            actual: "scrolled out of sight".into(),
        };
        mismatch.lead().and_then(|it| it.old).map(told).into_iter().collect()
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::Text { text: name(mismatch).into(), is_shown: true }
    }
}

fn name(mismatch: &Mismatch) -> &str {
    mismatch.lead().and_then(|it| it.row.as_deref()).unwrap_or_default()
}

fn whole_rows(list: &Layout) -> impl Iterator<Item = usize> {
    list.rows().filter(|&row| list.scroller(row).is_some() && !list.is_clipped(row))
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let opening = at.checked_sub(2).filter(|&step| run.moves[step..at] == [Move::Open, Move::Leave])?;
    let list = Some(run.layout(opening)).filter(|it| !it.is_dialog() && run.is_same_place(opening, at))?;
    let row = list.row(run.event(opening).receiver(list)?.view)?;
    let scroll = (run.opened_at(opening)..opening).find(|&step| run.event(step).action == DOWN)?;
    let names = |page: &Layout| Vec::from_iter(whole_rows(page).map(|row| page.row_name(row).to_owned()));
    let is_at_the_top = names(run.layout(at)) == names(run.layout(scroll)) && !names(run.layout(at)).is_empty();
    let is_lost = is_at_the_top && run.layout(at).row_named(list.row_name(row)).is_none();
    let changes = vec![Change::of_view(list, row, None)];
    (is_lost && run.stayed_open(scroll, at) && !run.leaves_the_app(opening..at))
        .then(|| Mismatch { changes, ..Mismatch::over(run, opening..at) })
}
