//! A coordinator under load: real gRPC, real Postgres and the real oracles, with synthetic devices. All share this machine.

mod bank;
mod host;
mod sql;

use crate::Result;
use crate::figures::{cpu_seconds, peak_mb, quantile, rounded};
use bank::Bank;
use coordinator::{Admission, PrivatePostgres, Store};
use host::{DEVICES_PER_HOST, Fleet, Tally};
use proto::v1::{self, campaign_service_client::CampaignServiceClient};
use serde_json::{Value, json};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::process::{Child, Command};
use tokio::task::JoinSet;

const TASK: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub(crate) struct Options {
    #[arg(long, default_value_t = 10_000)]
    devices: usize,
    /// How long the steady load is measured. Memory is read after a tenth of it, and at its end
    #[arg(long, default_value_t = 200)]
    seconds: u64,
    /// The simulated app whose traces the devices return
    #[arg(long, default_value = "tasks")]
    app: String,
    /// Leave out the cost of a lease among a million tasks
    #[arg(long)]
    no_million: bool,
}

/// Prints its URL, and serves until its parent closes its input.
pub(crate) async fn serve(database_url: &str) -> Result {
    let store = Store::connect(database_url).await?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}", listener.local_addr()?);
    // All hosts have one address here.
    let options = coordinator::Options {
        requests_per_second: 1_000_000,
        ..coordinator::Options::new(Admission::UntilFirstToken)
    };
    let mut input = tokio::io::stdin();
    tokio::select! {
        stopped = coordinator::serve(store, options, listener, None, Default::default()) => stopped?,
        _ = input.read_u8() => {}
    }
    Ok(Value::Null)
}

/// A coordinator with one campaign, its Postgres, and hosts.
struct Rig {
    hosts: JoinSet<Result<()>>,
    fleet: Arc<Fleet>,
    coordinator: Child,
    database: sqlx::PgPool,
    _postgres: PrivatePostgres,
    folder: tempfile::TempDir,
}

