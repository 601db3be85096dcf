//! How JVM devices are set up.

use super::Quotas;
use proto::AllowedHost;
use serde::Deserialize;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Clone)]
pub struct JvmOptions {
    /// Holds the runtime and the translations of apps.
    pub cache: PathBuf,
    pub is_sandboxed: bool,
    /// An app reaches only those that its campaign allows too.
    pub allowed_hosts: Vec<AllowedHost>,
    pub display: Display,
    pub quotas: Quotas,
    /// Tells a person of each step that takes long.
    pub progress: fn(&str),
}

impl Default for JvmOptions {
    fn default() -> JvmOptions {
        let named = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
        JvmOptions {
            cache: named.unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(".cache")).join("sidetrip"),
            is_sandboxed: true,
            allowed_hosts: Vec::new(),
            display: Display::default(),
            quotas: Quotas::default(),
            progress: |step| tracing::info!("{step}"),
        }
    }
}

/// Written as `720x1520@280`.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
pub struct Display {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) density: u32,
}

impl Default for Display {
    fn default() -> Display {
        Display { width: 720, height: 1520, density: 280 }
    }
}

impl FromStr for Display {
    type Err = String;

    fn from_str(text: &str) -> Result<Display, String> {
        let read = || {
            let (width, rest) = text.split_once('x')?;
            let (height, density) = rest.split_once('@')?;
            let side = |digits: &str| digits.parse().ok().filter(|side| (240..=4096).contains(side));
            let density = density.parse().ok().filter(|density| (120..=640).contains(density))?;
            Some(Display { width: side(width)?, height: side(height)?, density })
        };
        let cure = "write it as 1600x2560@320, with sides from 240 to 4096 pixels and 120 to 640 dpi";
        read().ok_or_else(|| format!("{text:?} is no screen; {cure}"))
    }
}

impl TryFrom<String> for Display {
    type Error = String;

    fn try_from(text: String) -> Result<Display, String> {
        text.parse()
    }
}
