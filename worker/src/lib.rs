//! The daemon on an emulator host: a pool of devices, each leasing tasks, playing them and returning traces.
//!
//! Invariant: what the app did is a trace, and what the device did is a `Fault`. A worker never judges.

mod checkup;
mod coordinator;
mod device;
mod downloads;
mod driver;
mod fault;
mod options;
mod pool;
mod runner;

pub use checkup::{Check, checkup};
pub use device::{Build, Device, Tally};
pub use fault::Fault;
pub use options::{Emulators, Options, Timing};
pub use pool::{run, survey};
pub use runner::{Job, Played};
