//! Chooses the events of the default strategy's walks.

mod deeds;
mod errands;
mod forms;
mod history;
mod inputs;
mod leaning;
mod prefixes;
#[cfg(test)]
mod tests;
mod tries;
mod walker;

pub(crate) use history::pairs_of;
pub(crate) use prefixes::Prefixes;
pub(crate) use tries::count_pairs;
pub(crate) use walker::Walker;
