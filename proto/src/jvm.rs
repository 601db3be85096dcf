//! What coordinators and workers both know of JVM devices.

use crate::v1::Profile;

impl Profile {
    /// The `driver` that marks a JVM device.
    pub const JVM_DRIVER: &str = "jvm";

    pub fn is_jvm(&self) -> bool {
        self.driver == Profile::JVM_DRIVER
    }
}
