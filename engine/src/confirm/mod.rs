//! Takes a suspicion to a verdict: shrinks it, runs it again, and tries to refute it.

mod attempt;
mod conclusion;
mod confirmation;
mod guesses;
mod shrink;
mod trigger;

pub(crate) use attempt::{Attempt, Stage};
pub(crate) use confirmation::{Confirmation, Finish};
pub(crate) use shrink::{ShrinkStep, Shrinker, name};
