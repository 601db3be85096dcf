//! How long a device is waited for.

use serde::Deserialize;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Timing {
    /// The deadline of one call to a device.
    #[serde(with = "humantime_serde")]
    pub call: Duration,
    /// How long a screen must stay the same to count as settled.
    #[serde(with = "humantime_serde")]
    pub quiet: Duration,
    /// The longest wait for that.
    #[serde(with = "humantime_serde")]
    pub settle: Duration,
    /// The longest wait for a device to boot.
    #[serde(with = "humantime_serde")]
    pub boot: Duration,
    /// How long a device that nothing mended is left alone.
    #[serde(with = "humantime_serde")]
    pub quarantine: Duration,
    /// How long a worker that is told to stop goes on with its tasks.
    #[serde(with = "humantime_serde")]
    pub drain: Duration,
}

impl Timing {
    pub fn checked(self) -> Result<Timing, &'static str> {
        let is_sane = [self.call, self.quiet, self.settle, self.boot, self.quarantine, self.drain]
            .iter()
            .all(|it| it.as_secs() <= 86_400);
        if is_sane && !self.call.is_zero() {
            Ok(self)
        } else {
            Err("a timing is out of range; give up to a day, and a `call` above 0")
        }
    }
}

impl Default for Timing {
    fn default() -> Timing {
        Timing {
            call: Duration::from_secs(20),
            quiet: Duration::from_millis(200),
            settle: Duration::from_secs(5),
            boot: Duration::from_secs(300),
            quarantine: Duration::from_secs(60),
            drain: Duration::from_secs(60),
        }
    }
}
