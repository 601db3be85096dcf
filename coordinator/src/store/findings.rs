//! Findings, each stored once however many tests meet it.

use super::{Store, decode};
use crate::{Error, Result};
use engine::{Exhibit, Finding, Status};
use prost::Message;
use proto::{Blobs, v1};
use sqlx::PgConnection;
use uuid::Uuid;

/// A confirmed exhibit replaces a suspected one, and a shorter one a longer.
pub(crate) async fn record(db: &mut PgConnection, campaign: Uuid, exhibit: &Exhibit) -> Result<()> {
    let Exhibit { finding, seed, mutant } = exhibit;
    let (is_confirmed, steps) = (finding.status == Status::Confirmed, finding.steps() as i32);
    let count = "UPDATE findings SET occurrences = occurrences + $3 WHERE (campaign, id) = ($1, $2)
        RETURNING (is_confirmed, -steps) >= ($4, -$5)";
    let count = sqlx::query_scalar(count).bind(campaign).bind(&finding.id).bind(finding.occurrences as i64);
    if count.bind(is_confirmed).bind(steps).fetch_optional(&mut *db).await? == Some(true) {
        return Ok(());
    }
    // The workers have stored these traces' layouts already.
    let encode = |trace| Blobs::default().encode(trace).encode_to_vec();
    let upsert = "INSERT INTO findings VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (campaign, id)
        DO UPDATE SET is_confirmed = $3, steps = $5, finding = $6, seed_trace = $7, mutant_trace = $8";
    sqlx::query(upsert)
        .bind(campaign)
        .bind(&finding.id)
        .bind(is_confirmed)
        .bind(finding.occurrences as i64)
        .bind(steps)
        .bind(v1::Finding::from(finding).encode_to_vec())
        .bind(seed.as_ref().map(encode))
        .bind(encode(mutant))
        .execute(db)
        .await?;
    Ok(())
}

/// How many there are, and how many of them are confirmed.
pub(crate) async fn count(db: &mut PgConnection, campaign: Uuid) -> Result<(u64, u64)> {
    let select =
        sqlx::query_as("SELECT count(*), count(*) FILTER (WHERE is_confirmed) FROM findings WHERE campaign = $1");
    let (all, confirmed): (i64, i64) = select.bind(campaign).fetch_one(db).await?;
    Ok((all as u64, confirmed as u64))
}

impl Store {
    /// In the order of their rank.
    pub(crate) async fn findings(&self, campaign: Uuid) -> Result<Vec<Finding>> {
        let select = sqlx::query_as("SELECT finding, occurrences FROM findings WHERE campaign = $1");
        let rows: Vec<(Vec<u8>, i64)> = select.bind(campaign).fetch_all(&self.pool).await?;
        let finding = |(finding, occurrences): (Vec<u8>, i64)| {
            v1::Finding { occurrences: occurrences as u64, ..decode(&finding)? }.try_into().map_err(Error::unreadable)
        };
        let mut findings: Vec<Finding> = rows.into_iter().map(finding).collect::<Result<_>>()?;
        findings.sort_by_cached_key(Finding::rank);
        Ok(findings)
    }

    /// A finding as it is now, with its runs. Its steps may be shorter than when it was listed.
    pub(crate) async fn exhibit(&self, campaign: Uuid, listed: &Finding) -> Result<Exhibit> {
        let select =
            sqlx::query_as("SELECT finding, seed_trace, mutant_trace FROM findings WHERE (campaign, id) = ($1, $2)");
        let (finding, seed, mutant): (Vec<u8>, Option<Vec<u8>>, Vec<u8>) =
            select.bind(campaign).bind(&listed.id).fetch_one(&self.pool).await?;
        let (seed, mutant): (Option<v1::Trace>, v1::Trace) =
            (seed.as_deref().map(decode).transpose()?, decode(&mutant)?);
        let layouts = self.layouts(&Vec::from_iter(seed.iter().chain([&mutant]))).await?;
        let trace = |trace| proto::decode_trace(trace, &layouts).map_err(Error::unreadable);
        let finding = v1::Finding { occurrences: listed.occurrences, ..decode(&finding)? }
            .try_into()
            .map_err(Error::unreadable)?;
        Ok(Exhibit { finding, seed: seed.map(trace).transpose()?, mutant: trace(mutant)? })
    }
}
