//! Layouts and screenshots.

use super::Store;
use crate::Result;
use engine::Digest;
use proto::{Layouts, v1};
use std::collections::BTreeSet;
use std::sync::Arc;

impl Store {
    pub(crate) async fn store_blobs(&self, blobs: &[Vec<u8>]) -> Result<()> {
        let hashes: Vec<Digest> = blobs.iter().map(|blob| proto::digest(blob)).collect();
        // In one order, so that two batches cannot deadlock.
        let insert = "INSERT INTO blobs (hash, data) SELECT * FROM unnest($1::bytea[], $2::bytea[]) ORDER BY 1 ON CONFLICT DO NOTHING";
        sqlx::query(insert).bind(hashes).bind(blobs).execute(&self.pool).await?;
        Ok(())
    }

    pub(crate) async fn missing_blobs(&self, traces: &[v1::Trace]) -> Result<Vec<Vec<u8>>> {
        let named: BTreeSet<&[u8]> =
            traces.iter().flat_map(|trace| trace.layouts().chain(trace.screenshots())).collect();
        let select =
            "SELECT named FROM unnest($1::bytea[]) named WHERE NOT EXISTS (SELECT FROM blobs WHERE hash = named)";
        Ok(sqlx::query_scalar(select).bind(Vec::from_iter(named)).fetch_all(&self.pool).await?)
    }

    pub(crate) async fn blobs(&self, hashes: Vec<&[u8]>) -> Result<Vec<(Digest, Vec<u8>)>> {
        Ok(sqlx::query_as("SELECT hash, data FROM blobs WHERE hash = ANY($1)")
            .bind(hashes)
            .fetch_all(&self.pool)
            .await?)
    }

    /// The layouts that these traces name. One that is no layout is left out, and so fails its trace alone.
    pub(crate) async fn layouts(&self, traces: &[&v1::Trace]) -> Result<Layouts> {
        let named: BTreeSet<Digest> =
            traces.iter().flat_map(|trace| trace.layouts()).flat_map(Digest::try_from).collect();
        let mut layouts: Layouts = named.iter().filter_map(|hash| Some((*hash, self.layouts.get(hash)?))).collect();
        let uncached: Vec<&[u8]> =
            named.iter().filter(|hash| !layouts.contains_key(*hash)).map(|hash| &hash[..]).collect();
        if !uncached.is_empty() {
            for (hash, blob) in self.blobs(uncached).await? {
                if let Ok(layout) = proto::decode_layout(&blob).map(Arc::new) {
                    self.layouts.insert(hash, layout.clone());
                    layouts.insert(hash, layout);
                }
            }
        }
        Ok(layouts)
    }
}
