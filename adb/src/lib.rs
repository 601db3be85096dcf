//! An async client of the adb server, and parsers of what Android's commands print.
//!
//! Invariant: every call has a deadline and every read a limit, since a frozen device just stays silent.

mod device;
mod install;
pub mod parse;
mod server;
mod sync;
pub mod wire;

pub use device::{Device, Link, Output, Reply, Stream, quote};
pub use server::{Server, Tracker};

use std::io;
use std::time::Duration;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("no adb server answers at {address} ({cause}); start one with `adb start-server`")]
    NoServer { address: String, cause: io::Error },
    #[error("{0}")]
    Setup(String),
    #[error("adb says: {0}")]
    Refused(String),
    #[error("the link to the device broke ({0})")]
    Link(#[from] io::Error),
    #[error("no answer to `{0}` in time")]
    Timeout(String),
    #[error("the answer makes no sense: {0}")]
    Garbled(String),
}

pub type Result<T> = std::result::Result<T, Error>;

async fn within<T>(deadline: Duration, what: &str, call: impl Future<Output = Result<T>>) -> Result<T> {
    // What is quoted may be a password.
    let timed_out = |_| Error::Timeout(what.chars().take_while(|c| *c != '\'').take(80).collect());
    tokio::time::timeout(deadline, call).await.map_err(timed_out)?
}
