//! The default strategy. It needs no guess about independence, because it lets the app contradict itself.
//!
//! A *walk* uses the app and takes detours that by their nature change nothing; it is a mutant, and its seed is the
//! same walk without them. What an oracle objects to becomes an *inquiry*: it is run again, shrunk, and confirmed.

mod content;
mod flow;
mod inquiry;
mod judging;
mod lore;
mod moves;
mod oracles;
mod planner;
mod recheck;
mod run;
mod shrink;
mod trails;
mod trigger;
mod violation;
mod walker;
mod wording;

pub(crate) use content::Content;
pub use oracles::{FILTERS, names as oracle_names};
pub(crate) use planner::Progress;
pub(crate) use recheck::check;
pub use recheck::{Recheck, Verdict};
pub(crate) use walker::{Walker, count, pairs_of};
