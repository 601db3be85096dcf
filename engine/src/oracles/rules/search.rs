//! Searching for an item's own name finds it.

use crate::analysis::{Change, Facts, Intent, Run};
use crate::finding::Expectation;
use crate::oracles::{Blame, Case, Mismatch, Moment, Oracle, Probe};
use crate::ui::{Action, Event, Rng, holds, quoted, tokens_in};

const WEIGHT: f64 = 6.0;

pub(super) struct Search;

impl Oracle for Search {
    fn name(&self) -> &'static str {
        "search"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn probe(&self, now: &Moment) -> Option<Probe> {
        let action = Action::Text(now.saved?.into());
        let field = now
            .layout
            .events()
            .into_iter()
            .find(|it| it.action.text().is_some() && it.intent() == Some(Intent::Search))?;
        Some(Probe { event: Event { action, ..field }, weight: WEIGHT })
    }

    fn follow_up(&self, chosen: &Event, _: &Moment, _: &mut Rng) -> Option<Vec<Event>> {
        is_a_search(chosen).then(|| vec![Action::Enter.into()])
    }

    fn title(&self, mismatch: &Mismatch, _: &Case) -> String {
        format!("Searching for {} does not find the item of that name", quoted(mismatch.token()))
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::Text { text: mismatch.token().into(), is_shown: true }
    }
}

fn is_a_search(event: &Event) -> bool {
    event.action.text().is_some() && event.intent() == Some(Intent::Search)
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let typing = at
        .checked_sub(2)
        .filter(|&step| is_a_search(run.event(step)) && run.event(step + 1).action == Action::Enter)?;
    let token = tokens_in(run.event(typing).action.text()?).next()?;
    // The search was begun on a list that has the item, and is therefore a search of that list.
    let is_begun_at = |&screen: &usize| (screen..typing).all(|step| run.event(step).intent() == Some(Intent::Search));
    let list =
        (0..=typing).rev().take_while(is_begun_at).find(|&screen| run.layout(screen).row_named(token).is_some())?;
    let before = run.layout(list);
    let row =
        before.row_named(token).filter(|&row| before.words(row).next().is_some_and(|first| holds(first, token)))?;
    let page = run.layout(at);
    let is_missing = !page.shows(token)
        && !page.can_scroll()
        && !run.leaves_the_app(typing..at)
        && run.trace.steps[at - 1].screen.outside.is_empty();
    is_missing.then(|| Mismatch { changes: vec![Change::of_view(before, row, None)], ..Mismatch::over(run, list..at) })
}
