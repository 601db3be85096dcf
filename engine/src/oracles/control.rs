//! Runs that could show the app innocent.

use super::case::{Case, Mismatch};
use super::oracle::Blame;
use crate::analysis::{Change, Run, same_page};
use crate::ui::{Action, Event, Layout, Outcome, masked};
use std::iter::once;
use std::ops::Range;

/// A test with many steps could be shortened in too many ways to try them all.
const MAX_SHORTER_TESTS: usize = 8;

/// The shrunk test with some of its steps replaced.
#[derive(Clone, Debug)]
pub(crate) struct Control {
    pub without: Range<usize>,
    pub instead: Vec<Event>,
}

pub(crate) struct ControlRun<'a> {
    pub control: &'a Control,
    pub run: &'a Run<'a>,
}

pub(crate) enum Ruling {
    Stands,
    /// The control with this index shows the right behaviour, and becomes the finding's seed.
    StandsBeside(usize),
    /// With the reason, as the report gives it.
    Refuted(&'static str),
}

impl Control {
    /// After the test's last step, these events too.
    pub(crate) fn going_on(steps: usize, events: impl IntoIterator<Item = Event>) -> Control {
        Control::replacing(steps..steps, events)
    }

    pub(crate) fn replacing(steps: Range<usize>, events: impl IntoIterator<Item = Event>) -> Control {
        Control { without: steps, instead: events.into_iter().collect() }
    }

    /// After the test, a restart and the way back to its last screen: what the app has really stored.
    pub(crate) fn restarting(run: &Run, screen: usize) -> Control {
        let way = run.way_to(screen).into_iter().map(|step| run.event(step).clone());
        Control::going_on(screen, [Action::Restart.into()].into_iter().chain(way))
    }

    /// The test without a run of steps before its last: short runs first, and late ones before early.
    pub(crate) fn shorter_tests(steps: usize) -> Vec<Control> {
        let last = steps.saturating_sub(1);
        let cuts = (1..=last).flat_map(|length| (0..=last - length).rev().map(move |start| start..start + length));
        cuts.take(MAX_SHORTER_TESTS).map(|without| Control { without, instead: Vec::new() }).collect()
    }

    pub(crate) fn script(&self, test: &[Event]) -> Vec<Event> {
        let before = test.iter().take(self.without.start);
        before.chain(&self.instead).chain(test.iter().skip(self.without.end)).cloned().collect()
    }
}

impl ControlRun<'_> {
    /// Its last layout, if it was played to its end and that is on the page of this one.
    pub(super) fn ending_on(&self, page: &Layout) -> Option<&Layout> {
        let last = self.run.layout(self.run.len());
        (self.run.trace.outcome == Outcome::Finished && same_page(last, page)).then_some(last)
    }
}

/// Takes a detour that has changed some words once more: a counter moves again, and a stale label does not.
pub(super) fn counter_control(blame: Blame, mismatch: &Mismatch, case: &Case) -> Option<Control> {
    let may_be_a_counter = blame == Blame::Detour && mismatch.changes.iter().any(Change::is_rewording);
    let detour = mismatch.steps.clone().map(|step| case.mutant.event(step).clone());
    may_be_a_counter.then(|| Control::going_on(mismatch.at(), detour))
}

pub(super) fn rule_out_a_counter(mismatch: &Mismatch, case: &Case, controls: &[ControlRun]) -> Ruling {
    let moves_again = |ControlRun { run, .. }: &ControlRun| {
        let later = case.facts.changes(&mismatch.actual, run.layout(run.len()));
        let changes_again =
            |change: &Change| change.is_rewording() && later.iter().any(|it| it.old == change.new && it.is_rewording());
        // A clock's minutes move less often than its seconds.
        let is_a_figure = |change: &Change| {
            change.is_rewording()
                && change.views(&mismatch.expected, &mismatch.actual).all(|it| masked(it.words()).contains('#'))
        };
        let is_running = mismatch.changes.iter().all(is_a_figure) && later.iter().any(Change::is_rewording);
        run.len() > mismatch.at() && (is_running || mismatch.changes.iter().all(changes_again))
    };
    match controls.first().is_some_and(moves_again) {
        true => Ruling::Refuted("it changes each time those steps are taken, like a counter"),
        false => Ruling::Stands,
    }
}

/// The seed, begun a little later, and then in a later process, for an app that throws its dice as it starts. What is
/// drawn by chance differs then too, and no detour is to blame.
pub(super) fn delayed_seeds(mismatch: &Mismatch, case: &Case) -> Vec<Control> {
    let shared = || (0..mismatch.at()).filter(|&step| case.detours.get(step) != Some(&true));
    let after = |delay: Action| once(delay.into()).chain(shared().map(|it| case.mutant.event(it).clone()));
    [Action::HomeAndResume, Action::Restart].map(|delay| Control::replacing(0..mismatch.at(), after(delay))).into()
}

pub(super) fn rule_out_chance(mismatch: &Mismatch, case: &Case, controls: &[ControlRun]) -> Ruling {
    let differs = |ControlRun { run, .. }: &ControlRun| {
        let last = run.layout(run.len());
        let changes = case.facts.changes(&mismatch.expected, last);
        let is_the_same_fault =
            |it: &Change| mismatch.changes.iter().any(|own| own.old == it.old && own.role == it.role);
        run.trace.outcome == Outcome::Finished && changes.iter().any(is_the_same_fault)
    };
    if controls.iter().any(differs) { Ruling::Refuted("it differs without the detour too") } else { Ruling::Stands }
}
