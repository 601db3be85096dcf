//! The simulator's tests, in one binary to keep linking short.

mod apps;
mod bugs;
mod emulator;
mod faults;
mod phone;
mod real_clients;
mod replay;
mod services;

use std::path::PathBuf;

/// Lets a test skip when this machine lacks what it needs, except in CI.
fn available<T>(what: &str, found: Option<T>) -> Option<T> {
    if found.is_none() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI must provide {what}");
        eprintln!("skipped: {what} is missing");
    }
    found
}

fn shared_data() -> Option<PathBuf> {
    let data = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    available("../shared/data", data.is_dir().then_some(data))
}
