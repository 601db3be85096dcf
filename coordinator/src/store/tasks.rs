//! The queue. A worker claims, renews and returns; a planning step does all else.
//!
//! Invariant: whatever a worker changes is fenced by its lease, which names the task, the attempt and the worker.

use super::{LEASE, Store, clean, decode};
use crate::{Error, Result};
use prost::Message;
use proto::v1;
use sqlx::PgConnection;
use std::collections::BTreeMap;
use uuid::Uuid;

impl Store {
    /// A device that asks for work holds no task, whatever we last heard: the answer that gave it one was lost.
    pub(crate) async fn release(&self, worker: Uuid, serials: &[String]) -> Result<()> {
        let update = "UPDATE tasks SET state = 'returned' WHERE state = 'leased' AND worker = $1 AND serial = ANY($2)";
        Ok(sqlx::query(update).bind(worker).bind(serials).execute(&self.pool).await.map(drop)?)
    }

    /// The oldest task for the device's profile. Its deadline is far past any honest run, and within the campaign's.
    pub(crate) async fn claim(&self, worker: Uuid, serial: &str) -> Result<Option<v1::Task>> {
        let claim = "WITH next AS MATERIALIZED (
                SELECT id FROM tasks t WHERE state = 'queued'
                    AND profile = (SELECT profile FROM devices WHERE (worker, serial, state) = ($1, $2, 'ready'))
                    AND NOT EXISTS (SELECT FROM refusals r WHERE (r.campaign, r.worker, r.serial) = (t.campaign, $1, $2))
                    AND (avoid IS DISTINCT FROM device_key($1, $2) OR created_at < now() - interval '2 minutes')
                ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
            UPDATE tasks t SET state = 'leased', attempt = attempt + 1, worker = $1, serial = $2, lease_until = now() + $3,
                deadline = least(c.deadline, now() + interval '15 minutes' + t.events * interval '30 seconds'), result = NULL
            FROM next, campaigns c WHERE t.id = next.id AND c.id = t.campaign
            RETURNING t.id, attempt, campaign, c.app, work, (extract(epoch FROM t.deadline - now()) * 1000)::bigint";
        let row: Option<(i64, i32, Uuid, Vec<u8>, Vec<u8>, i64)> =
            match sqlx::query_as(claim).bind(worker).bind(serial).bind(LEASE).fetch_optional(&self.pool).await {
                // An earlier call for this device was still under way, and has won.
                Err(sqlx::Error::Database(error)) if error.is_unique_violation() => None,
                row => row?,
            };
        let Some((task_id, attempt, campaign, app, work, time_left_ms)) = row else { return Ok(None) };
        Ok(Some(v1::Task {
            lease: Some(v1::Lease { task_id, attempt }),
            serial: serial.into(),
            campaign_id: campaign.to_string(),
            app: Some(decode(&app)?),
            work: Some(decode(&work)?),
            time_left_ms: time_left_ms.max(0) as u64,
        }))
    }

    /// Gives the leases that are lost. Alive is not progress, so no lease outlasts its task's deadline by much.
    pub(crate) async fn renew(&self, worker: Uuid, leases: &[v1::Lease]) -> Result<Vec<v1::Lease>> {
        let renew = "UPDATE tasks SET lease_until = least(now(), deadline) + $4
            WHERE state = 'leased' AND worker = $1 AND (id, attempt) IN (SELECT * FROM unnest($2::bigint[], $3::integer[]))
            RETURNING id, attempt";
        let (ids, attempts): (Vec<i64>, Vec<i32>) = leases.iter().map(|lease| (lease.task_id, lease.attempt)).unzip();
        let held: Vec<(i64, i32)> =
            sqlx::query_as(renew).bind(worker).bind(ids).bind(attempts).bind(LEASE).fetch_all(&self.pool).await?;
        Ok(leases.iter().filter(|lease| !held.contains(&(lease.task_id, lease.attempt))).copied().collect())
    }

    /// Stores a result under its lease. Sending it again changes nothing.
    pub(crate) async fn finish(&self, worker: Uuid, lease: v1::Lease, result: &v1::TaskResult) -> Result<()> {
        let finish = "WITH finished AS (
                UPDATE tasks SET state = 'returned', result = $4
                WHERE state = 'leased' AND (id, attempt, worker) = ($1, $2, $3) RETURNING campaign, serial),
            refused AS (INSERT INTO refusals SELECT campaign, $3, serial, $5 FROM finished WHERE $5 <> '' ON CONFLICT DO NOTHING),
            counted AS (UPDATE devices d SET tasks_done = tasks_done + 1 FROM finished f WHERE $6 AND (worker, d.serial) = ($3, f.serial))
            SELECT EXISTS (SELECT FROM finished)
                OR EXISTS (SELECT FROM tasks WHERE (id, attempt, worker) = ($1, $2, $3) AND result IS NOT NULL)";
        let is_stored = sqlx::query_scalar(finish)
            .bind(lease.task_id)
            .bind(lease.attempt)
            .bind(worker)
            .bind(result.encode_to_vec())
            .bind(clean(&result.refusal))
            .bind(!result.traces.is_empty())
            .fetch_one(&self.pool)
            .await?;
        if is_stored { Ok(()) } else { Err(Error::LeaseLost(lease.task_id)) }
    }
}