impl Rig {
    async fn new(bank: &Arc<Bank>) -> Result<Rig> {
        let folder = tempfile::tempdir()?;
        let postgres = PrivatePostgres::start(folder.path()).await?;
        let mut command = Command::new(std::env::current_exe()?);
        let mut coordinator = command
            .args(["serve", &postgres.url()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .kill_on_drop(true)
            .spawn()?;
        let url = BufReader::new(coordinator.stdout.take().ok_or("no output")?)
            .lines()
            .next_line()
            .await?
            .ok_or("no coordinator")?;
        // Its devices return the same walks for ever.
        let without = vec!["stopping".into()];
        let parameters = Some(v1::Parameters { walk_events: Some(bank::WALK_EVENTS), without, ..Default::default() });
        let request = v1::StartCampaignRequest {
            app: Some(v1::start_campaign_request::App::Package(bank.app.package().into())),
            settings: Some(v1::Settings { time_ms: Some(86_400_000), parameters, ..Default::default() }),
            ..Default::default()
        };
        CampaignServiceClient::connect(url.clone()).await?.start_campaign(request).await?;
        let fleet = Arc::new(Fleet { url, bank: bank.clone(), task_millis: 0.into(), tally: Default::default() });
        let database = sqlx::PgPool::connect(&postgres.url()).await?;
        Ok(Rig { hosts: JoinSet::new(), fleet, coordinator, database, _postgres: postgres, folder })
    }

    fn start_devices(&mut self, devices: usize, task: Duration) {
        self.fleet.task_millis.store(task.as_millis() as u64, Relaxed);
        for (number, first) in (0..devices).step_by(DEVICES_PER_HOST).enumerate() {
            self.hosts.spawn(host::run(self.fleet.clone(), number, DEVICES_PER_HOST.min(devices - first), task));
        }
    }

    /// What the hosts have done since this was last called.
    async fn after(&mut self, time: Duration) -> Result<Tally> {
        if let Ok(Some(ended)) = tokio::time::timeout(time, self.hosts.join_next()).await {
            ended??;
        }
        Ok(std::mem::take(&mut self.fleet.tally.lock().expect("no panic")))
    }

    fn peak_mb(&self) -> Option<f64> {
        peak_mb(self.coordinator.id()?)
    }

    /// CPU seconds of the coordinator and of Postgres, the database's bytes and its log's, and violations.
    async fn totals(&self) -> Result<[f64; 5]> {
        let pid_file = std::fs::read_to_string(self.folder.path().join("postgres/data/postmaster.pid"))?;
        let cpu =
            [self.coordinator.id().unwrap_or(0), pid_file.lines().next().unwrap_or_default().parse()?].map(cpu_seconds);
        let [size, log, violations] = sql::totals(&self.database).await?;
        Ok([cpu[0], cpu[1], size, log, violations])
    }
}

pub(crate) async fn measure(options: &Options) -> Result {
    let app = simulator::App::named(&options.app)?;
    let bank = Arc::new(tokio::task::spawn_blocking(|| Bank::new(app)).await?);
    let time = Duration::from_secs(options.seconds);
    let mut rig = Rig::new(&bank).await?;
    let peak_time = (time / 10).max(TASK);
    let bare = sql::bare_queue(&rig.database, peak_time).await?;

    rig.start_devices(options.devices, TASK);
    rig.after(TASK * 2).await?;
    let before = rig.totals().await?;
    let start = Instant::now();
    let early = rig.after(time / 10).await?;
    let early_mb = rig.peak_mb();
    let late = rig.after(time - time / 10).await?;
    let late_mb = rig.peak_mb();
    let after = rig.totals().await?;
    let seconds = start.elapsed().as_secs_f64();
    let tasks = (early.stored + late.stored) as f64;
    let [coordinator_cpu, postgres_cpu, bytes, log, violations] =
        std::array::from_fn(|at| (after[at] - before[at]) / tasks);
    let leases = [early.lease_millis, late.lease_millis].concat();
    let [results, layouts, views] =
        [&bank.drawn.results, &bank.drawn.layouts, &bank.drawn.views].map(|it| it.load(Relaxed) as f64);

    // Tasks now take no time. New ones come only of judged results, so this is the rate of the whole loop.
    rig.fleet.task_millis.store(0, Relaxed);
    rig.after(TASK * 2).await?;
    let peak = rig.after(peak_time).await?.stored as f64 / peak_time.as_secs_f64();
    let peak_mb = rig.peak_mb();
    drop(rig);

    Ok(json!({
        "idle": rounded((early.idle + late.idle).as_secs_f64() / seconds / options.devices as f64),
        "p99_lease_ms": quantile(&leases, 0.99),
        "median_lease_ms": quantile(&leases, 0.5),
        "ratio_to_sql": rounded(peak / bare),
        "tasks_per_second": { "steady": rounded(tasks / seconds), "peak": rounded(peak), "bare_sql": rounded(bare) },
        "leases_lost": early.lost + late.lost,
        "coordinator_mb": { "after_a_tenth": early_mb, "at_the_end": late_mb, "at_peak_load": peak_mb },
        "per_task": {
            "layouts": rounded(layouts / results), "views_per_layout": rounded(views / layouts), "violations": rounded(violations),
            "coordinator_cpu_ms": rounded(coordinator_cpu * 1e3), "postgres_cpu_ms": rounded(postgres_cpu * 1e3),
            "bytes_sent": rounded((early.bytes_sent + late.bytes_sent) as f64 / tasks), "bytes_stored": rounded(bytes), "bytes_logged": rounded(log),
        },
        "median_lease_ms_by_tasks": if options.no_million { Value::Null } else { lease_by_table_size(&bank).await? },
    }))
}

/// One host under a light load, so that the time is that of the lease itself.
async fn lease_by_table_size(bank: &Arc<Bank>) -> Result {
    let mut rig = Rig::new(bank).await?;
    let mut figures = json!({});
    rig.start_devices(DEVICES_PER_HOST, TASK / 5);
    for tasks in [10_000, 1_000_000] {
        sql::fill(&rig.database, tasks).await?;
        rig.after(TASK / 2).await?;
        figures[tasks.to_string()] = quantile(&rig.after(TASK).await?.lease_millis, 0.5).into();
    }
    Ok(figures)
}
