//! The ways in which an app can contradict itself. Each oracle looks at one screen of a run, and back from there.

mod cancel;
mod collateral;
mod dead_control;
pub(super) mod divergence;
mod reopen;
mod resave;
mod restart;
mod restore;
mod resume;
mod rotate;
mod stuck_title;
mod toggle;
mod undo;
mod wrong_page;
mod wrong_row;

use super::content::{Change, Role};
use super::lore::Lore;
use super::run::Run;
use super::violation::{Complaint, Violation};
use crate::Layout;
use std::ops::Range;

pub(in crate::probing) struct Oracle {
    pub name: &'static str,
    /// Oracles of one family see one bug from several sides, so their findings share ids.
    pub family: &'static str,
    /// Whether its steps are a detour that should have changed nothing.
    pub is_about_a_detour: bool,
    /// Begins the finding's title. `{}` stands for the step that is to blame.
    pub blames: &'static str,
    pub judge: for<'a> fn(&Run<'a>, usize, &Lore) -> Option<Complaint<'a>>,
}

static ORACLES: [&Oracle; 14] = [
    &rotate::ORACLE,
    &resume::ORACLE,
    &restart::ORACLE,
    &reopen::ORACLE,
    &undo::ORACLE,
    &cancel::ORACLE,
    &resave::ORACLE,
    &restore::ORACLE,
    &wrong_row::ORACLE,
    &wrong_page::ORACLE,
    &collateral::ORACLE,
    &toggle::ORACLE,
    &stuck_title::ORACLE,
    &dead_control::ORACLE,
];

pub(super) use dead_control::ORACLE as DEAD_CONTROL;
pub(super) use wrong_page::ORACLE as WRONG_PAGE;

/// What shapes every campaign, whether or not it objects to anything.
pub const FILTERS: [&str; 4] = ["divergence", "restless", "controls", "merging"];

/// The oracles and filters that a campaign can do without.
pub fn names() -> impl Iterator<Item = &'static str> {
    ORACLES.iter().map(|oracle| oracle.name).chain(FILTERS)
}

/// The first objection to each screen, in order.
pub(super) fn inspect<'a>(run: &Run<'a>, lore: &Lore, without: &[String]) -> Vec<Violation<'a>> {
    let judge = |at: usize| {
        let mut oracles = ORACLES.iter().filter(|oracle| !without.iter().any(|name| name == oracle.name));
        oracles.find_map(|oracle| Some(Violation { oracle, complaint: (oracle.judge)(run, at, lore)?, at }))
    };
    (1..=run.len()).filter(|&at| run.is_clear(at)).filter_map(judge).collect()
}

/// Complains of those changes over `steps` that `counts` lets through, if there are any.
fn changed<'a>(
    run: &Run<'a>,
    steps: Range<usize>,
    lore: &Lore,
    counts: impl Fn(&Change) -> bool,
) -> Option<Complaint<'a>> {
    let (expected, actual) = (run.layout(steps.start), run.layout(steps.end));
    let changes: Vec<Change> = lore.changes(expected, actual).into_iter().filter(counts).collect();
    (run.is_clear(steps.start) && !changes.is_empty()).then_some(Complaint {
        steps,
        expected,
        actual,
        changes,
        spared: None,
    })
}

/// Hints and messages come and go as they please. One that appears a second time does not, nor does a whole panel.
fn is_a_passing_message(change: &Change, before: &Layout, layout: &Layout) -> bool {
    let is_gone = |box_: usize| {
        !before[box_].resource_id.is_empty() && layout.views().iter().all(|it| it.widget() != before[box_].widget())
    };
    let took_its_box = change
        .old
        .and_then(|old| before.lineage(old).skip(1).find(|&outer| !before[outer].resource_id.is_empty()))
        .is_some_and(is_gone);
    let is_a_copy = |new: usize| layout.views().iter().filter(|view| view.label() == layout[new].label()).count() > 1;
    change.is_of_a_plain_label() && !change.is_rewording() && !change.new.is_some_and(is_a_copy) && !took_its_box
}

/// Rows, ticks and what is in rows: what a person would call their data.
fn is_data(change: &Change) -> bool {
    change.row.is_some() || (change.role == Role::Toggle && change.is_of_state)
}

/// A toggle beside a list chooses what the list shows, and need not be remembered.
fn is_a_filter(change: &Change, run: &Run, at: usize) -> bool {
    let has_rows = |screen: usize| super::content::rows(run.layout(screen)).next().is_some();
    change.role == Role::Toggle && change.row.is_none() && (has_rows(at) || run.visits(at).any(has_rows))
}

