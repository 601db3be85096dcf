//! Chooses the events of the default strategy's walks.

mod history;
mod leaning;
mod prefixes;
mod walker;

pub(crate) use history::{count_pairs, pairs_of};
pub(crate) use prefixes::Prefixes;
pub(crate) use walker::Walker;
