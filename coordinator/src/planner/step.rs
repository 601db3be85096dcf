//! One planning step: judge what has come back, plan a little ahead of demand, and say how the campaign stands.
//!
//! Invariant: a step is one transaction under the campaign's lock, so a result, its findings and the tasks that
//! follow from it count once or not at all.

use super::Cached;
use super::absorb::{Absorbed, result_of};
use super::budget::Budget;
use crate::store::plans::{self, Plans};
use crate::store::tasks::{self, Backlog, NewTask};
use crate::store::{campaigns, decode, findings, fleet};
use crate::{Coordinator, Error, Result};
use engine::{Next, Plan, Settings};
use proto::v1::{self, CampaignState};
use sqlx::PgConnection;
use std::collections::BTreeMap;
use std::time::Duration;
use tokio::task::block_in_place;
use uuid::Uuid;

const RESULTS_PER_STEP: usize = 500;
const QUEUED_PER_DEVICE: u64 = 2;
/// Workers stop at the deadline by themselves, and get this long to return what they have.
const GRACE: Duration = Duration::from_secs(3);

/// How many devices of each encoded profile suit the app.
type Suited = BTreeMap<Vec<u8>, u32>;

/// Gives the plans to keep for the next step.
pub(super) async fn step(coordinator: &Coordinator, id: Uuid, cached: Option<Cached>) -> Result<Option<Cached>> {
    let store = &coordinator.store;
    let mut transaction = store.begin().await?;
    let db = &mut *transaction;
    let Some(row) = campaigns::lock(db, id).await? else { return Ok(cached) };
    let (mut campaign, app) = (row.campaign()?, decode::<v1::App>(&row.app)?);
    let settings: Settings = campaign.settings.clone().unwrap_or_default().try_into().map_err(Error::unreadable)?;
    let mut plans = match cached.filter(|cached| cached.revision == row.revision) {
        Some(current) => current.plans,
        None => plans::load(store, db, id, &app.package, &settings).await?,
    };

    let returned = tasks::returned(db, id, RESULTS_PER_STEP).await?;
    let (is_behind, results) = (returned.len() == RESULTS_PER_STEP, Vec::from_iter(returned.iter().map(result_of)));
    let layouts = store.layouts(&Vec::from_iter(results.iter().flat_map(|result| &result.traces))).await?;
    let mut backlog = tasks::backlog(db, id).await?;
    let (stats, elapsed) = (campaign.stats.unwrap_or_default(), Duration::from_millis(campaign.elapsed_ms));
    let mut budget =
        Budget { settings: &settings, stats, elapsed, promised: backlog.values().map(|it| it.events).sum() };
    let mut absorbed = Absorbed::default();
    if !returned.is_empty() {
        let each = |(task, result)| absorbed.add(task, result, &layouts, &mut plans, &mut budget);
        block_in_place(|| returned.into_iter().zip(results).for_each(each));
        tasks::settle(db, &absorbed.fates).await?;
        backlog = tasks::backlog(db, id).await?;
    }
    for exhibit in &absorbed.exhibits {
        findings::record(db, id, exhibit).await?;
        (budget.stats.findings, budget.stats.confirmed) = findings::count(db, id).await?;
    }

    let census = fleet::census(db, id).await?;
    let suited: Suited = census
        .iter()
        .filter_map(|(profile, count)| Some((profile.clone().filter(|it| suits(it, &app))?, *count as u32)))
        .collect();
    let is_stopping = row.is_cancelled || budget.overtime().is_some();
    let (mut new_tasks, mut has_more) = (Vec::new(), false);
    if is_stopping {
        tasks::cancel(db, id, &["queued"]).await?;
    } else {
        has_more = block_in_place(|| plan_ahead(&app, &suited, &backlog, &mut plans, &mut budget, &mut new_tasks))?;
    }
    new_tasks.iter().for_each(|task| _ = absorbed.growth.entry(task.profile.clone()).or_default());
    for (profile, growth) in &absorbed.growth {
        plans::save(db, id, profile, &plans[profile], growth).await?;
    }
    let has_queued = !new_tasks.is_empty() || !absorbed.fates.is_empty();
    if !new_tasks.is_empty() {
        tasks::enqueue(db, id, new_tasks).await?;
    }

    let is_out = backlog.values().any(|backlog| backlog.out > 0);
    let (state, reason) = match budget.overtime() {
        _ if row.is_cancelled && !is_behind => (CampaignState::Cancelled, "it was cancelled".into()),
        Some(late) if !is_out || (late > GRACE && !is_behind) => ending(db, id, &budget, "its time is spent").await?,
        _ if is_stopping || is_out || has_more => (CampaignState::Running, String::new()),
        _ if suited.is_empty() => waiting(db, id, &app, census.iter().any(|(profile, _)| profile.is_none())).await?,
        _ if budget.progress() > 0.9 => ending(db, id, &budget, "its budget is spent").await?,
        _ => ending(db, id, &budget, "nothing is left to try").await?,
    };
    if !state.is_open() {
        tasks::cancel(db, id, &["queued", "leased", "returned"]).await?;
        tracing::info!(campaign = %id, state = state.name(), "{reason}");
    }
    budget.stats.states = plans.values().map(Plan::states).max().unwrap_or(0) as u64;
    budget.stats.seeds = plans.values().map(Plan::seeds).sum::<usize>() as u64;
    let leading = plans.values().max_by_key(|plan| plan.seeds()).filter(|_| state == CampaignState::Running);
    campaign.phase = leading.map(Plan::phase).unwrap_or_default().into();
    campaign.progress = if state == CampaignState::Finished { 1.0 } else { budget.progress() };
    (campaign.state, campaign.reason, campaign.stats) = (state.into(), reason, Some(budget.stats));
    let revision = row.revision + i64::from(!absorbed.growth.is_empty());
    campaigns::save(db, id, &campaign, revision, settings.time).await?;
    transaction.commit().await?;

    if has_queued {
        coordinator.wake.idle_devices.notify_waiters();
    }
    if is_behind {
        coordinator.wake.planner.notify_one();
    }
    Ok(Some(Cached { revision, plans }))
}

