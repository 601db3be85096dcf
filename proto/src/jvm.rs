//! What coordinators and workers both know of JVM devices.

use crate::v1::{Profile, RanOn};

impl Profile {
    /// The `driver` that marks a JVM device.
    pub const JVM_DRIVER: &str = "jvm";

    pub fn is_jvm(&self) -> bool {
        self.driver == Profile::JVM_DRIVER
    }
}

impl From<&Profile> for RanOn {
    fn from(profile: &Profile) -> RanOn {
        let &Profile { api_level, width, height, density, .. } = profile;
        RanOn { kind: if profile.is_jvm() { "jvm" } else { "adb" }.into(), api_level, width, height, density }
    }
}
