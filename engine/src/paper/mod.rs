//! The paper's method: mine a model, draw random seeds, and run every loop at every pivot.

pub(crate) mod detours;
mod oracle;
mod planner;
mod witness;

pub(crate) use oracle::judge;
pub(crate) use planner::Progress;
