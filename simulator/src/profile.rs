//! What kind of device to simulate.

use crate::{App, Fault};

/// The fixed traits of one device.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The API level, from 23 to 36. Others are taken as the nearest of these.
    pub api: u32,
    /// Width and height in pixels, held upright.
    pub screen: (u32, u32),
    pub locale: String,
    pub abi: String,
    /// The share of each modelled latency that is really slept: 0 is as fast as possible, 1 is real time.
    pub pace: f64,
    /// Decides the date, the process ids and when faults fire.
    pub seed: u64,
    pub faults: Vec<Fault>,
    /// Apps that are there from the start, with no runtime permission granted.
    pub installed: Vec<App>,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            api: 30,
            screen: (540, 960),
            locale: "en-US".into(),
            abi: "x86_64".into(),
            pace: 0.0,
            seed: 0,
            faults: Vec::new(),
            installed: Vec::new(),
        }
    }
}

impl Profile {
    pub(crate) fn within_limits(self) -> Self {
        Self {
            api: self.api.clamp(23, 36),
            screen: (self.screen.0.clamp(240, 4096), self.screen.1.clamp(240, 4096)),
            pace: if self.pace.is_nan() { 0.0 } else { self.pace.clamp(0.0, 100.0) },
            ..self
        }
    }

    pub(crate) fn release(&self) -> &'static str {
        const RELEASES: [&str; 14] =
            ["6.0", "7.0", "7.1.1", "8.0.0", "8.1.0", "9", "10", "11", "12", "12", "13", "14", "15", "16"];
        RELEASES[self.api as usize - 23]
    }

    pub(crate) fn fingerprint(&self) -> String {
        format!("sidetrip/sim/simdev:{}/SIM1.{}/1:userdebug/test-keys", self.release(), self.api)
    }
}
