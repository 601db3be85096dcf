//! The daemon on a host: a pool of devices, each leasing tasks, playing them and returning traces.
//!
//! Invariant: what the app did is a trace, and what the device did is a `Fault`. A worker never judges.

mod adb;
mod checkup;
mod coordinator;
mod device;
mod downloads;
#[cfg(test)]
mod fake;
mod fault;
mod jvm;
mod options;
mod pool;
mod runner;
mod source;
mod tether;

pub use self::adb::{AdbDevice, AdbSource, Emulators, Tally};
pub use checkup::{Check, Checks, checkup};
pub use device::{Build, Device, Reached, Seen};
pub use fault::Fault;
pub use jvm::{Display, JvmDevice, JvmOptions, JvmSource, Quotas};
pub use options::{Options, Timing};
pub use pool::run;
pub use runner::{Job, Played, Trial};
pub use source::{Berth, DeviceSource, Remedy};
