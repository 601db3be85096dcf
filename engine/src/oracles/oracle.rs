//! A rule that accuses the app: what to probe, how to judge, and which control runs would refute it.

use super::case::{Case, Mismatch};
use super::control::{Control, ControlRun, Ruling, counter_control, rule_out_a_counter};
use super::evidence::view_pairs;
use super::wording::describe;
use crate::analysis::{Move, Stack};
use crate::finding::{Evidence, Expectation, Finding};
use crate::ui::{Event, Layout, Rng};

pub(crate) trait Oracle: Sync {
    /// As reports and the setting `without` name it.
    fn name(&self) -> &'static str;

    fn blames(&self) -> Blame;

    /// An event for a walk to weigh against those that the screen offers.
    fn probe(&self, _now: &Moment) -> Option<Probe> {
        None
    }

    /// The events that a walk should play right after the one that it has chosen.
    fn follow_up(&self, _chosen: &Event, _now: &Moment, _rng: &mut Rng) -> Option<Vec<Event>> {
        None
    }

    /// At most one mismatch for a screen, in the order of the screens.
    fn judge(&self, case: &Case) -> Vec<Mismatch>;

    /// The tests that could show the app innocent. They run once the test is shrunk.
    fn controls(&self, mismatch: &Mismatch, case: &Case) -> Vec<Control> {
        counter_control(self.blames(), mismatch, case).into_iter().collect()
    }

    /// What the runs of those controls say. They come in the same order.
    fn weigh(&self, mismatch: &Mismatch, case: &Case, controls: &[ControlRun]) -> Ruling {
        rule_out_a_counter(mismatch, case, controls)
    }

    /// The finding's one sentence.
    fn title(&self, mismatch: &Mismatch, case: &Case) -> String;

    /// Oracles of one family see one bug from several sides, so their findings share ids.
    fn family(&self) -> &'static str {
        self.name()
    }

    /// Whether a report shows its findings before they are confirmed.
    fn is_credible_at_first_sight(&self) -> bool {
        true
    }

    /// The views that are wrong.
    fn evidence(&self, mismatch: &Mismatch, _case: &Case) -> Vec<Evidence> {
        mismatch.evidence()
    }

    fn finding(&self, mismatch: &Mismatch, case: &Case, package: &str) -> Finding {
        describe(self, mismatch, case, package)
    }

    /// What an exported test of the finding asserts.
    fn expectation(&self, mismatch: &Mismatch, case: &Case) -> Expectation {
        let views = view_pairs(&mismatch.changes);
        match case.seed {
            Some(_) => Expectation::AsSeed(views),
            None => Expectation::AsScreen(mismatch.steps.start, views),
        }
    }
}

/// What a mismatch's steps are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Blame {
    /// A detour that should have changed nothing.
    Detour,
    /// An act that had the wrong outcome.
    Act,
    /// Steps that go otherwise in the seed, which lacks an earlier detour. Only these oracles are given the seed.
    ActAfterDetour,
}

/// Where a walk stands as it chooses its next event.
pub(crate) struct Moment<'a> {
    pub layout: &'a Layout,
    pub stack: &'a Stack,
    pub last_event: Option<&'a Event>,
    pub last_move: Option<Move>,
    /// A token of what was saved last.
    pub saved: Option<&'static str>,
}

pub(crate) struct Probe {
    pub event: Event,
    /// How readily it is chosen, where an ordinary tap has 1.
    pub weight: f64,
}

impl Moment<'_> {
    /// Whether the last step may have left something to lose.
    pub(super) fn follows_a_change(&self) -> bool {
        matches!(self.last_move, Some(Move::Edit | Move::Commit | Move::Leave | Move::Switch | Move::Scroll))
    }
}
