//! The daemon on a host: a pool of devices, each leasing tasks, playing them and returning traces.
//!
//! Invariant: what the app did is a trace, and what the device did is a `Fault`. A worker never judges.
//!
//! Each module imports only from those before it, in the order below.

mod fault;

mod tether;

mod device;

mod runner;

mod adb;

mod jvm;

mod pool;

pub use self::adb::{AdbDevice, AdbSource, Emulators, Tally};
pub use device::{
    Build, Check, Checks, Device, DeviceHandle, DeviceSource, Job, Reached, Remedy, Seen, Timing, checkup,
};
pub use fault::Fault;
pub use jvm::{Display, JvmDevice, JvmOptions, JvmSource, Quotas};
pub use pool::{Options, run};
pub use runner::{Played, Trial};
