//! A row that goes away and comes back unedited comes back whole.

use crate::analysis::{Facts, Move, Role, Run};
use crate::oracles::{Blame, Case, Mismatch, Oracle, outcome};

pub(super) struct Restore;

impl Oracle for Restore {
    fn name(&self) -> &'static str {
        "restore"
    }

    fn blames(&self) -> Blame {
        Blame::Detour
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        format!("Taking an item away and bringing it back ({}) {}", mismatch.last_act(case.mutant), outcome(mismatch))
    }
}

fn judge_screen(run: &Run, at: usize, facts: &Facts) -> Option<Mismatch> {
    let has = |screen: usize, name: &str| run.layout(screen).row_named(name).is_some();
    // It takes a visit with the row and one without.
    let absence = run.anchor(at).filter(|_| run.visits(at).nth(1).is_some())?;
    let returned = facts
        .changes(run.layout(absence), run.layout(at))
        .into_iter()
        .filter(|it| it.role == Role::Row && it.old.is_none());
    returned.filter_map(|change| change.row).find_map(|name| {
        let anchor = run.visits(at).find(|&visit| has(visit, &name))?;
        // One act took it away, and nothing was typed or set that might have edited it.
        let gone = run.visits(at).take_while(|&visit| visit > anchor).last()?;
        let acts = (anchor..gone).filter(|&step| !run.only_looks(step) && run.moves[step] != Move::Nothing);
        // A new row of the same name is another item.
        let is_brought_back = run.touches(gone..at, &name);
        let is_unedited = is_brought_back
            && acts.count() == 1
            && !(anchor..at).any(|step| run.enters_data(step) || run.moves[step] == Move::Restart);
        Mismatch::of_changes(run, anchor..at, facts, |change| change.row.as_ref() == Some(&name) && change.is_removal())
            .filter(|_| is_unedited)
    })
}
