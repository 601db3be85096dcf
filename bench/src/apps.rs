//! Whether real apps start on the JVM device and take a campaign's events, and at what pace.

use crate::figures::{quantile, rounded};
use crate::real_apps::{Folder, RealApp, jvm};
use crate::{Result, campaign};
use engine::{Key, Next, Outcome, Plan, Returned, Settings, Trace, Work};
use futures::{StreamExt, TryStreamExt, stream};
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::num::NonZero;
use std::time::{Duration, Instant};
use worker::{Display, Job, JvmDevice, JvmSource, Played};

/// A campaign is given up after so many tasks in a row with no event.
const FRUITLESS_TASKS: u32 = 3;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    folder: Folder,
    /// Only the APKs whose file names hold this; repeatable
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// For each app
    #[arg(long, default_value_t = 300)]
    events: u64,
    /// Seeds each campaign
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many apps run at once
    #[arg(long, default_value = "1")]
    jobs: NonZero<usize>,
}

/// Each map counts how often a thing happened.
#[derive(Default)]
struct Record {
    has_started: bool,
    events: u64,
    pages: BTreeSet<(String, String)>,
    device_faults: BTreeMap<String, u32>,
    limits: BTreeMap<String, u32>,
    outside: BTreeMap<String, u32>,
    crashes: BTreeMap<String, u32>,
    event_ms: Vec<f64>,
    reset_ms: Vec<f64>,
}

pub(crate) async fn measure(options: &Options) -> Result {
    let apps = options.folder.newest(&options.only)?;
    let source = jvm(Display::default());
    let rows = stream::iter(&apps).map(|app| measure_one(app, &source, options)).buffered(options.jobs.get());
    let rows: Map<String, Value> = rows.try_collect().await?;
    let count = |column| rows.values().filter(|row| row[column] == true).count();
    let median = |column| quantile(&Vec::from_iter(rows.values().filter_map(|row| row[column].as_f64())), 0.5);
    let summary = json!({
        "apps": rows.len(), "started": count("started"), "passed": count("passed"),
        "ms_per_event": median("ms_per_event"), "ms_per_reset": median("ms_per_reset"), "memory_mb": median("memory_mb"),
    });
    Ok(Value::Object(rows.into_iter().chain([("summary".into(), summary)]).collect()))
}

async fn measure_one(app: &RealApp, source: &JvmSource, options: &Options) -> Result<(String, Value)> {
    let mut device = source.device().await?;
    let mut record = Record::default();
    let start = Instant::now();
    match &app.manifest.toolkit {
        Some(toolkit) => count(&mut record.device_faults, toolkit.why_not_on_jvm()),
        None => fuzz(app, &mut device, options, &mut record).await?,
    }
    let row = json!({
        "passed": record.has_started && record.events >= options.events && record.device_faults.is_empty(),
        "started": record.has_started, "events": record.events, "pages": record.pages.len(),
        "device_faults": record.device_faults, "limits": record.limits, "outside": record.outside, "crashes": record.crashes,
        "ms_per_event": quantile(&record.event_ms, 0.5), "ms_per_reset": quantile(&record.reset_ms, 0.5),
        "memory_mb": device.peak_memory_mb(), "seconds": rounded(start.elapsed().as_secs_f64()),
    });
    eprintln!("{}: {row}", app.file);
    options.folder.save(&format!("{}.log", app.file), device.log())?;
    Ok((app.file.clone(), row))
}

async fn fuzz(app: &RealApp, device: &mut JvmDevice, options: &Options, record: &mut Record) -> Result<()> {
    let settings = Settings { random_seed: options.seed, ..Settings::default() };
    let mut plan = Plan::fresh(app.manifest.package.clone(), settings);
    let mut walks = HashMap::new();
    let mut fruitless = 0;
    for task in 0.. {
        if record.events >= options.events || fruitless == FRUITLESS_TASKS {
            break;
        }
        let supply = campaign::supply(record.events as f64 / options.events as f64, options.events);
        let Next::Run(test) = plan.next(&supply) else { break };
        let job = Job { screenshots: test.purpose.wants_screenshots(), ..app.job(test.work.clone()) };
        let start = Instant::now();
        let played = job.run(device).await;
        fruitless = if played.events_sent == 0 { fruitless + 1 } else { 0 };
        record.note(&played);
        if let Some(story) = trouble(&played) {
            options.folder.save(&format!("{}.{task}.log", app.file), format!("{story}\n{}", device.log()))?;
        }
        let earlier = campaign::earlier_walk(&mut walks, task, &test, &played.traces);
        let Played { traces, coverage, .. } = played;
        plan.absorb(&[Returned { task, test, traces, earlier, device: Key(0), took: start.elapsed(), coverage }]);
    }
    // A plan may keep its last events back, or have nothing left to try.
    for seed in 0..u64::from(FRUITLESS_TASKS) * options.events {
        let left = options.events.saturating_sub(record.events);
        if left == 0 || fruitless >= FRUITLESS_TASKS {
            break;
        }
        let walk: Work = crate::phone::walk(seed, left.min(30) as u32);
        let played = app.job(walk).run(device).await;
        fruitless = if played.events_sent == 0 { fruitless + 1 } else { 0 };
        record.note(&played);
    }
    Ok(())
}

/// The steps of the first test that crashed or reached a limit, and how it ended.
fn trouble(played: &Played) -> Option<String> {
    let is_troubled = |trace: &&Trace| {
        matches!(trace.outcome, Outcome::Crashed(_)) || trace.screens().any(|screen| !screen.limits.is_empty())
    };
    let trace = played.traces.iter().find(is_troubled)?;
    let steps = trace.steps.iter().map(|step| format!("{} {:?}\n", step.event, step.screen.limits));
    Some(format!("launch {:?}\n{}{:#?}", trace.start.limits, String::from_iter(steps), trace.outcome))
}

impl Record {
    fn note(&mut self, played: &Played) {
        let millis = |time: &Duration| time.as_secs_f64() * 1000.0;
        self.events += played.events_sent;
        self.event_ms.extend(played.event_times.iter().map(millis));
        self.reset_ms.extend(played.reset_times.iter().map(millis));
        played.fault.iter().for_each(|fault| count(&mut self.device_faults, fault.to_string()));
        played.traces.iter().for_each(|trace| self.note_test(trace));
    }

    fn note_test(&mut self, trace: &Trace) {
        let named = |limit: &engine::Limit| format!("{}: {}", limit.kind, limit.what);
        self.has_started |= !trace.start.layout.views().is_empty();
        let shown = trace.screens().map(|screen| &screen.layout).filter(|layout| !layout.views().is_empty());
        self.pages.extend(shown.map(|layout| (layout.activity().into(), layout.title().into())));
        let limits = trace.screens().flat_map(|screen| &screen.limits);
        for limit in limits.clone() {
            count(if limit.kind == "device" { &mut self.device_faults } else { &mut self.limits }, named(limit));
        }
        trace.screens().flat_map(|screen| &screen.outside).for_each(|limit| count(&mut self.outside, named(limit)));
        match (&trace.outcome, limits.last()) {
            (Outcome::Crashed(crash), _) => count(&mut self.crashes, crash.cause.clone()),
            (Outcome::Limited, Some(limit)) if limit.kind != "device" => {
                count(&mut self.device_faults, format!("a test ended after {}", named(limit)));
            }
            _ => {}
        }
    }
}

fn count(counts: &mut BTreeMap<String, u32>, what: String) {
    *counts.entry(what).or_default() += 1;
}
