//! Chooses an exploration's events, by its strategy.

use crate::explore::Walker;
use crate::paper::Explorer;
use crate::task::{Exploration, Strategy};
use crate::ui::{Event, Layout};
use std::sync::Arc;

impl Exploration {
    /// Gives the next event for the layout that the last one led to, until there have been enough.
    pub fn chooser(&self) -> impl FnMut(&Arc<Layout>) -> Option<Event> + Send + '_ {
        let mut explorer = None;
        let mut walker = None;
        let mut budget = 0..self.events;
        move |layout| {
            budget.next().map(|_| match self.strategy {
                Strategy::Default => walker.get_or_insert_with(|| Walker::new(self)).choose(layout),
                Strategy::Paper => explorer.get_or_insert_with(|| Explorer::new(self)).choose(layout),
            })
        }
    }
}
