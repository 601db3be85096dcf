//! Puts a violation into words, as a finding.

use super::content::{Change, Role, words};
use super::run::Run;
use super::violation::{Complaint, Violation};
use crate::event::{list, quoted};
use crate::{Event, Evidence, Exhibit, Finding, Flags, Layout, Mark, Target, Trace, same_page};
use std::ops::Range;

/// A page that is another altogether differs in every view; the first few say enough.
const MAX_EVIDENCE: usize = 6;

/// `beside` is the seed that the mutant is shown beside, and the mutant's steps that it lacks.
pub(super) fn exhibit(
    package: &str,
    violation: &Violation,
    run: &Run,
    beside: Option<(&Trace, Range<usize>)>,
) -> Exhibit {
    let Violation { oracle, complaint, at } = violation;
    let steps = &complaint.steps;
    let detour = match &beside {
        Some((_, detour)) => detour.clone(),
        None if oracle.is_about_a_detour => steps.clone(),
        None => *at..*at,
    };
    let events = |is_detour| {
        (0..*at).filter(|step| detour.contains(step) == is_detour).map(|step| run.event(step).clone()).collect()
    };
    let (seed, detour_events): (Vec<Event>, Vec<Event>) = (events(false), events(true));
    let first = if steps.start > detour.start {
        steps.start.saturating_sub(detour.len()).max(detour.start)
    } else {
        steps.start
    };
    let is_beside_a_seed = oracle.name == super::oracles::divergence::ORACLE.name;
    let old_mark = |view: usize| Mark {
        in_mutant: !is_beside_a_seed,
        screen: if is_beside_a_seed { seed.len() } else { steps.start },
        bounds: complaint.expected[view].bounds,
    };
    let new_mark = |view: usize| Mark { in_mutant: true, screen: *at, bounds: complaint.actual[view].bounds };
    let mut changes: Vec<&Change> = complaint.changes.iter().collect();
    changes.sort_by_key(|change| change.role as u8);
    changes.truncate(MAX_EVIDENCE);
    let olds = changes.iter().filter_map(|change| change.old).chain(complaint.spared);
    let blamed = steps
        .clone()
        .rev()
        .find(|&step| !run.only_looks(step))
        .filter(|_| oracle.name != "cancel")
        .unwrap_or(if oracle.family == "refresh" { steps.start } else { at - 1 });
    let after = beside.iter().map(|_| format!("After a detour ({}), ", list(&detour_events))).collect::<String>();
    let opening = oracle.blames.replace("{}", &run.event(blamed).to_string());
    let opening = if beside.is_some() { opening.replacen("The step", "the step", 1) } else { opening };
    let finding = Finding {
        title: format!("{after}{opening} {}", outcome(complaint, is_beside_a_seed, oracle.name == "undo")),
        oracle: oracle.name.into(),
        evidence: spared(complaint)
            .into_iter()
            .chain(changes.iter().map(|change| evidence(complaint, change)))
            .collect(),
        marks: olds.map(old_mark).chain(changes.iter().filter_map(|change| change.new).map(new_mark)).collect(),
        pivot: detour.start,
        span: (first, seed.len()),
        detour: detour_events,
        seed,
        ..Finding::named(package, violation.cause())
    };
    Exhibit { finding, seed: beside.map(|(seed, _)| seed.clone()), mutant: run.trace.clone() }
}

/// What a view shows, as far as the change is about it.
fn state(layout: &Layout, view: usize, change: &Change) -> String {
    let is = |flag| layout[view].is(flag);
    match words(layout, view) {
        _ if change.is_of_state && is(Flags::DISABLED) => "disabled".into(),
        _ if change.is_of_state && is(Flags::CHECKED) => "checked".into(),
        _ if change.is_of_state && is(Flags::SELECTED) => "selected".into(),
        _ if change.is_of_state && is(Flags::CHECKABLE) => "unchecked".into(),
        _ if change.is_of_state => "plain".into(),
        "" => "empty".into(),
        words => quoted(words),
    }
}

fn evidence(Complaint { expected, actual, .. }: &Complaint, change: &Change) -> Evidence {
    // Where a control's words have changed, the label inside it is what is wrong.
    let describe = |layout: &Layout, view: usize| {
        let label = layout.subtree(view).find(|&inner| change.is_rewording() && !layout[inner].words().is_empty());
        (Target::of(layout, label.unwrap_or(view)), state(layout, view, change))
    };
    let (old, new) = (change.old.map(|view| describe(expected, view)), change.new.map(|view| describe(actual, view)));
    let (view, expected, actual) = match (old, new) {
        (Some((old, was)), Some((new, is))) => (if same_page(expected, actual) { old } else { new }, was, is),
        (Some((old, _)), None) => (old, "present".into(), "missing".into()),
        (None, new) => (new.unwrap_or_default().0, "absent".into(), "present".into()),
    };
    Evidence { view, expected, actual }
}

fn spared(complaint: &Complaint) -> Option<Evidence> {
    let expected = match complaint.lead() {
        None => "an effect",
        Some(change) if change.is_removal() => "removed",
        Some(_) => "changed",
    };
    Some(Evidence {
        view: Target::of(complaint.expected, complaint.spared?),
        expected: expected.into(),
        actual: "unchanged".into(),
    })
}

/// The rest of the title.
fn outcome(complaint: &Complaint, is_beside_a_seed: bool, is_an_undo: bool) -> String {
    let Complaint { expected, actual, .. } = complaint;
    let Some(lead) = complaint.lead() else { return "does nothing".into() };
    let Evidence { view, expected: was, actual: is } = evidence(complaint, lead);
    let page = |layout: &Layout| match layout.page().tab.as_str() {
        "" if layout.title().is_empty() => "another page".into(),
        "" => format!("the page {}", quoted(layout.title())),
        tab => format!("the tab {}", quoted(tab)),
    };
    let is_a_copy = |new: usize| {
        expected.views().iter().any(|view| !view.words().is_empty() && Some(view.words()) == actual.words(new).next())
    };
    let of_row =
        lead.row.iter().filter(|row| !was.contains(*row)).map(|row| format!(" of {}", quoted(row))).collect::<String>();
    match (complaint.spared.map(|view| Target::of(expected, view)), lead.old, lead.new) {
        (Some(spared), _, None) => format!("removes {view} instead of {spared}"),
        (Some(spared), ..) => format!("changes {view} instead of {spared}"),
        (_, Some(_), Some(_))
            if lead.role == Role::Label
                && lead.row.is_none()
                && complaint.changes.len() == 1
                && !same_page(expected, actual) =>
        {
            format!("shows {is} instead of {was}")
        }
        _ if !same_page(expected, actual) && page(expected) != page(actual) => {
            format!("leads to {} instead of {}", page(actual), page(expected))
        }
        (_, _, None) if is_an_undo => format!("does not bring back {view}"),
        (_, _, None) if is_beside_a_seed => format!("leaves {view} missing"),
        (_, _, None) => format!("removes {view}"),
        (_, None, Some(new)) if lead.role == Role::Row && is_a_copy(new) => format!("shows {view} twice"),
        (_, None, _) if is_an_undo || is_beside_a_seed => format!("leaves {view} on screen"),
        (_, None, _) => format!("makes {view} appear"),
        _ if lead.is_of_state => format!("leaves {view} {is} instead of {was}"),
        _ if is_an_undo || is_beside_a_seed => {
            format!("leaves the {}{of_row} at {is} instead of {was}", view.widget_name())
        }
        _ => format!("changes the {}{of_row} from {was} to {is}", view.widget_name()),
    }
}
