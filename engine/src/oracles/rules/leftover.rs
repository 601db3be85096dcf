//! Once an item is deleted, no other page goes on showing it.

use crate::analysis::{Change, Facts, Move, Run};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Control, ControlRun, Mismatch, Oracle, Ruling};
use crate::ui::{Layout, Target, quoted};

pub(super) struct Leftover;

impl Oracle for Leftover {
    fn name(&self) -> &'static str {
        "leftover"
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

    /// A bin or a history keeps it over a restart, and so does any page if only a part of the item was deleted.
    fn weigh(&self, mismatch: &Mismatch, case: &Case, controls: &[ControlRun]) -> Ruling {
        let token = mismatch.token();
        let is_gone = |ControlRun { run, .. }: &ControlRun| {
            let stored = mismatch.at() + 1..=run.len();
            let showed_it = |screen| {
                (0..mismatch.steps.start).any(|it| case.mutant.layout(it).shows(token) && run.is_same_place(it, screen))
            };
            stored.clone().any(showed_it) && !stored.into_iter().any(|screen| run.layout(screen).shows(token))
        };
        match controls.first().is_some_and(is_gone) {
            true => Ruling::Stands,
            false => Ruling::Refuted("it outlives a restart, so the app may keep it on purpose"),
        }
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        let page = match mismatch.actual.page().tab.as_str() {
            "" => mismatch
                .actual
                .title_view()
                .map_or("another page".into(), |it| format!("the page {}", quoted(mismatch.actual[it].words()))),
            tab => format!("the tab {}", quoted(tab)),
        };
        let step = case.mutant.event(mismatch.steps.start);
        format!("After {} is deleted ({step}), {page} still shows it", quoted(mismatch.token()))
    }

    fn evidence(&self, mismatch: &Mismatch, _: &Case) -> Vec<Evidence> {
        let told = |view| Evidence {
            view: Target::of(&mismatch.actual, view),
            expected: "gone".into(),
            actual: "still shown".into(),
        };
        mismatch.lead().and_then(|it| it.new).map(told).into_iter().collect()
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::Text { text: mismatch.token().into(), is_shown: false }
    }

    fn is_credible_at_first_sight(&self) -> bool {
        false
    }
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let step = (0..at).rfind(|&step| !run.only_looks(step) && run.moves[step] != Move::Nothing)?;
    let token = run.deleted_token(step + 1)?;
    let page = run.layout(at);
    let showing = |layout: &Layout| layout.showing(token).find(|&view| !layout.is_of_a_snackbar(view));
    let view = showing(page).filter(|_| !page.is_dialog() && run.deletion(at).is_none())?;
    // A page that shows it only now is a bin.
    let anchor = run.anchor(at).filter(|&anchor| anchor <= step)?;
    let is_as_it_was = run.layout(anchor).views().iter().any(|it| it.label() == page[view].label());
    let is_the_page_itself = at == step + 1 && run.stayed_open(step, at);
    let changes = vec![Change::of_view(page, view, Some(view))];
    (is_as_it_was && !is_the_page_itself).then(|| Mismatch {
        expected: page.clone(),
        changes,
        ..Mismatch::over(run, step..at)
    })
}
