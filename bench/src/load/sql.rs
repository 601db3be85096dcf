//! What the benchmark does to Postgres directly.

use crate::Result;
use sqlx::PgPool;
use std::time::{Duration, Instant};

const CONNECTIONS: usize = 4;
const BARE_TASKS: i32 = 200_000;

/// Tasks a second for a queue that does nothing else: claim a host's worth, and mark them done.
pub(super) async fn bare_queue(pool: &PgPool, time: Duration) -> Result<f64> {
    let create = "CREATE TABLE bare (id bigint PRIMARY KEY, state text NOT NULL, attempt integer NOT NULL, lease_until timestamptz);
        CREATE INDEX ON bare (id) WHERE state = 'queued'";
    sqlx::raw_sql(create).execute(pool).await?;
    sqlx::query("INSERT INTO bare SELECT generate_series(1, $1), 'queued', 0").bind(BARE_TASKS).execute(pool).await?;
    sqlx::raw_sql("ANALYZE bare").execute(pool).await?;
    let start = Instant::now();
    let work = async |_| {
        let claim = "WITH next AS MATERIALIZED (SELECT id FROM bare WHERE state = 'queued' ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED)
            UPDATE bare SET state = 'leased', attempt = attempt + 1, lease_until = now() + interval '10 seconds'
            WHERE id = ANY(ARRAY(SELECT id FROM next)) RETURNING id";
        let mut done = 0;
        loop {
            let ids: Vec<i64> =
                sqlx::query_scalar(claim).bind(super::host::DEVICES_PER_HOST as i64).fetch_all(pool).await?;
            done += sqlx::query("UPDATE bare SET state = 'done' WHERE id = ANY($1)")
                .bind(&ids)
                .execute(pool)
                .await?
                .rows_affected();
            if ids.is_empty() || start.elapsed() > time {
                return Result::Ok(done);
            }
        }
    };
    let done: u64 = futures::future::try_join_all((0..CONNECTIONS).map(work)).await?.into_iter().sum();
    let rate = done as f64 / start.elapsed().as_secs_f64();
    sqlx::raw_sql("DROP TABLE bare").execute(pool).await?;
    Ok(rate)
}

/// Brings the table up to so many tasks: half of the new ones are done, and half wait for another kind of device.
pub(super) async fn fill(pool: &PgPool, tasks: i64) -> Result<()> {
    let insert = "INSERT INTO tasks (campaign, profile, state, can_wait, events, purpose, work)
        SELECT (SELECT id FROM campaigns), 'other', CASE WHEN number % 2 = 0 THEN 'done' ELSE 'queued' END, true, 20, '', ''
        FROM generate_series((SELECT count(*) FROM tasks) + 1, $1) number";
    sqlx::query(insert).bind(tasks).execute(pool).await?;
    Ok(sqlx::raw_sql("CHECKPOINT").execute(pool).await.map(drop)?)
}

/// The size of the database, how much log it has written, and how many violations the oracles have met.
pub(super) async fn totals(pool: &PgPool) -> Result<[f64; 3]> {
    let select = "SELECT pg_database_size(current_database())::float8, (pg_current_wal_lsn() - '0/0')::float8,
        (SELECT coalesce(sum(occurrences), 0) FROM findings)::float8";
    Ok(sqlx::query_as::<_, (f64, f64, f64)>(select).fetch_one(pool).await?.into())
}
