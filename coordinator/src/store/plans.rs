//! Plans, with their models and seeds.

use super::{Store, decode};
use crate::{Error, Result};
use engine::{Plan, Seed, Settings};
use proto::v1;
use sqlx::PgConnection;
use std::collections::BTreeMap;
use uuid::Uuid;

/// A campaign's plans, by encoded profile.
pub(crate) type Plans = BTreeMap<Vec<u8>, Plan>;

pub(crate) async fn load(
    store: &Store,
    db: &mut PgConnection,
    campaign: Uuid,
    package: &str,
    settings: &Settings,
) -> Result<Plans> {
    let select =
        "SELECT profile, progress, knowledge FROM plans LEFT JOIN models USING (campaign, profile) WHERE campaign = $1";
    let rows: Vec<(Vec<u8>, Vec<u8>, Option<Vec<u8>>)> =
        sqlx::query_as(select).bind(campaign).fetch_all(&mut *db).await?;
    let mut plans = Plans::new();
    for (profile, progress, knowledge) in rows {
        let progress = serde_json::from_slice(&progress).map_err(Error::unreadable)?;
        let knowledge = knowledge.as_deref().map(serde_json::from_slice).transpose().map_err(Error::unreadable)?;
        let seeds = seeds(store, db, campaign, &profile).await?;
        plans.insert(
            profile,
            Plan::new(package.into(), settings.clone(), knowledge.unwrap_or_default(), seeds, progress),
        );
    }
    Ok(plans)
}

async fn seeds(store: &Store, db: &mut PgConnection, campaign: Uuid, profile: &[u8]) -> Result<Vec<Seed>> {
    let select = sqlx::query_scalar("SELECT result FROM seeds WHERE (campaign, profile) = ($1, $2) ORDER BY number");
    let results: Vec<Vec<u8>> = select.bind(campaign).bind(profile).fetch_all(db).await?;
    let results: Vec<v1::TaskResult> = results.iter().map(|result| decode(result)).collect::<Result<_>>()?;
    let layouts = store.layouts(&Vec::from_iter(results.iter().flat_map(|result| &result.traces))).await?;
    let seed = |result: v1::TaskResult| match &result.decode_traces(&layouts).map_err(Error::unreadable)?[..] {
        [first, second, ..] => Ok(Seed::new(first, second)),
        _ => Err(Error::unreadable("a seed lacks its second run")),
    };
    tokio::task::block_in_place(|| results.into_iter().map(seed).collect())
}

/// What a step added to a plan, besides its progress.
#[derive(Default)]
pub(crate) struct Growth {
    pub knowledge: bool,
    /// The results that became its last seeds.
    pub seeds: Vec<Vec<u8>>,
}

pub(crate) async fn save(
    db: &mut PgConnection,
    campaign: Uuid,
    profile: &[u8],
    plan: &Plan,
    growth: &Growth,
) -> Result<()> {
    let upsert = "INSERT INTO plans VALUES ($1, $2, $3) ON CONFLICT (campaign, profile) DO UPDATE SET progress = $3";
    sqlx::query(upsert).bind(campaign).bind(profile).bind(json(plan.progress())?).execute(&mut *db).await?;
    if growth.knowledge {
        let upsert =
            "INSERT INTO models VALUES ($1, $2, $3) ON CONFLICT (campaign, profile) DO UPDATE SET knowledge = $3";
        sqlx::query(upsert).bind(campaign).bind(profile).bind(json(&plan.knowledge())?).execute(&mut *db).await?;
    }
    for (result, number) in growth.seeds.iter().zip(plan.seeds().saturating_sub(growth.seeds.len())..) {
        let insert = sqlx::query("INSERT INTO seeds VALUES ($1, $2, $3, $4)");
        insert.bind(campaign).bind(profile).bind(number as i32).bind(result).execute(&mut *db).await?;
    }
    Ok(())
}

pub(crate) fn json(value: &impl serde::Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(Error::setup)
}
