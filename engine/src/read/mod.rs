//! Readers of what other tools write. They take bytes, so that the engine needs no I/O.

mod droidbot;
mod recording;
mod xml;

pub use recording::{Files, RecordedMutant, RecordingError, read_mutant, read_recording};

use crate::{Layout, LayoutError, MAX_LAYOUT_BYTES};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;

/// Reads a uiautomator or Appium dump, or a DroidBot state. Nothing in it is filtered.
pub fn read_layout(bytes: &[u8]) -> Result<Layout, LayoutError> {
    if bytes.len() > MAX_LAYOUT_BYTES {
        return Err(LayoutError::TooLarge);
    }
    let text = decode(bytes);
    match text.trim_start().chars().next() {
        None => Err(LayoutError::Malformed("it is empty".into())),
        Some('{') => droidbot::State::parse(&text)?.layout(),
        Some(_) => xml::parse(&text),
    }
}

/// Text as devices, editors and shells save it. A byte that makes no sense becomes U+FFFD.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared_encoding(bytes).unwrap_or(UTF_8),
    };
    // A byte-order mark overrides the guess.
    encoding.decode(bytes).0
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let label = head.strip_prefix("<?xml")?.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}
