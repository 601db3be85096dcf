//! Whether a campaign runs, waits or has ended, and why.

use super::budget::Budget;
use super::demand::Demand;
use super::suiting::wanted_device;
use crate::store::campaigns::Row;
use crate::store::fleet::Census;
use crate::store::plans::Plans;
use proto::v1::{self, CampaignState};
use std::time::Duration;

/// Workers stop at the deadline by themselves, and get this long to return what they have.
const GRACE: Duration = Duration::from_secs(3);

pub(super) struct Situation<'a> {
    pub row: &'a Row,
    pub app: &'a v1::App,
    pub labels: &'a [String],
    pub census: &'a Census,
    pub demand: &'a Demand,
    pub plans: &'a Plans,
    pub encounters: &'a v1::Encounters,
}

impl Situation<'_> {
    /// `is_behind`: more results wait than one step takes.
    pub(super) fn state(&self, budget: &Budget, is_behind: bool) -> (CampaignState, String) {
        let is_out = self.demand.out(self.plans) > 0;
        match budget.overtime() {
            _ if is_behind => (CampaignState::Running, String::new()),
            _ if self.row.is_cancelled => (CampaignState::Cancelled, "it was cancelled".into()),
            Some(late) if !is_out || late > GRACE => self.ended(budget, "its time is spent"),
            _ if is_out || self.demand.has_more() => (CampaignState::Running, String::new()),
            _ if self.demand.is_unmet() && budget.progress() < 0.99 => self.without_devices(budget),
            _ if budget.progress() > 0.9 => self.ended(budget, "its budget is spent"),
            _ => self.ended(budget, "nothing is left to try"),
        }
    }

    fn ended(&self, budget: &Budget, why: &str) -> (CampaignState, String) {
        let commonest_limit = self.encounters.limits.iter().rev().max_by_key(|limit| limit.tests);
        let are_limits_to_blame = self.encounters.tests_limited * 2 >= budget.stats.tasks_done;
        let cure = match (commonest_limit.filter(|_| are_limits_to_blame), &*self.row.last_fault) {
            _ if budget.stats.mutants_run > 0 => return (CampaignState::Finished, why.into()),
            (Some(v1::Encounter { kind, what, first_met, .. }), _) => format!(
                "nothing could be judged, since {first_met} the app reaches what the device cannot do ({kind}: {what}); \
                 test it on an emulator or phone, with `--on adb`"
            ),
            (_, "") => "give it a larger budget, and check that the app starts and has something to tap".into(),
            (_, fault) => format!("the last fault of a device was: {fault}"),
        };
        (CampaignState::Failed, format!("no mutant was run, and {why}; {cure}"))
    }

    /// Once a device has taken the app, the others' refusals do not end the campaign: it may come back.
    fn without_devices(&self, budget: &Budget) -> (CampaignState, String) {
        let one_is_starting = self.census.devices.contains_key(&None);
        if let Some(refusal) = self.census.refusal.as_ref().filter(|_| !one_is_starting && budget.stats.tasks_done == 0)
        {
            return (CampaignState::Refused, format!("no device can take the app: {refusal}"));
        }
        let sick = match self.census.quarantined {
            0 => String::new(),
            count => format!("; {count} in quarantine, and `sidetrip fleet` says why"),
        };
        (CampaignState::Waiting, format!("waiting for {}{sick}", wanted_device(self.app, self.labels)))
    }
}
