//! What a device could not do for an app.
//!
//! Invariant: no oracle sees a screen from the first limit of its test on, nor how that test ended. From there the app
//! runs in a world that no phone is, so what it does is no evidence for it or against it.

use super::trace::{Outcome, Screen, Trace};
use std::borrow::Cow;

/// Something that an app has reached and the device cannot do, or has asked of the world outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Limit {
    /// The device's word, such as `native` or `host`.
    pub kind: String,
    pub what: String,
}

impl Limit {
    /// It is no request, but something that the app has said and no layout holds.
    pub fn is_a_toast(&self) -> bool {
        self.kind == "toast"
    }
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
