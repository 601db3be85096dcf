//! Writes a stored form as JSON with its version, and reads any version up to today's.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("a later release has stored it, in version {0} of its form; run that release")]
    Later(u32),
    #[error("it is damaged ({0}); restore a backup")]
    Damaged(#[from] serde_json::Error),
}

/// What Postgres holds as JSON.
pub trait Stored: Sized {
    fn to_stored(&self) -> Vec<u8>;

    fn from_stored(bytes: &[u8]) -> Result<Self, Unreadable>;
}

#[derive(Serialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    form: T,
}

/// The first release wrote no version.
#[derive(Default, Deserialize)]
struct Header {
    version: Option<u32>,
}

pub(super) fn write_form(version: u32, form: impl Serialize) -> Vec<u8> {
    write_bare(Versioned { version, form })
}

/// Only version 1 may go without saying.
pub(super) fn write_bare(form: impl Serialize) -> Vec<u8> {
    serde_json::to_vec(&form).expect("stored forms have only numbers and strings as keys")
}

pub(super) fn read_form<T: DeserializeOwned>(latest: u32, bytes: &[u8]) -> Result<T, Unreadable> {
    match serde_json::from_slice::<Header>(bytes).unwrap_or_default().version {
        Some(version) if version > latest => Err(Unreadable::Later(version)),
        _ => Ok(serde_json::from_slice(bytes)?),
    }
}

pub(super) fn each<A, B: From<A>, C: FromIterator<B>>(items: impl IntoIterator<Item = A>) -> C {
    items.into_iter().map(B::from).collect()
}