/// A menu rightly closes when its activity is stopped or made again.
fn is_a_menu(run: &Run, screen: usize) -> bool {
    let layout = run.layout(screen);
    layout.page().is_dialog && layout.title().is_empty() && crate::motif::dialog_buttons(layout).is_none()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sketch::trace;
    use crate::{Action, Trace};

    const LIST: &str = "bar(title:Notes) total:2 RecyclerView(!row(name:Milk !pic) !row(name:Tea !pic))";

    fn objections(trace: &Trace) -> Vec<&'static str> {
        let (run, mut lore) = (Run::of(trace), Lore::default());
        lore.learn(&run);
        inspect(&run, &lore, &[]).iter().map(|violation| violation.oracle.name).collect()
    }

    /// What is objected to when these actions lead from the list to `after`.
    fn after(actions: &[Action], after: &str) -> Vec<&'static str> {
        let mut trace = trace(LIST, &[("Milk", LIST), ("Milk", after)][2 - actions.len()..]);
        trace.steps.iter_mut().zip(actions).for_each(|(step, action)| step.event = action.clone().into());
        objections(&trace)
    }

    #[test]
    fn a_probe_may_sort_rows_and_drop_hints_but_not_lose_a_row_or_change_a_total() {
        let probes = [
            (&[Action::Rotate, Action::Rotate][..], "rotate"),
            (&[Action::HomeAndResume], "resume"),
            (&[Action::Restart], "restart"),
        ];
        for (probe, oracle) in probes {
            let sorted = "bar(title:Notes) total:2 hint:Hi RecyclerView(!row(name:Tea !pic) !row(name:Milk !pic))";
            assert_eq!(after(probe, sorted), [""; 0]);
            assert_eq!(after(probe, &LIST.replace(" !row(name:Tea !pic)", "")), [oracle]);
            assert_eq!(after(probe, &LIST.replace("total:2", "total:3")), [oracle]);
        }
    }

    #[test]
    fn rows_of_one_name_may_change_places() {
        let resumed = |rows: &str| {
            let list = |rows: &str| format!("bar(title:Notes) !add:Add RecyclerView({rows})");
            let mut trace = trace(&list("!row(name:Tea !On) !row(name:Tea !Off)"), &[("Add", &list(rows))]);
            trace.steps[0].event = Action::HomeAndResume.into();
            objections(&trace)
        };
        assert_eq!(resumed("!row(name:Tea !Off) !row(name:Tea !On)"), [""; 0]);
        assert_eq!(resumed("!row(name:Tea !Off) !row(name:Tea !Off)"), ["resume"]);
    }

    #[test]
    fn a_look_at_another_page_must_not_lose_a_row() {
        let list = format!("{LIST} !about:About");
        let back_on = |end: &str| {
            let mut trace = trace(&list, &[("About", "bar(title:Help) !close:Close"), ("Close", end)]);
            trace.steps[1].event = Action::Back.into();
            objections(&trace)
        };
        assert_eq!((back_on(&list), back_on(&list.replace(" !row(name:Tea !pic)", ""))), (vec![], vec!["reopen"]));
    }

    #[test]
    fn on_and_off_again_must_leave_the_rest_alone() {
        let page = |state: &str, total: u32| format!("bar(title:Cart) total:{total} !{state}:Wrap");
        let toggled =
            |total| objections(&trace(&page("Off", 2), &[("Wrap", &page("On", 3)), ("Wrap", &page("Off", total))]));
        assert_eq!((toggled(2), toggled(3)), (vec![], vec!["toggle"]));
    }

    #[test]
    fn an_act_must_land_on_its_own_row() {
        let without_picture = |name: &str| LIST.replace(&format!("{name} !pic"), name);
        assert_eq!(objections(&trace(LIST, &[("pic", &without_picture("Milk"))])), [""; 0]);
        assert_eq!(objections(&trace(LIST, &[("pic", &without_picture("Tea"))])), ["wrong-row"]);
    }

    #[test]
    fn a_row_must_open_its_own_page() {
        assert_eq!(objections(&trace(LIST, &[("Milk", "bar(title:Item) name:Milk")])), [""; 0]);
        assert_eq!(objections(&trace(LIST, &[("Milk", "bar(title:Item) name:Tea")])), ["wrong-page"]);
    }

    #[test]
    fn an_undo_must_bring_the_row_back() {
        let deleted = LIST.replace("!row(name:Milk !pic) ", "");
        let undone = |end: &str| {
            objections(&trace(LIST, &[("Milk", &format!("{deleted} !snackbar_action:Undo")), ("Undo", end)]))
        };
        assert_eq!((undone(LIST), undone(&deleted)), (vec![], vec!["undo"]));
    }

    #[test]
    fn an_undo_need_not_bring_back_a_draft_on_another_page() {
        let list = format!("{LIST} !add:Add");
        let deleted = format!("{} !snackbar_action:Undo", list.replace("!row(name:Milk !pic) ", ""));
        let undone = |view: &str| {
            let form = |text: &str| format!("bar(title:New) !close:Close {view}:{text}");
            let steps = [
                ("Add", &form("a")),
                ("Close", &list),
                ("Milk", &deleted),
                ("Add", &form("b")),
                ("Close", &deleted),
                ("Undo", &list),
                ("Add", &form("b")),
            ];
            let mut trace = trace(&list, &steps.map(|(tap, after)| (tap, after.as_str())));
            [1, 4].into_iter().for_each(|step| trace.steps[step].event = Action::Back.into());
            objections(&trace).contains(&"undo")
        };
        assert_eq!((undone("EditText"), undone("count")), (false, true));
    }
}
