//! Emulators and phones, reached through an adb server.

mod berth;
mod coverage;
mod deaths;
mod device;
mod driver;
mod emulator;
mod exercise;
mod install;
mod perform;
mod reset;
mod screen;
mod settle;
mod snapshot;
mod source;

pub use device::AdbDevice;
pub use emulator::Emulators;
pub use settle::Tally;
pub use source::AdbSource;