fn suits(profile: &[u8], app: &v1::App) -> bool {
    decode::<v1::Profile>(profile).is_ok_and(|profile| {
        profile.api_level >= app.min_api_level
            && (app.abis.is_empty() || app.abis.iter().any(|abi| profile.abis.contains(abi)))
    })
}

/// Tops up each profile's queue. Gives whether any of them has work queued, or to come.
fn plan_ahead(
    app: &v1::App,
    suited: &Suited,
    backlog: &BTreeMap<Vec<u8>, Backlog>,
    plans: &mut Plans,
    budget: &mut Budget,
    new_tasks: &mut Vec<NewTask>,
) -> Result<bool> {
    let mut has_more = false;
    for (profile, &devices) in suited {
        let fresh = || {
            Plan::new(app.package.clone(), budget.settings.clone(), Default::default(), Vec::new(), Default::default())
        };
        let plan = plans.entry(profile.clone()).or_insert_with(fresh);
        let queued = backlog.get(profile).map_or(0, |backlog| backlog.queued);
        has_more |= queued > 0;
        for _ in queued..u64::from(devices) * QUEUED_PER_DEVICE {
            let Next::Run(test) = plan.next(&budget.supply(devices, suited.values().sum())) else { break };
            let (events, purpose) = (test.work.events(), plans::json(&test.purpose)?);
            let work = v1::Work { kind: Some((&test.work).into()), screenshots: test.wants_screenshots() };
            budget.promised += events;
            new_tasks.push(NewTask { profile: profile.clone(), events, purpose, work });
            has_more = true;
        }
    }
    Ok(has_more)
}

async fn ending(db: &mut PgConnection, id: Uuid, budget: &Budget<'_>, why: &str) -> Result<(CampaignState, String)> {
    if budget.stats.mutants_run > 0 {
        return Ok((CampaignState::Finished, why.into()));
    }
    let cure = match tasks::last_fault(db, id).await? {
        Some(fault) => format!("the last fault of a device was: {fault}"),
        None => "give it a larger budget, and check that the app starts and has something to tap".into(),
    };
    Ok((CampaignState::Failed, format!("no mutant was run, and {why}; {cure}")))
}

async fn waiting(
    db: &mut PgConnection,
    id: Uuid,
    app: &v1::App,
    one_is_starting: bool,
) -> Result<(CampaignState, String)> {
    if let Some(refusal) = fleet::refusal(db, id).await?.filter(|_| !one_is_starting) {
        return Ok((CampaignState::Refused, format!("no device can take the app: {refusal}")));
    }
    let level = format!("API level {} or later", app.min_api_level.max(23));
    let abis = if app.abis.is_empty() { String::new() } else { format!(" that runs {}", app.abis.join(" or ")) };
    Ok((CampaignState::Waiting, format!("waiting for a device with {level}{abis}")))
}
