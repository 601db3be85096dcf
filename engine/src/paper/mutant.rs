//! A seed with a detour, as it ran.

use crate::oracles::Case;
use crate::ui::{Event, Trace};

#[derive(Clone, Copy)]
pub(crate) struct Mutant<'a> {
    pub trace: &'a Trace,
    /// How many of the seed's events come before the detour.
    pub pivot: usize,
    pub detour_len: usize,
}

impl<'a> Mutant<'a> {
    pub(crate) fn of(case: &Case<'a>) -> Option<Mutant<'a>> {
        case.detour().map(|detour| Mutant { trace: case.mutant.trace, pivot: detour.start, detour_len: detour.len() })
    }

    pub(crate) fn screen_of_seed(&self, screen: usize) -> usize {
        if screen <= self.pivot { screen } else { screen.saturating_sub(self.detour_len) }
    }

    /// The screen that stands for the seed's screen.
    pub(crate) fn screen_for(&self, screen: usize) -> usize {
        if screen <= self.pivot { screen } else { screen + self.detour_len }
    }

    pub(crate) fn detour(&self) -> impl Iterator<Item = &Event> {
        self.trace.events().skip(self.pivot).take(self.detour_len)
    }
}
