//! A page that is come back to has its own title, and not that of the page that was left.

use crate::analysis::{Change, Facts, Run, has_same_skeleton};
use crate::oracles::{Blame, Case, Mismatch, Oracle, outcome};

pub(super) struct StuckTitle;

impl Oracle for StuckTitle {
    fn name(&self) -> &'static str {
        "stuck-title"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        format!("Going back ({}) {}", mismatch.last_act(case.mutant), outcome(mismatch))
    }

    fn family(&self) -> &'static str {
        "title"
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let left = run.layout(at - 1);
    let page = run.layout(at);
    if has_same_skeleton(left, page)
        || page.page().drawer_is_open
        || page.title().is_empty()
        || page.title() != left.title()
        || !run.event(at - 1).is_back(left)
    {
        return None;
    }
    let anchor = (0..at).rev().find(|&screen| has_same_skeleton(run.layout(screen), page))?;
    let is_the_title =
        |change: &Change| change.is_rewording() && change.new.is_some_and(|view| page[view].words() == page.title());
    let has_typed = (anchor..at).any(|step| run.event(step).action.text().is_some());
    Mismatch::of_changes(run, anchor..at, facts, is_the_title).filter(|_| !has_typed)
}
