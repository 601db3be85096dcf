//! A test whose events are chosen one at a time, beside the device.

use crate::paper::Explorer;
use crate::probing::Walker;
use crate::{Event, Layout, Parameters, Strategy, Weights};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct Exploration {
    pub strategy: Strategy,
    pub events: u32,
    pub random_seed: u64,
    pub weights: Arc<Weights>,
    pub parameters: Parameters,
    /// Play it a second time, to learn which views change by themselves.
    pub twice: bool,
    /// Events to follow, with a detour, before it goes its own way.
    pub trail: Vec<Event>,
}

impl Exploration {
    /// Gives the next event for the layout that the last one led to, until there have been enough.
    pub fn chooser(&self) -> impl FnMut(&Arc<Layout>) -> Option<Event> + Send + '_ {
        let (mut explorer, mut walker, mut budget) = (None, None, 0..self.events);
        move |layout| {
            budget.next().map(|_| match self.strategy {
                Strategy::Default => walker.get_or_insert_with(|| Walker::new(self)).choose(layout),
                Strategy::Paper => explorer.get_or_insert_with(|| Explorer::new(self)).choose(layout),
            })
        }
    }
}
