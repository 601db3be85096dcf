//! The binary as people use it: real processes, real Postgres, a real adb server, and simulated devices.

mod access;
mod bad_input;
mod chaos;
mod compatibility;
mod devices;
mod faults;
mod files;
mod fleet;
mod history;
mod limits;
mod local;
mod operations;
mod rig;
mod servers;
