//! What a device could not do for an app.
//!
//! Invariant: no oracle sees a screen from the first limit of its test on, nor how that test ended. From there the app
//! runs in a world that no phone is, so what it does is no evidence for it or against it.

use crate::{Outcome, Returned, Screen, Trace};
use std::borrow::Cow;

/// Something that an app has reached and the device cannot do, or has asked of the world outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Limit {
    /// The device's word, such as `native` or `host`. The engine gives it no meaning.
    pub kind: String,
    pub what: String,
}

impl Trace {
    /// The first screen that cannot be judged. A device that was lost may not have said why.
    pub fn limited_from(&self) -> Option<usize> {
        let is_lost = self.outcome == Outcome::Limited && self.last_screen().layout.views().is_empty();
        let lost_at = is_lost.then_some(self.steps.len());
        self.screens().position(|screen| !screen.limits.is_empty()).or(lost_at)
    }

    /// As much of it as may be judged. One that is cut short ends as `Limited`.
    pub(crate) fn judged(&self) -> Cow<'_, Trace> {
        let Some(screen) = self.limited_from() else { return Cow::Borrowed(self) };
        let start = if screen == 0 { Screen::default() } else { self.start.clone() };
        Cow::Owned(Trace { start, steps: self.steps[..screen.saturating_sub(1)].to_vec(), outcome: Outcome::Limited })
    }
}

pub(crate) fn judged_traces(traces: &[Trace]) -> Vec<Trace> {
    traces.iter().map(|trace| trace.judged().into_owned()).collect()
}

