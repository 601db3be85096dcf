//! What a device did wrong. It is never an app's bug, and never a pass.

#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    /// Something got in the test's way and is gone again, so the test is spoilt but the device is well.
    #[error("{0}")]
    Disturbed(String),
    /// The device needs mending.
    #[error("{0}")]
    Sick(String),
    /// Only a person can mend it.
    #[error("{0}")]
    Unusable(String),
    /// The device is well, but cannot take this app.
    #[error("{0}")]
    Refused(String),
}

impl Fault {
    pub(crate) fn reworded(mut self, reword: impl Fn(&str) -> String) -> Fault {
        let (Fault::Disturbed(words) | Fault::Sick(words) | Fault::Unusable(words) | Fault::Refused(words)) = &mut self;
        *words = reword(words);
        self
    }
}

impl From<adb::Error> for Fault {
    fn from(error: adb::Error) -> Fault {
        match error {
            adb::Error::Refused(reason) if reason.contains("unauthorized") => {
                Fault::Unusable("the device does not trust this computer; accept the USB debugging prompt on it".into())
            }
            other => Fault::Sick(other.to_string()),
        }
    }
}

/// What a device printed, short enough for a message.
pub(crate) fn gist(output: &str) -> String {
    let mut lines = output.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("at "));
    lines.next_back().unwrap_or("nothing").chars().take(200).collect()
}
