//! What a device could not do for an app.

use serde::{Deserialize, Serialize};

/// Something that an app has reached and the device cannot do, or has asked of the world outside.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Limit {
    /// The device's word, such as `native` or `host`. The engine gives it no meaning.
    pub kind: String,
    pub what: String,
}