/// Most batches meet no limit, and are not copied.
pub(crate) fn judged_tests(returned: &[Returned]) -> Cow<'_, [Returned]> {
    if returned.iter().flat_map(|it| it.traces.iter().chain(&it.earlier)).all(|it| it.limited_from().is_none()) {
        return Cow::Borrowed(returned);
    }
    let judged = |it: &Returned| Returned {
        test: it.test.clone(),
        traces: judged_traces(&it.traces),
        earlier: judged_traces(&it.earlier),
        coverage: Default::default(),
        ..*it
    };
    returned.iter().map(judged).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sketch::trace;
    use crate::{Crash, Finding, Key, Lesson, Next, Plan, Purpose, Seed, Settings, Status, Strategy, Supply};
    use crate::{Test, Verdict, Work};

    const LIST: &str = "bar(title:Notes) RecyclerView(!row(name:Milk !pic) !row(name:Tea !pic))";

    /// A tap on Milk's picture removes Tea's.
    fn wrong_row() -> Trace {
        trace(LIST, &[("pic", &LIST.replace("Tea !pic", "Tea"))])
    }

    fn crash() -> Trace {
        let crash = Crash { is_anr: false, cause: "java.lang.UnsatisfiedLinkError".into(), stack: Vec::new() };
        Trace { outcome: Outcome::Crashed(crash), ..trace(LIST, &[("Milk", "bar(title:Item) name:Milk")]) }
    }

    fn limited(mut trace: Trace, screen: usize) -> Trace {
        let screen = if screen == 0 { &mut trace.start } else { &mut trace.steps[screen - 1].screen };
        screen.limits.push(Limit { kind: "native".into(), what: "libx.so".into() });
        trace
    }

    fn plan(strategy: Strategy) -> Plan {
        Plan::fresh("app".into(), Settings { strategy, ..Settings::default() })
    }

    fn next(plan: &mut Plan) -> Test {
        let (events_left, events_in_all, events_per_device) = (10_000, 10_000, 10_000);
        match plan.next(&Supply {
            devices: 1,
            is_wanted: true,
            spent: 0.0,
            events_left,
            events_in_all,
            events_per_device,
        }) {
            Next::Run(test) => test,
            other => panic!("{other:?}"),
        }
    }

    fn absorb(plan: &mut Plan, test: Test, traces: Vec<Trace>) -> Lesson {
        let (earlier, took, coverage) = Default::default();
        plan.absorb(&[Returned { task: 1, test, traces, earlier, device: Key(0), took, coverage }]).remove(0)
    }

    fn walk(plan: &mut Plan, trace: Trace) -> Lesson {
        let test = next(plan);
        absorb(plan, test, vec![trace])
    }

    /// What comes of confirming the wrong row with these two runs.
    fn confirm(traces: [Trace; 2]) -> Lesson {
        let mut plan = plan(Strategy::Default);
        walk(&mut plan, wrong_row());
        let test = next(&mut plan);
        assert!(matches!(test.purpose, Purpose::Inquiry { is_final: true, .. }));
        absorb(&mut plan, test, traces.into())
    }

    fn confirmed() -> Finding {
        confirm([wrong_row(), wrong_row()]).exhibits.remove(0).finding
    }

    #[test]
    fn only_what_comes_before_a_limit_is_judged() {
        let findings = |trace| walk(&mut plan(Strategy::Default), trace).exhibits.len();
        let mut longer = wrong_row();
        longer.steps.extend(crash().steps);
        assert_eq!([findings(wrong_row()), findings(limited(longer, 2))], [1, 1]);
        assert_eq!([findings(limited(wrong_row(), 0)), findings(limited(wrong_row(), 1))], [0, 0]);
    }

    #[test]
    fn a_step_on_which_the_device_was_lost_has_not_been_run() {
        let mut trace = Trace { outcome: Outcome::Limited, ..wrong_row() };
        trace.steps[0].screen = Screen::default();
        assert_eq!(walk(&mut plan(Strategy::Default), trace).mutants_run, 0);
    }

    #[test]
    fn a_request_of_the_outside_is_no_limit() {
        let mut trace = wrong_row();
        trace.start.outside.push(Limit::default());
        assert_eq!(walk(&mut plan(Strategy::Default), trace).exhibits.len(), 1);
    }

    #[test]
    fn neither_strategy_reports_a_crash_after_a_limit_and_both_still_learn() {
        for strategy in [Strategy::Default, Strategy::Paper] {
            assert_eq!(walk(&mut plan(strategy), crash()).exhibits.len(), 1);
            let mut plan = plan(strategy);
            let lesson = walk(&mut plan, limited(crash(), 0));
            assert_eq!((lesson.exhibits.len(), lesson.mutants_run, plan.states()), (0, 0, 2));
            assert!(lesson.knowledge_grew && *plan.weights() != Default::default());
        }
    }

    #[test]
    fn the_papers_mutant_is_neither_judged_nor_counted_past_a_limit() {
        let diary = |pictures| format!("bar(title:Diary !camera) RecyclerView({pictures})");
        let seed = trace(&diary("!pic:A !pic:B"), &[("A", &diary("!pic:B"))]);
        let mutant = trace(&diary("!pic:A !pic:B"), &[("camera", &diary("!pic:A !pic:B")), ("A", &diary("!pic:A"))]);
        let judge = |again: Trace, mutant: Trace| {
            let settings = Settings { strategy: Strategy::Paper, ..Settings::default() };
            let (model, weights, coverage, progress) = Default::default();
            let seeds = vec![Seed::new(&seed, &again)];
            let mut plan = Plan::new("app".into(), settings, model, weights, seeds, coverage, progress);
            let purpose = Purpose::Mutant { seed: 0, pivot: 0, detour_len: 1 };
            let work = Work::Play(vec![mutant.events().cloned().collect()]);
            let lesson = absorb(&mut plan, Test { purpose, work, avoid: None }, vec![mutant]);
            (lesson.exhibits.len(), lesson.mutants_run)
        };
        assert_eq!(judge(seed.clone(), mutant.clone()), (1, 1));
        assert_eq!(judge(seed.clone(), limited(mutant.clone(), 2)), (0, 0));
        assert_eq!(judge(limited(seed.clone(), 1), mutant).0, 0);
    }

    #[test]
    fn a_limit_neither_confirms_nor_refutes() {
        assert_eq!(confirmed().status, Status::Confirmed);
        let mut longer = wrong_row();
        longer.steps.extend(crash().steps);
        for second in [limited(wrong_row(), 1), limited(longer, 2)] {
            let lesson = confirm([wrong_row(), second]);
            assert!(lesson.exhibits.is_empty() && lesson.doubts[0].1.contains("could not be played"));
        }
    }

    #[test]
    fn a_limited_replay_is_unplayable() {
        let mended = || trace(LIST, &[("pic", &LIST.replace("Milk !pic", "Milk"))]);
        let verdicts = [wrong_row(), mended(), limited(wrong_row(), 1), limited(mended(), 1)];
        let expected = [Verdict::Shows, Verdict::Gone, Verdict::Unplayable, Verdict::Unplayable];
        assert_eq!(verdicts.map(|trace| confirmed().verdict(&[trace])), expected);
    }
}
