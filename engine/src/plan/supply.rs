//! What a plan is told of the budget, and what it answers.

use crate::task::{Parameters, Test};

/// What the budget and the fleet allow.
#[derive(Clone, Copy, Debug)]
pub struct Supply {
    /// At least 1.
    pub devices: u32,
    /// Whether the devices need more tests. An urgent one is given even if not.
    pub is_wanted: bool,
    /// The share of the budget that is spent, or promised to tests that are out.
    pub spent: f64,
    /// No test may have more events than this.
    pub events_left: u64,
    /// How many events the whole budget is likely to buy, and how many on one device.
    pub events_in_all: u64,
    pub events_per_device: u64,
}

#[derive(Debug)]
pub enum Next {
    Run(Test),
    /// What comes next depends on tests that are still out.
    Wait,
    /// Nothing is left to try, or nothing that the budget can pay for.
    Done,
}

impl Supply {
    pub(crate) fn events_to_come(&self) -> u64 {
        (self.events_in_all.min(self.events_per_device) as f64 * (1.0 - self.spent)) as u64
    }

    /// A seed runs twice and then in each mutant, so a small budget needs short ones.
    pub(crate) fn seed_events(&self, limits: &Parameters) -> u64 {
        (self.events_in_all.min(self.events_per_device) / 10).max(2).min(limits.seed_events.into())
    }
}
