//! The planner's side of the queue: adding tasks, and settling those that have come back.

use super::{clean, decode};
use crate::Result;
use prost::Message;
use proto::v1;
use sqlx::PgConnection;
use std::collections::{BTreeMap, HashMap};
use uuid::Uuid;

#[derive(sqlx::FromRow)]
pub(crate) struct Returned {
    pub id: i64,
    pub profile: Vec<u8>,
    pub worker: Uuid,
    pub serial: String,
    pub faults: i32,
    pub events: i64,
    pub purpose: Vec<u8>,
    pub work: Vec<u8>,
    /// None if its lease ran out.
    pub result: Option<Vec<u8>>,
}

pub(crate) async fn returned(db: &mut PgConnection, campaign: Uuid, most: usize) -> Result<Vec<Returned>> {
    let select = "SELECT id, profile, worker, serial, faults, events, purpose, work,
            (SELECT result FROM results r WHERE (task, r.attempt) = (id, t.attempt))
        FROM tasks t WHERE campaign = $1 AND state = 'returned' ORDER BY id LIMIT $2";
    Ok(sqlx::query_as(select).bind(campaign).bind(most as i64).fetch_all(db).await?)
}

/// The last result of each of these tasks that retention has left.
pub(crate) async fn results(db: &mut PgConnection, tasks: Vec<i64>) -> Result<HashMap<i64, v1::TaskResult>> {
    if tasks.is_empty() {
        return Ok(HashMap::new());
    }
    let select = sqlx::query_as("SELECT task, result FROM results WHERE task = ANY($1) ORDER BY task, attempt");
    let rows: Vec<(i64, Vec<u8>)> = select.bind(tasks).fetch_all(db).await?;
    Ok(rows.into_iter().map(|(task, result)| (task, decode(&result).unwrap_or_default())).collect())
}

/// How many tasks wait in each profile's queue.
pub(crate) async fn queued(db: &mut PgConnection, campaign: Uuid) -> Result<BTreeMap<Vec<u8>, u64>> {
    let select = "SELECT profile, (SELECT count(*) FROM tasks t WHERE state = 'queued' AND t.campaign = $1 AND t.profile = p.profile)
        FROM plans p WHERE campaign = $1";
    let rows: Vec<(Vec<u8>, i64)> = sqlx::query_as(select).bind(campaign).fetch_all(db).await?;
    Ok(rows.into_iter().map(|(profile, queued)| (profile, queued as u64)).collect())
}

/// What becomes of a returned task.
pub(crate) enum Fate {
    Done,
    /// Back to the queue, for a device that can take the app.
    Refused,
    /// Back to the queue, after this fault.
    Retried(String),
    Failed(String),
}

impl Fate {
    pub(crate) const NAMES: [&str; 4] = ["done", "refused", "retried", "failed"];

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Fate::Done => "done",
            Fate::Refused => "refused",
            Fate::Retried(_) => "retried",
            Fate::Failed(_) => "failed",
        }
    }

    pub(crate) fn fault(&self) -> Option<&str> {
        if let Fate::Retried(fault) | Fate::Failed(fault) = self { Some(fault) } else { None }
    }

    pub(crate) fn is_final(&self) -> bool {
        matches!(self, Fate::Done | Fate::Failed(_))
    }
}

pub(crate) async fn settle(db: &mut PgConnection, fates: &[(i64, Fate)]) -> Result<()> {
    if fates.is_empty() {
        return Ok(());
    }
    let columns =
        |(id, fate): &(i64, Fate)| (*id, if fate.is_final() { fate.name() } else { "queued" }, fate.fault().map(clean));
    let (ids, states, faults): (Vec<_>, Vec<_>, Vec<_>) = fates.iter().map(columns).collect();
    let update =
        "UPDATE tasks t SET state = new.state, reason = coalesce(fault, reason), faults = faults + num_nonnulls(fault),
            can_wait = false, work = CASE WHEN new.state = 'done' THEN '' ELSE work END
        FROM unnest($1::bigint[], $2::text[], $3::text[]) AS new (id, state, fault) WHERE t.id = new.id";
    Ok(sqlx::query(update).bind(ids).bind(states).bind(faults).execute(db).await.map(drop)?)
}

pub(crate) struct NewTask {
    pub profile: Vec<u8>,
    pub events: u64,
    pub avoid: Option<i64>,
    pub is_urgent: bool,
    pub purpose: Vec<u8>,
    pub work: v1::Work,
}

pub(crate) async fn enqueue(db: &mut PgConnection, campaign: Uuid, tasks: &[NewTask]) -> Result<()> {
    if tasks.is_empty() {
        return Ok(());
    }
    let insert = "INSERT INTO tasks (campaign, profile, events, purpose, work, avoid, can_wait)
        SELECT $1, * FROM unnest($2::bytea[], $3::bigint[], $4::bytea[], $5::bytea[], $6::bigint[], $7::boolean[])";
    sqlx::query(insert)
        .bind(campaign)
        .bind(Vec::from_iter(tasks.iter().map(|task| &task.profile[..])))
        .bind(Vec::from_iter(tasks.iter().map(|task| task.events as i64)))
        .bind(Vec::from_iter(tasks.iter().map(|task| &task.purpose[..])))
        .bind(Vec::from_iter(tasks.iter().map(|task| task.work.encode_to_vec())))
        .bind(Vec::from_iter(tasks.iter().map(|task| task.avoid)))
        .bind(Vec::from_iter(tasks.iter().map(|task| !task.is_urgent)))
        .execute(db)
        .await?;
    Ok(())
}

/// Cancels a campaign's open tasks, in the order in which a worker moves them on, so that none slips through.
pub(crate) async fn cancel(db: &mut PgConnection, campaign: Uuid) -> Result<()> {
    for update in [
        "UPDATE tasks SET state = 'cancelled' WHERE campaign = $1 AND state = 'queued'",
        "UPDATE tasks SET state = 'cancelled' WHERE campaign = $1 AND state = 'leased'",
        "UPDATE tasks SET state = 'cancelled' WHERE campaign = $1 AND state = 'returned'",
        "UPDATE tasks SET state = 'cancelled' WHERE campaign = $1 AND state = 'queued'",
    ] {
        sqlx::query(update).bind(campaign).execute(&mut *db).await?;
    }
    Ok(())
}
