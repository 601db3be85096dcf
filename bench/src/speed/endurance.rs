//! The same tests over and over: on one device for long, and on two at once.

use super::monkey::{self, median_ms};
use crate::Result;
use crate::figures::rounded;
use crate::real_apps::{RealApp, jvm};
use engine::{Event, Work};
use serde_json::json;
use std::time::Instant;
use worker::{Device, Display, JvmDevice};

const ROUND_EVENTS: usize = 1_000;
const TEST_EVENTS: usize = 25;
const EARLY_ROUND: usize = 2;
const LATE_ROUND: usize = 20;

/// A device that has played one round, and that round's scripts.
async fn warm(app: &RealApp) -> Result<(JvmDevice, Vec<Vec<Event>>)> {
    let mut device = jvm(Display::default()).device().await?;
    device.provide(&app.job(Work::Play(Vec::new()))).await?;
    let scripts = monkey::scripts(&mut device, ROUND_EVENTS, TEST_EVENTS, |_| true).await?;
    Ok((device, scripts))
}

/// The median event, in milliseconds.
async fn round(device: &mut JvmDevice, scripts: &[Vec<Event>]) -> Result<f64> {
    let mut times = Vec::new();
    for script in scripts {
        times.extend(monkey::time(device, script).await?.events.into_iter().map(|(whole, _)| whole));
    }
    Ok(median_ms(times))
}

pub(super) async fn of_one(app: &RealApp) -> Result {
    let (mut device, scripts) = warm(app).await?;
    let mut figures = json!({ "app": app.file });
    for number in EARLY_ROUND..=LATE_ROUND {
        let event_ms = round(&mut device, &scripts).await?;
        if [EARLY_ROUND, LATE_ROUND].contains(&number) {
            let row = json!({ "event_ms": event_ms, "memory_mb": device.memory_mb() });
            figures[format!("after_{}", number * ROUND_EVENTS)] = row;
        }
    }
    Ok(figures)
}

pub(super) async fn of_two(app: &RealApp) -> Result {
    let ((mut first, scripts), (mut second, _)) = tokio::try_join!(warm(app), warm(app))?;
    tokio::try_join!(round(&mut first, &scripts), round(&mut second, &scripts))?;
    let start = Instant::now();
    round(&mut first, &scripts).await?;
    let alone = start.elapsed().as_secs_f64();
    let start = Instant::now();
    tokio::try_join!(round(&mut first, &scripts), round(&mut second, &scripts))?;
    Ok(json!({ "app": app.file, "ratio": rounded(2.0 * alone / start.elapsed().as_secs_f64()) }))
}
