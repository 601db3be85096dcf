//! One planning step: judge what has come back, plan a little ahead of demand, and say how the campaign stands.
//!
//! Invariant: a step is one transaction under the campaign's lock, so a result, its findings and the tasks that
//! follow from it count once or not at all.

use super::Cached;
use super::absorb::absorb;
use super::budget::Budget;
use super::demand::Demand;
use crate::store::{campaigns, decode, fleet, history, plans, tasks};
use crate::{Coordinator, Error, Result};
use engine::{Plan, Settings, Strategy};
use proto::v1::{self, CampaignState};
use sqlx::PgConnection;
use std::collections::BTreeMap;
use std::time::Duration;
use uuid::Uuid;

const RESULTS_PER_STEP: usize = 500;
/// Workers stop at the deadline by themselves, and get this long to return what they have.
const GRACE: Duration = Duration::from_secs(3);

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
    let (is_behind, has_results) = (returned.len() == RESULTS_PER_STEP, !returned.is_empty());
    let mut backlog = tasks::backlog(db, id).await?;
    let (stats, elapsed) = (campaign.stats.unwrap_or_default(), Duration::from_millis(campaign.elapsed_ms));
    let mut budget =
        Budget { settings: &settings, stats, elapsed, promised: backlog.values().map(|it| it.events).sum() };
    let mut growth = BTreeMap::new();
    if has_results {
        growth = absorb(store, db, id, returned, &mut plans, &mut budget).await?;
        backlog = tasks::backlog(db, id).await?;
    }

    let census = fleet::census(db, id).await?;
    let mut demand = Demand::of(&app, &census);
    let is_stopping = row.is_cancelled || budget.overtime().is_some();
    if is_stopping {
        tasks::cancel(db, id, &["queued"]).await?;
    } else if !demand.is_unmet() {
        if row.revision == 0 && settings.strategy == Strategy::Default {
            demand.recheck(&history::begin_rechecks(db, id, &app.package).await?, &mut budget)?;
        }
        tokio::task::block_in_place(|| demand.top_up(&app.package, &backlog, &mut plans, &mut budget))?;
    }
    demand.tasks.iter().for_each(|task| _ = growth.entry(task.profile.clone()).or_default());
    for (profile, growth) in &growth {
        plans::save(db, id, profile, &plans[profile], growth).await?;
    }
    let has_queued = has_results || !demand.tasks.is_empty();
    if !demand.tasks.is_empty() {
        tasks::enqueue(db, id, std::mem::take(&mut demand.tasks)).await?;
    }

    let is_out = backlog.values().any(|backlog| backlog.out > 0);
    let (state, reason) = match budget.overtime() {
        _ if row.is_cancelled && !is_behind => (CampaignState::Cancelled, "it was cancelled".into()),
        Some(late) if !is_out || (late > GRACE && !is_behind) => ending(db, id, &budget, "its time is spent").await?,
        _ if is_stopping || is_out || demand.has_more => (CampaignState::Running, String::new()),
        _ if demand.is_unmet() => waiting(db, id, &app, census.iter().any(|(profile, _)| profile.is_none())).await?,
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
    let revision = row.revision + i64::from(!growth.is_empty());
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
