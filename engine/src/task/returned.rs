//! What comes back from a worker.

use super::test::{Test, Work};
use crate::formats::Coverage;
use crate::ui::{Key, Trace, judged_traces};
use std::borrow::Cow;
use std::time::Duration;

/// A test that is back. Each comes back once; one that no device could finish has no traces.
#[derive(Clone)]
pub struct Returned {
    pub task: i64,
    pub test: Test,
    pub traces: Vec<Trace>,
    /// The traces of the task that its purpose refers to.
    pub earlier: Vec<Trace>,
    pub device: Key,
    pub took: Duration,
    /// What its device had not sent before.
    pub coverage: Coverage,
}

impl Returned {
    /// The trace that teaches the model. A script only goes where another test has been.
    pub(crate) fn explored(&self) -> Option<&Trace> {
        self.traces.first().filter(|_| !matches!(self.test.work, Work::Play(_)))
    }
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
