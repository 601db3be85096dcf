//! What can go wrong while setting the simulator up.

use std::{io, path::PathBuf};

/// A failure of the simulator itself. Each message names a cause and a cure.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("there is no simulated app named `{name}`; choose one of {}", known.join(", "))]
    UnknownApp { name: String, known: Vec<String> },
    #[error("there is no fault named `{name}`; choose one of {}", known.join(", "))]
    UnknownFault { name: String, known: Vec<String> },
    #[error("cannot replay {}: {cause}; name a folder that holds a recording's utg.json, events/ and states/", path.display())]
    Recording { path: PathBuf, cause: String },
    #[error("cannot listen on 127.0.0.1:{port}: {cause}; choose another port, or 0 for a free one")]
    Listen { port: u32, cause: io::Error },
    #[error("cannot run `adb`: {0}; install it with `apt-get install adb`")]
    AdbMissing(io::Error),
    #[error("the adb server on port {port} {cause}; check that the port is free and that `adb version` works")]
    AdbServer { port: u16, cause: String },
    #[error("{0}")]
    Emulator(String),
}
