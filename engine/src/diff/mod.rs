//! The tree edit distance between two layouts, and its effects.

mod effect;
mod ted;

pub use effect::{Effect, effects, effects_with_state};
pub use ted::{Forest, TooDifferent};
