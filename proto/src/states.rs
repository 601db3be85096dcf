//! The states of campaigns and devices, as SQL and the CLI spell them.

use crate::v1::{CampaignState, DeviceState};

impl CampaignState {
    pub fn name(self) -> String {
        last_word(self.as_str_name())
    }

    /// Whether the campaign has yet to end.
    pub fn is_open(self) -> bool {
        matches!(self, CampaignState::Waiting | CampaignState::Running)
    }
}

impl DeviceState {
    pub fn name(self) -> String {
        last_word(self.as_str_name())
    }
}

fn last_word(name: &str) -> String {
    name.rsplit('_').next().unwrap_or_default().to_lowercase()
}
