//! Everything that is kept, and all the SQL.
//!
//! A function that takes a connection is part of a planning step's transaction. The others commit by themselves.

mod blobs;
pub(crate) mod campaigns;
mod files;
pub(crate) mod findings;
pub(crate) mod fleet;
pub(crate) mod history;
pub(crate) mod plans;
pub(crate) mod tasks;
#[cfg(test)]
mod tests;

use crate::{Error, Result};
use engine::{Digest, Layout};
pub(crate) use files::Upload;
use quick_cache::Weighter;
use quick_cache::sync::Cache;
use sqlx::migrate::MigrateError;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, PgConnection, PgPool, Postgres, Transaction};
use std::sync::Arc;
use std::time::Duration;

/// A worker that is silent for this long has lost its tasks, and its devices no longer count.
pub(crate) const LEASE: Duration = Duration::from_secs(10);
const CONNECTIONS: u32 = 12;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// About 60 MB of layouts.
const CACHED_VIEWS: u64 = 200_000;

#[derive(Clone)]
pub struct Store {
    pool: PgPool,
    layouts: Arc<Cache<Digest, Arc<Layout>, ByViews>>,
}

#[derive(Clone)]
struct ByViews;

impl Weighter<Digest, Arc<Layout>> for ByViews {
    fn weight(&self, _: &Digest, layout: &Arc<Layout>) -> u64 {
        layout.views().len() as u64 + 1
    }
}

impl Store {
    pub async fn connect(url: &str) -> Result<Store> {
        Store::open(parse_url(url)?).await
    }

    /// Whether the database answers. Nothing in it is changed.
    pub async fn probe(url: &str) -> Result<()> {
        dial(&parse_url(url)?).await.map(drop)
    }

    /// Brings the schema up to date.
    pub(crate) async fn open(options: PgConnectOptions) -> Result<Store> {
        let options = options.disable_statement_logging();
        sqlx::migrate!("../migrations").run(&mut dial(&options).await?).await.map_err(|error| match error {
            MigrateError::VersionMissing(_) => {
                Error::setup("a later release has upgraded this database; run that release")
            }
            other => {
                Error::Setup(format!("the schema cannot be made ({other}); give Sidetrip a database that it owns"))
            }
        })?;
        let pool = PgPoolOptions::new()
            .max_connections(CONNECTIONS)
            .acquire_timeout(CONNECT_TIMEOUT)
            .connect_lazy_with(options);
        Ok(Store { pool, layouts: Arc::new(Cache::with_weighter(4_000, CACHED_VIEWS, ByViews)) })
    }

    /// For local mode, which has the database to itself: what an earlier run left open is over.
    pub async fn retire_earlier_runs(&self) -> Result<()> {
        let retire =
            "WITH gone AS (DELETE FROM workers) UPDATE campaigns SET is_cancelled = true WHERE ended_at IS NULL";
        Ok(sqlx::query(retire).execute(&self.pool).await.map(drop)?)
    }

    pub(crate) async fn ping(&self) -> Result<()> {
        Ok(sqlx::query("SELECT 1").execute(&self.pool).await.map(drop)?)
    }

    /// A coordinator that freezes in a transaction must not keep its locks.
    pub(crate) async fn begin(&self) -> Result<Transaction<'static, Postgres>> {
        Ok(self.pool.begin_with("BEGIN; SET LOCAL idle_in_transaction_session_timeout = '60s'").await?)
    }
}

/// No message repeats the URL, which may hold a password.
fn parse_url(url: &str) -> Result<PgConnectOptions> {
    let is_postgres = url.starts_with("postgres://") || url.starts_with("postgresql://");
    let wrong =
        || Error::Invalid("the database URL is not one; write it as postgres://USER:PASSWORD@HOST/DATABASE".into());
    url.parse().ok().filter(|_| is_postgres).ok_or_else(wrong)
}

async fn dial(options: &PgConnectOptions) -> Result<PgConnection> {
    let unreachable = |cause: &dyn std::fmt::Display| {
        let place = format!("{}:{}", options.get_host(), options.get_port());
        Error::Setup(format!("Postgres at {place} cannot be used ({cause}); start it, or correct --database-url"))
    };
    let dialled = tokio::time::timeout(CONNECT_TIMEOUT, options.connect()).await;
    dialled.map_err(|_| unreachable(&"no answer"))?.map_err(|cause| unreachable(&cause))
}

/// Text from a peer, made fit for a `text` column and a one-line message.
pub(crate) fn clean(text: &str) -> String {
    text.chars().take(1_000).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

pub(crate) fn decode<M: prost::Message + Default>(bytes: &[u8]) -> Result<M> {
    M::decode(bytes).map_err(Error::unreadable)
}
