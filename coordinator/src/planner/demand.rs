//! Keeps each profile's queue a little ahead of its devices, so that results steer what is planned next.

use super::budget::Budget;
use crate::Result;
use crate::store::decode;
use crate::store::plans::{self, Plans};
use crate::store::tasks::{Backlog, NewTask};
use engine::{Finding, Next, Plan, Purpose, Test, Work};
use proto::v1;
use std::collections::BTreeMap;

const QUEUED_PER_DEVICE: u64 = 2;

pub(super) struct Demand {
    /// How many devices of each encoded profile suit the app.
    suited: BTreeMap<Vec<u8>, u32>,
    pub tasks: Vec<NewTask>,
    /// Whether any profile has work queued.
    pub has_more: bool,
}

impl Demand {
    pub(super) fn of(app: &v1::App, census: &[(Option<Vec<u8>>, i64)]) -> Demand {
        let suits = |profile: &Vec<u8>| {
            let runs_it = |it: &v1::Profile| app.abis.is_empty() || app.abis.iter().any(|abi| it.abis.contains(abi));
            decode::<v1::Profile>(profile).is_ok_and(|it| it.api_level >= app.min_api_level && runs_it(&it))
        };
        let suited = census.iter().filter_map(|(profile, count)| Some((profile.clone().filter(suits)?, *count as u32)));
        Demand { suited: suited.collect(), tasks: Vec::new(), has_more: false }
    }

    pub(super) fn is_unmet(&self) -> bool {
        self.suited.is_empty()
    }

    /// Earlier findings are played first, on the commonest profile, with at most half of the events.
    pub(super) fn recheck(&mut self, earlier: &[Finding], budget: &mut Budget) -> Result<()> {
        let commonest = self.suited.iter().max_by_key(|(_, devices)| **devices).map(|(profile, _)| profile.clone());
        let (Some(profile), kept) = (commonest, budget.events_left() / 2) else { return Ok(()) };
        for finding in earlier {
            let (purpose, work) = (Purpose::Recheck { finding: finding.id.clone() }, Work::Play(finding.scripts()));
            if budget.events_left().saturating_sub(work.events()) >= kept {
                self.add(&profile, Test { purpose, work, avoid: None }, budget)?;
            }
        }
        Ok(())
    }

    pub(super) fn top_up(
        &mut self,
        package: &str,
        backlog: &BTreeMap<Vec<u8>, Backlog>,
        plans: &mut Plans,
        budget: &mut Budget,
    ) -> Result<()> {
        let all_devices = self.suited.values().sum();
        for (profile, devices) in self.suited.clone() {
            let plan =
                plans.entry(profile.clone()).or_insert_with(|| Plan::fresh(package.into(), budget.settings.clone()));
            let queued = backlog.get(&profile).map_or(0, |backlog| backlog.queued);
            self.has_more |= queued > 0;
            for _ in queued..u64::from(devices) * QUEUED_PER_DEVICE {
                let Next::Run(test) = plan.next(&budget.supply(devices, all_devices)) else { break };
                self.add(&profile, Test { avoid: test.avoid.filter(|_| devices > 1), ..test }, budget)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, profile: &[u8], Test { purpose, work, avoid }: Test, budget: &mut Budget) -> Result<()> {
        budget.promised += work.events();
        self.has_more = true;
        self.tasks.push(NewTask {
            profile: profile.into(),
            events: work.events(),
            avoid: avoid.map(|device| device.0 as i64),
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
