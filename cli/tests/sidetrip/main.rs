//! The binary as people use it: real processes, real Postgres, a real adb server, and simulated devices.

mod access;
mod bad_input;
mod chaos;
mod compatibility;
mod dashboard;
mod devices;
mod faults;
mod files;
mod fleet;
mod guides;
mod habits;
mod history;
mod jvm;
mod limits;
mod local;
mod operations;
mod pipeline;
mod rig;
mod servers;
mod toolkits;
