//! The graph of states and events, and how much each event is worth trying.

mod graph;
mod weights;

pub(crate) use graph::Transition;
pub use graph::{Model, State};
pub use weights::{Weight, Weights};
