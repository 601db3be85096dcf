//! The JSON that Postgres holds, in types of its own, so that no change to the engine's types changes it.
//!
//! Invariant: a name or a shape here is never changed once it is released. Add a field with a default, or a variant; if an
//! earlier release would then misread the form, raise its version.

mod confirmation;
mod event;
mod form;
mod model;
mod paper;
mod progress;
mod purpose;
mod recheck;

pub use form::{Stored, Unreadable};
