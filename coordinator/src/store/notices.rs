//! The webhook's queue. A notice is made in the transaction that confirms its finding, so none is lost.

use super::Store;
use crate::Result;
use sqlx::PgConnection;
use uuid::Uuid;

/// The pauses double from two seconds, so these tries span a day and a half.
const MAX_TRIES: i32 = 16;

/// Unless it was open already, is in the baseline, or is silenced.
pub(crate) async fn add(db: &mut PgConnection, campaign: Uuid, finding: &str) -> Result<()> {
    let insert = "INSERT INTO notices SELECT $1, $2
        WHERE NOT EXISTS (SELECT FROM rechecks WHERE (campaign, id) = ($1, $2) AND NOT was_fixed)
            AND NOT EXISTS (SELECT FROM findings_in_baseline WHERE (campaign, id) = ($1, $2))
            AND NOT EXISTS (SELECT FROM triage WHERE id = $2 AND mark <> 'bug')
        ON CONFLICT DO NOTHING";
    Ok(sqlx::query(insert).bind(campaign).bind(finding).execute(db).await.map(drop)?)
}

impl Store {
    /// Claims one, for longer than a try can take. One whose finding awaits a second opinion waits with it.
    pub(crate) async fn due_notice(&self) -> Result<Option<(Uuid, String)>> {
        let claim = "UPDATE notices SET tries = tries + 1, due_at = now() + interval '1 minute' WHERE (campaign, id) =
                (SELECT campaign, id FROM notices n WHERE due_at < now()
                    AND NOT EXISTS (SELECT FROM findings f JOIN campaigns c ON c.id = f.campaign
                        WHERE (f.campaign, f.id, opinion) = (n.campaign, n.id, 'asked') AND ended_at IS NULL)
                ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED)
            RETURNING campaign, id";
        Ok(sqlx::query_as(claim).fetch_optional(&self.pool).await?)
    }

    pub(crate) async fn settle_notice(&self, campaign: Uuid, finding: &str, is_delivered: bool) -> Result<()> {
        let update = "UPDATE notices SET due_at = CASE WHEN NOT $3 AND tries < $4 THEN now() + make_interval(secs => 2 ^ tries) END
            WHERE (campaign, id) = ($1, $2)";
        let update = sqlx::query(update).bind(campaign).bind(finding).bind(is_delivered).bind(MAX_TRIES);
        Ok(update.execute(&self.pool).await.map(drop)?)
    }
}
