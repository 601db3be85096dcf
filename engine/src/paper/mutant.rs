//! A seed with a detour, as it ran.

use crate::{Event, Trace};

#[derive(Clone, Copy)]
pub(crate) struct Mutant<'a> {
    pub trace: &'a Trace,
    /// How many of the seed's events come before the detour.
    pub pivot: usize,
    pub detour_len: usize,
}

impl Mutant<'_> {
    /// The screen that stands for the seed's screen.
    pub(crate) fn screen_for(&self, screen: usize) -> usize {
        if screen <= self.pivot { screen } else { screen + self.detour_len }
    }

    pub(crate) fn detour(&self) -> impl Iterator<Item = &Event> {
        self.trace.events().skip(self.pivot).take(self.detour_len)
    }
}
