//! A stand-in Android device and its apps, as awkward as the real thing. See `docs/simulator.md`.
//!
//! Invariant: time comes only from tokio's clock and chance only from the profile's seed, so under paused time the
//! same calls give the same answers.

mod adb_server;
mod adbd;
mod apk;
mod apps;
mod clock;
mod device;
mod emulator;
mod error;
mod fault;
mod fleet;
mod kit;
mod process;
mod profile;
mod shell;
mod system;
mod u2;
mod ui;

pub use adb_server::AdbServer;
pub use apps::{App, Bug};
pub use device::Device;
pub use emulator::emulator;
pub use error::Error;
pub use fault::Fault;
pub use fleet::Fleet;
pub use profile::Profile;
