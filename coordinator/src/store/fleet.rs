//! Workers and their devices.

use super::{LEASE, Store, clean, decode};
use crate::{Error, Result};
use prost::Message;
use proto::v1::{self, DeviceState};
use sqlx::PgConnection;
use uuid::Uuid;

impl Store {
    pub(crate) async fn register(&self, worker: Uuid, name: &str) -> Result<()> {
        let upsert = "WITH forgotten AS (DELETE FROM workers WHERE id <> $1 AND seen_at < now() - interval '1 day')
            INSERT INTO workers (id, name) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET seen_at = now()";
        Ok(sqlx::query(upsert).bind(worker).bind(clean(name)).execute(&self.pool).await.map(drop)?)
    }

    /// Replaces what is known of a worker's pool. A row is written only if it has changed.
    pub(crate) async fn report_pool(&self, worker: Uuid, devices: &[v1::Device]) -> Result<()> {
        let seen =
            sqlx::query("UPDATE workers SET seen_at = now() WHERE id = $1").bind(worker).execute(&self.pool).await?;
        if seen.rows_affected() == 0 {
            return Err(Error::NotFound(format!("no worker has the id {worker}; register first")));
        }
        let state = |device: &v1::Device| match device.state() {
            DeviceState::Unspecified => DeviceState::Starting.name(),
            known => known.name(),
        };
        let replace = "WITH gone AS (DELETE FROM devices WHERE worker = $1 AND serial <> ALL($2))
            INSERT INTO devices AS old (worker, serial, state, profile, reason)
            SELECT DISTINCT ON (serial) $1, * FROM unnest($2::text[], $3::text[], $4::bytea[], $5::text[]) AS new (serial)
            ON CONFLICT (worker, serial) DO UPDATE SET state = excluded.state, profile = excluded.profile, reason = excluded.reason
            WHERE (old.state, old.profile, old.reason) IS DISTINCT FROM (excluded.state, excluded.profile, excluded.reason)";
        sqlx::query(replace)
            .bind(worker)
            .bind(Vec::from_iter(devices.iter().map(|device| clean(&device.serial))))
            .bind(Vec::from_iter(devices.iter().map(state)))
            .bind(Vec::from_iter(devices.iter().map(|device| device.profile.as_ref().map(Message::encode_to_vec))))
            .bind(Vec::from_iter(devices.iter().map(|device| clean(&device.reason))))
            .execute(&self.pool)
            .await?;
        Ok(())
    }

    /// The devices of the workers that are alive.
    pub(crate) async fn devices(&self, offset: i64, limit: i64) -> Result<Vec<v1::FleetDevice>> {
        type Row = (String, String, String, Option<Vec<u8>>, String, i64);
        let select =
            "SELECT name, serial, state, profile, reason, tasks_done FROM devices JOIN workers ON workers.id = worker
            WHERE seen_at > now() - $1 ORDER BY name, worker, serial OFFSET $2 LIMIT $3";
        let rows: Vec<Row> = sqlx::query_as(select).bind(LEASE).bind(offset).bind(limit).fetch_all(&self.pool).await?;
        let device = |(worker, serial, state, profile, reason, tasks_done): Row| {
            let state =
                DeviceState::from_str_name(&format!("DEVICE_STATE_{}", state.to_uppercase())).unwrap_or_default();
            let device = v1::Device {
                serial,
                state: state.into(),
                reason,
                profile: profile.as_deref().map(decode).transpose()?,
            };
            Ok(v1::FleetDevice { worker, device: Some(device), tasks_done: tasks_done as u64 })
        };
        rows.into_iter().map(device).collect()
    }
}

/// How many live devices of each profile have not refused the campaign. One that is still starting has no profile.
pub(crate) async fn census(db: &mut PgConnection, campaign: Uuid) -> Result<Vec<(Option<Vec<u8>>, i64)>> {
    let select = "SELECT profile, count(*) FROM devices d JOIN workers w ON w.id = d.worker
        WHERE seen_at > now() - $2 AND state <> 'quarantined'
            AND NOT EXISTS (SELECT FROM refusals r WHERE (r.campaign, r.worker, r.serial) = ($1, d.worker, d.serial))
        GROUP BY profile";
    Ok(sqlx::query_as(select).bind(campaign).bind(LEASE).fetch_all(db).await?)
}

/// Why some device has refused the campaign.
pub(crate) async fn refusal(db: &mut PgConnection, campaign: Uuid) -> Result<Option<String>> {
    let select =
        sqlx::query_scalar("SELECT 'on ' || serial || ', ' || reason FROM refusals WHERE campaign = $1 LIMIT 1");
    Ok(select.bind(campaign).fetch_optional(db).await?)
}
