//! Takes a suspicion to a verdict: shrinks it, runs it again, and tries to refute it.

mod conclusion;
mod confirmation;
mod guesses;
mod shrink;
mod trigger;

pub(crate) use confirmation::{Confirmation, Finish, Stage};
pub(crate) use shrink::{ShrinkStep, Shrinker};
