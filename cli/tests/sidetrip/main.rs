//! The binary as people use it: real processes, real Postgres, a real adb server, and simulated devices.

mod bad_input;
mod devices;
mod faults;
mod files;
mod fleet;
mod history;
mod local;
mod rig;
