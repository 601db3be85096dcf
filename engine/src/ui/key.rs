//! Short, stable names for things that are compared or stored.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// A hash built part by part. It is the same on every machine and in every release, unlike `std::hash`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key(pub u64);

impl Key {
    pub(crate) fn of(text: &str) -> Key {
        Key::default().text(text)
    }

    pub(crate) fn text(self, text: &str) -> Key {
        Key(xxh3_64_with_seed(text.as_bytes(), self.0))
    }

    pub(crate) fn number(self, number: u64) -> Key {
        Key(xxh3_64_with_seed(&number.to_le_bytes(), self.0))
    }

    pub(crate) fn and(self, other: Key) -> Key {
        self.number(other.0)
    }

    pub(crate) fn all(self, others: impl IntoIterator<Item = Key>) -> Key {
        others.into_iter().fold(self, Key::and)
    }

    /// The random stream that this key names.
    pub(crate) fn rng(self) -> Rng {
        rand::SeedableRng::seed_from_u64(self.0)
    }
}

pub(crate) type Rng = rand::rngs::ChaCha8Rng;
