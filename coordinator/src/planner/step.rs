//! One planning step: judge what has come back, plan a little ahead of demand, and say how the campaign stands.
//!
//! Invariant: all that a step writes is one transaction, which commits only if no other step came between. So a
//! result, its findings and the tasks that follow from it count once or not at all, and no lock is held while judging.

use super::Cached;
use super::absorb::Absorbed;
use super::budget::Budget;
use super::demand::Demand;
use super::ending::Standing;
use crate::store::{campaigns, decode, findings, fleet, history, notices, opinions, plans, progress, tasks};
use crate::{Coordinator, Error, Result};
use engine::{Coverage, Flows, Settings, Strategy};
use prost::Message;
use proto::v1::{self, CampaignState};
use std::collections::BTreeSet;
use std::time::Duration;
use uuid::Uuid;

const RESULTS_PER_STEP: usize = 1_000;
const MAX_WARNINGS: usize = 20;

/// When to take the next step.
pub(super) enum Next {
    AtOnce,
    Soon,
    Later,
    /// The campaign has ended, or is another coordinator's.
    Leave,
}

/// A step that does not commit leaves no plans in `cached`: they would be ahead of what is stored.
pub(super) async fn step(coordinator: &Coordinator, id: Uuid, cached: &mut Option<Cached>) -> Result<Next> {
    let Coordinator { store, metrics, .. } = coordinator;
    let Some(mut row) = campaigns::to_plan(&mut *store.connection().await?, id, coordinator.planner.id).await? else {
        return Ok(Next::Leave);
    };
    let (mut campaign, app) = (row.campaign()?, decode::<v1::App>(&row.app)?);
    let settings: Settings = campaign.settings.clone().unwrap_or_default().try_into().map_err(Error::unreadable)?;
    let flows = Flows {
        setup: Some(app.setup_flow.clone()).filter(|it| !it.is_empty()),
        seed_events: app.seed_flow_events.clone(),
    };
    let (settings, before) = (Settings { flows, ..settings }, campaign.clone());
    let mut plans = match cached.take().filter(|cached| cached.revision == row.revision) {
        Some(current) => current.plans,
        None => plans::load(store, id, &app.package, &settings).await?,
    };
    let (stats, elapsed) = (campaign.stats.unwrap_or_default(), Duration::from_millis(campaign.elapsed_ms));
    let mut budget =
        Budget { settings: &settings, stats, elapsed, promised: plans.values().map(|it| it.promised).sum() };

    let returned = tasks::returned(&mut *store.connection().await?, id, RESULTS_PER_STEP).await?;
    let is_behind = returned.len() == RESULTS_PER_STEP;
    let absorbed = Absorbed::of(store, id, returned, decode(&row.encounters)?, &mut plans, &mut budget).await?;
    absorbed.fates.iter().filter_map(|(_, fate)| fate.fault()).next_back().inspect(|it| row.last_fault = (*it).into());

    let (fleet, mut db) = (store.fleet().await?, store.connection().await?);
    let census = fleet::census(&mut db, &fleet, id, &campaign.labels).await?;
    let mut queued = tasks::queued(&mut db, id).await?;
    absorbed.requeued.iter().for_each(|profile| *queued.entry(profile.clone()).or_default() += 1);
    let mut demand = Demand::of(&app, &census, campaigns::share(&mut db, id).await?, queued);
    let goes_on = !row.is_cancelled && budget.overtime().is_none();
    let is_planning = goes_on && !demand.is_unmet();
    let is_beginning = is_planning && plans.is_empty() && settings.strategy == Strategy::Default;
    let earlier = if is_beginning { history::bugs(&mut db, &app.package).await? } else { Vec::new() };
    if goes_on && demand.has_real_devices() {
        let unasked = opinions::to_ask(&mut db, id, absorbed.confirmed()).await?;
        demand.ask(&app.package, &unasked, &mut plans, &mut budget)?;
    }
    drop(db);
    if is_planning {
        tokio::task::block_in_place(|| demand.meet(&app.package, &earlier, &mut plans, &mut budget))?;
    }

    let standing = Standing {
        row: &row,
        app: &app,
        labels: &campaign.labels,
        census: &census,
        demand: &demand,
        plans: &plans,
        encounters: &absorbed.encounters,
    };
    let (state, reason) = standing.state(&budget, is_behind);
    row.reached = take_stock(&plans, &absorbed, &app.package, &mut budget.stats);
    row.ran_on = Vec::from_iter(BTreeSet::from_iter(row.ran_on.iter().chain(&absorbed.ran_on).cloned()));
    row.encounters = absorbed.encounters.encode_to_vec();
    let warnings = absorbed.warnings.iter().filter(|it| !before.warnings.contains(it));
    campaign.warnings.extend(warnings.take(MAX_WARNINGS.saturating_sub(before.warnings.len())).cloned());
    let leading = plans.values().max_by_key(|it| it.plan.seeds()).filter(|_| state == CampaignState::Running);
    campaign.phase = leading.map(|it| it.plan.phase()).unwrap_or_default().into();
    campaign.progress = if state == CampaignState::Finished { 1.0 } else { budget.progress() };
    campaign.devices = if state.is_open() { demand.out(&plans) as u32 } else { 0 };
    (campaign.state, campaign.reason, campaign.stats) = (state.into(), reason, Some(budget.stats));

    let mut transaction = store.begin().await?;
    let db = &mut *transaction;
    if !campaigns::save(db, &row, &campaign).await? {
        return Ok(Next::Later);
    } else if is_beginning {
        history::begin_rechecks(db, id, &app.package).await?;
    }
    tasks::settle(db, &absorbed.fates).await?;
    findings::learn(db, id, &absorbed.lessons).await?;
    for finding in absorbed.confirmed().filter(|_| coordinator.options.webhook.is_some()) {
        notices::add(db, id, &finding.id).await?;
    }
    for finding in &demand.asked {
        opinions::ask(db, id, finding).await?;
    }
    for (finding, opinion) in &absorbed.opinions {
        opinions::note(db, id, finding, opinion).await?;
    }
    if progress::is_sample_due(&before, &campaign) {
        progress::sample(db, id, &campaign).await?;
    }
    for (finding, verdict) in &absorbed.rechecks {
        history::note_recheck(db, id, finding, *verdict).await?;
    }
    for (profile, kept) in &mut plans {
        // The paper's mutants come of its model, so every coordinator must have all of that.
        let can_wait = state.is_open() && settings.strategy == Strategy::Default;
        plans::save(db, id, profile, kept, if can_wait { demand.devices(profile) / 8 } else { 0 }).await?;
    }
    tasks::enqueue(db, id, &demand.tasks).await?;
    if !state.is_open() {
        tasks::cancel(db, id).await?;
        campaigns::forget_secrets(db, id).await?;
    }
    transaction.commit().await?;

    *cached = Some(Cached { revision: row.revision + 1, plans });
    if !absorbed.fates.is_empty() || !demand.tasks.is_empty() {
        coordinator.dispatcher.queued.notify_one();
    }
    metrics.events.inc_by(budget.stats.events - stats.events);
    announce(coordinator, &absorbed);
    Ok(match state {
        CampaignState::Running if is_behind => Next::AtOnce,
        CampaignState::Running => Next::Soon,
        CampaignState::Waiting => Next::Later,
        ended => {
            tracing::info!(state = ended.name(), "{}", crate::store::clean(&campaign.reason));
            Next::Leave
        }
    })
}

