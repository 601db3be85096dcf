//! The method as published, kept as the baseline: mine a model, draw random seeds, and run every loop at every pivot.

mod containment;
mod detours;
mod explorer;
mod independence;
mod motif;
mod mutant;
mod seed;
mod witness;

pub(crate) use containment::{CONTAINMENT, Containment};
pub(crate) use detours::{Hop, events_of, search_detours};
pub(crate) use explorer::Explorer;
pub use seed::Seed;
