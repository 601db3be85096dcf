//! Keeps each profile's queue a little ahead of its devices, so that results steer what is planned next.

use super::budget::Budget;
use crate::Result;
use crate::store::decode;
use crate::store::fleet::Census;
use crate::store::plans::{self, Kept, Plans};
use crate::store::tasks::NewTask;
use engine::{Finding, Next, Plan, Purpose, Supply, Test, Work};
use proto::v1;
use std::collections::BTreeMap;

/// Beyond a task for each idle device, one waits for every so many that are at work.
const BUSY_PER_SPARE: u64 = 3;

pub(super) struct Demand {
    /// How many devices of each encoded profile suit the app.
    suited: BTreeMap<Vec<u8>, u32>,
    /// The part of them that other campaigns leave to this one.
    share: f64,
    queued: BTreeMap<Vec<u8>, u64>,
    pub tasks: Vec<NewTask>,
}

impl Demand {
    pub(super) fn of(app: &v1::App, census: &Census, share: f64, queued: BTreeMap<Vec<u8>, u64>) -> Demand {
        let suits = |profile: &Vec<u8>| {
            let runs_it = |it: &v1::Profile| app.abis.is_empty() || app.abis.iter().any(|abi| it.abis.contains(abi));
            decode::<v1::Profile>(profile).is_ok_and(|it| it.api_level >= app.min_api_level && runs_it(&it))
        };
        let suited =
            census.devices.iter().filter_map(|(profile, count)| Some((profile.clone().filter(suits)?, *count)));
        Demand { suited: suited.collect(), share, queued, tasks: Vec::new() }
    }

    pub(super) fn is_unmet(&self) -> bool {
        self.suited.is_empty()
    }

    /// Whether any task waits that a device could take.
    pub(super) fn has_more(&self) -> bool {
        self.suited.keys().any(|profile| self.queued(profile) > 0)
    }

    /// How many tasks are leased, or on their way back to the queue or to a verdict.
    pub(super) fn out(&self, plans: &Plans) -> u64 {
        plans.iter().map(|(profile, kept)| kept.open.saturating_sub(self.queued(profile))).sum()
    }

    /// How many of a profile's devices the campaign can count on.
    pub(super) fn devices(&self, profile: &[u8]) -> u32 {
        (f64::from(self.suited.get(profile).copied().unwrap_or(0)) * self.share).ceil() as u32
    }

    fn queued(&self, profile: &[u8]) -> u64 {
        self.queued.get(profile).copied().unwrap_or(0)
    }

    /// `earlier` findings are played first, on the commonest profile, with at most half of the events.
    pub(super) fn meet(
        &mut self,
        package: &str,
        earlier: &[Finding],
        plans: &mut Plans,
        budget: &mut Budget,
    ) -> Result<()> {
        let all_devices = self.suited.keys().map(|profile| self.devices(profile)).sum();
        let commonest = self.suited.iter().max_by_key(|(_, devices)| **devices).map(|(profile, _)| profile.clone());
        for (profile, suited) in self.suited.clone() {
            let kept = plans
                .entry(profile.clone())
                .or_insert_with(|| Kept::new(Plan::fresh(package.into(), budget.settings.clone())));
            let half = budget.events_left() / 2;
            for finding in earlier.iter().filter(|_| commonest.as_ref() == Some(&profile)) {
                let (purpose, work) = (Purpose::Recheck { finding: finding.id.clone() }, Work::Play(finding.scripts()));
                if budget.events_left().saturating_sub(work.events()) >= half {
                    self.add(&profile, Test { purpose, work, avoid: None }, kept, budget)?;
                }
            }
            let (devices, out) = (self.devices(&profile), kept.open.saturating_sub(self.queued(&profile)));
            let wanted = u64::from(devices).saturating_sub(out)
                + out.min(suited.into()).max(devices.into()) / BUSY_PER_SPARE
                + 1;
            loop {
                let supply =
                    Supply { is_wanted: self.queued(&profile) < wanted, ..budget.supply(devices, all_devices) };
                let Next::Run(test) = kept.plan.next(&supply) else { break };
                self.add(&profile, Test { avoid: test.avoid.filter(|_| suited > 1), ..test }, kept, budget)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        profile: &[u8],
        Test { purpose, work, avoid }: Test,
        kept: &mut Kept,
        budget: &mut Budget,
    ) -> Result<()> {
        budget.promised += work.events();
        (kept.open, kept.promised, kept.unsaved.progress) = (kept.open + 1, kept.promised + work.events(), true);
        *self.queued.entry(profile.into()).or_default() += 1;
        self.tasks.push(NewTask {
            profile: profile.into(),
            events: work.events(),
            avoid: avoid.map(|device| device.0 as i64),
            is_urgent: purpose.is_urgent(),
            work: v1::Work {
                kind: Some((&work).into()),
                screenshots: purpose.wants_screenshots(),
                patient: purpose.wants_patience(),
            },
            purpose: plans::json(&purpose)?,
        });
        Ok(())
    }
}
