//! Campaigns.

use super::{Store, decode};
use crate::{Error, Result};
use prost::Message;
use proto::v1::{self, CampaignState};
use sqlx::PgConnection;
use std::time::Duration;
use uuid::Uuid;

/// Selects `Row`s. Findings are counted afresh, since triage can silence them after the campaign has ended.
macro_rules! select {
    ($rest:literal) => {
        sqlx::query_as::<_, Row>(concat!(
            "SELECT id, package, app, settings, state, reason, phase, progress, stats, is_cancelled, revision,
                counted.findings, counted.confirmed,
                (extract(epoch FROM created_at) * 1000)::bigint AS created_ms,
                (extract(epoch FROM coalesce(ended_at, now()) - started_at) * 1000)::bigint AS elapsed_ms
             FROM campaigns c, LATERAL (
                SELECT count(*) AS findings, count(*) FILTER (WHERE is_confirmed) AS confirmed FROM findings f
                WHERE campaign = c.id AND NOT EXISTS (SELECT FROM triage t WHERE t.id = f.id AND mark <> 'bug')) counted ",
            $rest
        ))
    };
}

#[derive(sqlx::FromRow)]
pub(crate) struct Row {
    id: Uuid,
    package: String,
    pub app: Vec<u8>,
    settings: Vec<u8>,
    state: String,
    reason: String,
    phase: String,
    progress: f64,
    stats: Vec<u8>,
    pub is_cancelled: bool,
    pub revision: i64,
    findings: i64,
    confirmed: i64,
    created_ms: i64,
    elapsed_ms: Option<i64>,
}

const STATE_PREFIX: &str = "CAMPAIGN_STATE_";

impl Row {
    pub(crate) fn campaign(&self) -> Result<v1::Campaign> {
        let state = CampaignState::from_str_name(&format!("{STATE_PREFIX}{}", self.state.to_uppercase()));
        Ok(v1::Campaign {
            id: self.id.to_string(),
            package: self.package.clone(),
            state: state.unwrap_or_default().into(),
            reason: self.reason.clone(),
            phase: self.phase.clone(),
            settings: Some(decode(&self.settings)?),
            stats: Some(v1::Stats {
                findings: self.findings as u64,
                confirmed: self.confirmed as u64,
                ..decode(&self.stats)?
            }),
            progress: self.progress,
            elapsed_ms: self.elapsed_ms.unwrap_or(0).max(0) as u64,
            created_unix_ms: self.created_ms as u64,
        })
    }
}

impl Store {
    /// Does nothing if the id is taken.
    pub(crate) async fn create_campaign(
        &self,
        id: Uuid,
        app_id: Option<&str>,
        app: &v1::App,
        settings: &v1::Settings,
    ) -> Result<()> {
        sqlx::query("INSERT INTO campaigns (id, package, app_id, app, settings) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING")
            .bind(id)
            .bind(&app.package)
            .bind(app_id)
            .bind(app.encode_to_vec())
            .bind(settings.encode_to_vec())
            .execute(&self.pool)
            .await?;
        Ok(())
    }

    pub(crate) async fn campaign(&self, id: Uuid) -> Result<v1::Campaign> {
        let row = select!("WHERE id = $1").bind(id).fetch_optional(&self.pool).await?;
        row.ok_or_else(|| Error::NotFound(format!("no campaign has the id {id}; `sidetrip status` lists them")))?
            .campaign()
    }

    pub(crate) async fn campaigns(&self, offset: i64, limit: i64) -> Result<Vec<v1::Campaign>> {
        let rows = select!("ORDER BY created_at DESC, id DESC OFFSET $1 LIMIT $2").bind(offset).bind(limit);
        rows.fetch_all(&self.pool).await?.iter().map(Row::campaign).collect()
    }

    pub(crate) async fn open_campaigns(&self) -> Result<Vec<Uuid>> {
        Ok(sqlx::query_scalar("SELECT id FROM campaigns WHERE ended_at IS NULL ORDER BY created_at")
            .fetch_all(&self.pool)
            .await?)
    }

    /// The next planning step ends it, once it has judged what has come back.
    pub(crate) async fn cancel(&self, id: Uuid) -> Result<()> {
        let update = sqlx::query("UPDATE campaigns SET is_cancelled = true WHERE id = $1 AND ended_at IS NULL");
        Ok(update.bind(id).execute(&self.pool).await.map(drop)?)
    }
}

/// `None` if the campaign has ended, or another coordinator is planning it just now.
pub(crate) async fn lock(db: &mut PgConnection, id: Uuid) -> Result<Option<Row>> {
    Ok(select!("WHERE id = $1 AND ended_at IS NULL FOR NO KEY UPDATE OF c SKIP LOCKED")
        .bind(id)
        .fetch_optional(db)
        .await?)
}

/// The budget's time counts from when the campaign first runs.
pub(crate) async fn save(
    db: &mut PgConnection,
    id: Uuid,
    campaign: &v1::Campaign,
    revision: i64,
    time: Option<Duration>,
) -> Result<()> {
    let update = "UPDATE campaigns SET state = $2, reason = $3, phase = $4, progress = $5, stats = $6, revision = $7,
            started_at = coalesce(started_at, CASE WHEN $2 = 'running' THEN now() END),
            deadline = coalesce(deadline, CASE WHEN $2 = 'running' THEN now() + make_interval(secs => $8) END),
            ended_at = CASE WHEN $2 NOT IN ('waiting', 'running') THEN now() END
        WHERE id = $1";
    sqlx::query(update)
        .bind(id)
        .bind(campaign.state().name())
        .bind(super::clean(&campaign.reason))
        .bind(&campaign.phase)
        .bind(campaign.progress)
        .bind(campaign.stats.unwrap_or_default().encode_to_vec())
        .bind(revision)
        .bind(time.map(|time| time.as_secs_f64()))
        .execute(db)
        .await?;
    Ok(())
}