#[derive(sqlx::FromRow)]
pub(crate) struct Returned {
    pub id: i64,
    pub profile: Vec<u8>,
    pub device: i64,
    pub faults: i32,
    pub events: i64,
    pub purpose: Vec<u8>,
    pub work: Vec<u8>,
    /// None if its lease ran out.
    pub result: Option<Vec<u8>>,
}

/// The tasks that have come back, among them those whose lease has just run out.
pub(crate) async fn returned(db: &mut PgConnection, campaign: Uuid, most: usize) -> Result<Vec<Returned>> {
    let sweep = "UPDATE tasks SET state = 'returned' WHERE id IN (
        SELECT id FROM tasks WHERE campaign = $1 AND state = 'leased' AND lease_until < now() FOR UPDATE SKIP LOCKED)";
    sqlx::query(sweep).bind(campaign).execute(&mut *db).await?;
    let select =
        "SELECT id, profile, device_key(worker, serial) AS device, faults, events, purpose, work, result FROM tasks
        WHERE campaign = $1 AND state = 'returned' ORDER BY id LIMIT $2";
    Ok(sqlx::query_as(select).bind(campaign).bind(most as i64).fetch_all(db).await?)
}

pub(crate) async fn result(db: &mut PgConnection, task: i64) -> Result<v1::TaskResult> {
    let result: Option<Vec<u8>> =
        sqlx::query_scalar("SELECT result FROM tasks WHERE id = $1").bind(task).fetch_one(db).await?;
    decode(&result.unwrap_or_default())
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

pub(crate) async fn settle(db: &mut PgConnection, fates: &[(i64, Fate)]) -> Result<()> {
    let columns = |(id, fate): &(i64, Fate)| match fate {
        Fate::Done => (*id, "done", None),
        Fate::Refused => (*id, "queued", None),
        Fate::Retried(fault) => (*id, "queued", Some(clean(fault))),
        Fate::Failed(fault) => (*id, "failed", Some(clean(fault))),
    };
    let (ids, states, faults): (Vec<_>, Vec<_>, Vec<_>) = fates.iter().map(columns).collect();
    let update =
        "UPDATE tasks t SET state = new.state, reason = coalesce(fault, reason), faults = faults + num_nonnulls(fault)
        FROM unnest($1::bigint[], $2::text[], $3::text[]) AS new (id, state, fault) WHERE t.id = new.id";
    Ok(sqlx::query(update).bind(ids).bind(states).bind(faults).execute(db).await.map(drop)?)
}

pub(crate) struct NewTask {
    pub profile: Vec<u8>,
    pub events: u64,
    pub avoid: Option<i64>,
    pub purpose: Vec<u8>,
    pub work: v1::Work,
}

pub(crate) async fn enqueue(db: &mut PgConnection, campaign: Uuid, tasks: Vec<NewTask>) -> Result<()> {
    let columns =
        |task: NewTask| (task.profile, task.events as i64, task.purpose, task.work.encode_to_vec(), task.avoid);
    let (profiles, events, purposes, works, avoided): (Vec<_>, Vec<_>, Vec<_>, Vec<_>, Vec<_>) =
        tasks.into_iter().map(columns).collect();
    let insert = "INSERT INTO tasks (campaign, profile, events, purpose, work, avoid)
        SELECT $1, * FROM unnest($2::bytea[], $3::bigint[], $4::bytea[], $5::bytea[], $6::bigint[])";
    Ok(sqlx::query(insert)
        .bind(campaign)
        .bind(profiles)
        .bind(events)
        .bind(purposes)
        .bind(works)
        .bind(avoided)
        .execute(db)
        .await
        .map(drop)?)
}

/// The open tasks of one profile.
#[derive(Clone, Copy, Default)]
pub(crate) struct Backlog {
    pub queued: u64,
    /// Leased, or returned and not yet judged.
    pub out: u64,
    /// The most that all of them may send.
    pub events: u64,
}

pub(crate) async fn backlog(db: &mut PgConnection, campaign: Uuid) -> Result<BTreeMap<Vec<u8>, Backlog>> {
    let select = "SELECT profile, count(*) FILTER (WHERE state = 'queued'), count(*) FILTER (WHERE state <> 'queued'), sum(events)::bigint
        FROM tasks WHERE campaign = $1 AND state IN ('queued', 'leased', 'returned') GROUP BY profile";
    let rows: Vec<(Vec<u8>, i64, i64, i64)> = sqlx::query_as(select).bind(campaign).fetch_all(db).await?;
    let backlog = |(profile, queued, out, events)| {
        (profile, Backlog { queued: queued as u64, out: out as u64, events: events as u64 })
    };
    Ok(rows.into_iter().map(backlog).collect())
}

pub(crate) async fn cancel(db: &mut PgConnection, campaign: Uuid, states: &[&str]) -> Result<()> {
    let update = sqlx::query("UPDATE tasks SET state = 'cancelled' WHERE campaign = $1 AND state = ANY($2)");
    Ok(update.bind(campaign).bind(states).execute(db).await.map(drop)?)
}

pub(crate) async fn last_fault(db: &mut PgConnection, campaign: Uuid) -> Result<Option<String>> {
    let select =
        sqlx::query_scalar("SELECT reason FROM tasks WHERE campaign = $1 AND reason <> '' ORDER BY id DESC LIMIT 1");
    Ok(select.bind(campaign).fetch_optional(db).await?)
}
