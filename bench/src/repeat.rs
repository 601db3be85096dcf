//! Whether the same events give the same layouts on two JVMs.

use crate::Result;
use crate::phone::walk;
use crate::real_apps::{Folder, RealApp, jvm};
use engine::{Screen, Trace, Work};
use serde_json::{Map, Value, json};
use worker::{Display, JvmSource};

/// Walks are this long, unless the app ends one early.
const WALK_EVENTS: usize = 50;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    folder: Folder,
    /// Only the APKs whose file names hold this; repeatable
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// How many of them, at even steps through their names
    #[arg(long, default_value_t = 10)]
    apps: usize,
    /// For each app
    #[arg(long, default_value_t = 200)]
    events: usize,
}

pub(crate) async fn measure(options: &Options) -> Result {
    let apps = options.folder.newest(&options.only)?;
    let source = jvm(Display::default());
    let count = options.apps.min(apps.len());
    let mut rows = Map::new();
    for app in (0..count).map(|number| &apps[number * apps.len() / count]) {
        let row =
            compare(app, &source, options.events).await.unwrap_or_else(|error| json!({ "error": error.to_string() }));
        eprintln!("{}: {row}", app.file);
        rows.insert(app.file.clone(), row);
    }
    let same = rows.values().filter(|row| row["same"] == true).count();
    rows.insert("summary".into(), json!({ "apps": count, "same": same }));
    Ok(Value::Object(rows))
}

async fn compare(app: &RealApp, source: &JvmSource, events: usize) -> Result {
    let mut device = source.device().await?;
    let mut first = Vec::<Trace>::new();
    let mut played = 0;
    while played < events {
        let walked = app.job(walk(first.len() as u64, WALK_EVENTS.min(events - played) as u32)).run(&mut device).await;
        walked.fault.map_or(Ok(()), Err)?;
        if walked.events_sent == 0 {
            return Err("the app takes no event".into());
        }
        played += walked.events_sent as usize;
        first.extend(walked.traces);
    }
    device = source.device().await?;
    let scripts = first.iter().map(|trace| trace.events().cloned().collect()).collect();
    let again = app.job(Work::Play(scripts)).run(&mut device).await;
    again.fault.map_or(Ok(()), Err)?;

    let mut differences = Vec::new();
    for (test, (a, b)) in first.iter().zip(&again.traces).enumerate() {
        if a.outcome != b.outcome {
            let [a, b] = [a, b].map(|trace| format!("{:?} {:?}", trace.outcome, trace.last_screen().limits));
            differences.push(format!("test {test} ends as {a}, or as {b}"));
        }
        for (step, screen) in a.screens().enumerate() {
            let after = a.events().take(step).last().map_or("the launch".into(), ToString::to_string);
            let difference = b.screen(step).map_or(Some("it is not reached".into()), |other| difference(screen, other));
            differences.extend(difference.map(|it| format!("test {test}, screen {step}, after {after}: {it}")));
        }
    }
    Ok(json!({
        "same": differences.is_empty() && again.traces.len() == first.len(),
        "events": played, "differences": differences.len(), "first": differences.first(),
    }))
}

fn difference(Screen { layout: a, .. }: &Screen, Screen { layout: b, .. }: &Screen) -> Option<String> {
    if a.activity() != b.activity() {
        return Some(format!("{} or {}", a.activity(), b.activity()));
    }
    let index =
        (0..a.views().len().max(b.views().len())).find(|&index| a.views().get(index) != b.views().get(index))?;
    Some(format!("{:?} or {:?}", a.views().get(index), b.views().get(index)))
}