fn announce(Coordinator { metrics, .. }: &Coordinator, absorbed: &Absorbed) {
    for (task, fate) in &absorbed.fates {
        metrics.settled.with_label_values(&[fate.name()]).inc();
        fate.fault().inspect(|fault| tracing::info!(task, outcome = fate.name(), "{}", crate::store::clean(fault)));
    }
    for finding in absorbed.confirmed() {
        metrics.confirmed.inc();
        tracing::info!(finding = finding.id, "confirmed");
    }
}

/// Brings up to date what the stats say of the plans. Gives the activities that are reached.
fn take_stock(plans: &plans::Plans, absorbed: &Absorbed, package: &str, stats: &mut v1::Stats) -> Vec<String> {
    let plans = || plans.values().map(|it| &it.plan);
    stats.states = plans().map(|plan| plan.states()).max().unwrap_or(0) as u64;
    stats.seeds = plans().map(|plan| plan.seeds()).sum::<usize>() as u64;
    if absorbed.lessons.iter().any(|lesson| lesson.coverage_grew) {
        let mut merged = Coverage::default();
        plans().for_each(|plan| _ = merged.merge(plan.coverage()));
        stats.probes_hit = merged.hits();
    }
    let activities = plans().flat_map(|plan| plan.model().activities());
    BTreeSet::from_iter(activities).into_iter().map(|activity| engine::class_in_full(package, activity)).collect()
}
