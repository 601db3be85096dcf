//! The short answers of `adb devices`, `getprop`, `wm`, `am start` and `pm install`.

use super::{Component, word_after};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub struct Listed {
    pub serial: String,
    /// `device` once it can be used; else `offline`, `unauthorized` and the like.
    pub state: String,
}

pub fn devices(list: &str) -> Vec<Listed> {
    let device = |line: &str| {
        // A serial found by mDNS may hold a space, but then a tab ends it.
        let (serial, rest) = line.split_once('\t').or_else(|| line.split_once(' '))?;
        Some(Listed { serial: serial.into(), state: rest.split_whitespace().next()?.into() })
    };
    list.lines().filter(|line| !line.starts_with('*') && !line.starts_with("List of")).filter_map(device).collect()
}

/// `[name]: [value]`. Of a value that spans lines, the first is kept.
pub fn properties(getprop: &str) -> BTreeMap<&str, &str> {
    let pairs = getprop.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: ["));
    pairs.map(|(name, value)| (name, value.trim_end().trim_end_matches(']'))).collect()
}

/// Width, height and density from `wm size; wm density`. An override comes after the physical value.
pub fn display(wm: &str) -> Option<(u32, u32, u32)> {
    let last = |key: &str| wm.lines().rev().find_map(|line| word_after(line, key));
    let (width, height) = last(" size: ")?.split_once('x')?;
    let density = last(" density: ").and_then(|density| density.parse().ok()).unwrap_or(0);
    Some((width.parse().ok()?, height.parse().ok()?, density))
}

#[derive(Debug, Default, PartialEq)]
pub struct Launched {
    /// `ok` or `timeout`.
    pub status: Option<String>,
    /// `COLD`, `HOT` and the like, from Android 10 on.
    pub state: Option<String>,
    pub activity: Option<Component>,
    pub total_ms: Option<u64>,
}

/// `am start -W` exits with 0 after most errors, and warns "not started" after some successes.
pub fn launch(output: &str) -> Result<Launched, String> {
    let is_error = |line: &&str| line.starts_with("Error:") || line.contains("Exception") || line.starts_with("cmd:");
    if let Some(error) = output.lines().find(is_error).filter(|_| !output.contains("Status: ")) {
        return Err(error.trim().to_owned());
    }
    let field = |name: &str| word_after(output, &format!("\n{name}: "));
    Ok(Launched {
        status: field("Status").map(Into::into),
        state: field("LaunchState").map(Into::into),
        activity: field("Activity").and_then(Component::find),
        total_ms: field("TotalTime").and_then(|time| time.parse().ok()),
    })
}

#[derive(Debug, PartialEq)]
pub struct InstallFailure {
    /// Such as `INSTALL_FAILED_OLDER_SDK`. Without one, it was not the APK that failed.
    pub code: Option<String>,
    pub message: String,
}

impl InstallFailure {
    pub(crate) fn of(output: &str) -> InstallFailure {
        let mut words = output.split(|c: char| !c.is_ascii_uppercase() && c != '_');
        let message = output.split_once("Failure [").map_or(output, |(_, failure)| failure).trim();
        let message = message.lines().next().unwrap_or("no answer").trim_end_matches(']');
        InstallFailure {
            code: words.find(|word| word.starts_with("INSTALL_")).map(Into::into),
            message: message.into(),
        }
    }
}

pub fn install(output: &str) -> Result<(), InstallFailure> {
    if output.lines().any(|line| line.starts_with("Success")) { Ok(()) } else { Err(InstallFailure::of(output)) }
}

pub fn install_session(output: &str) -> Option<u64> {
    output.split_once("install session [")?.1.split_once(']')?.0.parse().ok()
}
