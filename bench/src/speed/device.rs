//! The JVM device beside the trial that it grew from. Both play the same taps and Backs twice, and the second counts.

use super::monkey::{self, median_ms};
use super::trial::Trial;
use super::{Options, table};
use crate::Result;
use crate::figures::{checkout, rounded};
use crate::real_apps::{RealApp, jvm, jvm_with_no_app};
use engine::{Action, Event, Work};
use serde_json::json;
use std::time::{Duration, Instant};
use worker::{Device, Display, JvmSource};

const EVENTS: usize = 100;
const TEST_EVENTS: usize = 12;

pub(super) async fn beside_the_trial(apps: &[RealApp], options: &Options) -> Result {
    let trial = Trial::built_in(options.trial_work.clone().unwrap_or(checkout().join("target/trial"))).await?;
    // The first device of a machine builds the runtime.
    jvm(Display::default()).device().await?;
    table(apps, async |app| of_one(app, &trial).await).await
}

async fn of_one(app: &RealApp, trial: &Trial) -> Result {
    let (cache, source) = jvm_with_no_app()?;
    let new_apk = first_event(app, &source).await?;
    let known_apk = first_event(app, &source).await?;
    let mut device = source.device().await?;
    device.provide(&app.job(Work::Play(Vec::new()))).await?;
    let is_common = |event: &Event| matches!(event.action, Action::Tap | Action::Back);
    let scripts = monkey::scripts(&mut device, EVENTS, TEST_EVENTS, is_common).await?;
    let mut ours = Vec::new();
    for script in &scripts {
        ours.push(monkey::time(&mut device, script).await?);
    }
    drop((device, cache));
    let theirs = trial.time(app, &scripts).await?;
    let pairs =
        Vec::from_iter(ours.iter().zip(&theirs.events).flat_map(|(ours, theirs)| ours.events.iter().zip(theirs)));
    let event_ms = median_ms(pairs.iter().map(|((whole, _), _)| *whole));
    let trial_event_ms = median_ms(pairs.iter().map(|(_, seconds)| Duration::from_secs_f64(**seconds)));
    let reset_ms = median_ms(ours.iter().map(|it| it.reset));
    let trial_reset_ms = median_ms(theirs.resets.into_iter().flatten().map(Duration::from_secs_f64));
    Ok(json!({
        "events_compared": pairs.len(), "event_ms": event_ms, "trial_event_ms": trial_event_ms,
        "event_ratio": rounded(event_ms / trial_event_ms),
        "main_thread_ms": median_ms(pairs.iter().map(|((_, main), _)| *main)),
        "reset_ms": reset_ms, "trial_reset_ms": trial_reset_ms, "reset_ratio": rounded(reset_ms / trial_reset_ms),
        "new_apk_s": rounded(new_apk), "known_apk_s": rounded(known_apk), "trial_start_s": theirs.first_screen.map(rounded),
        "start_ratio": theirs.first_screen.map(|theirs| rounded(known_apk / theirs)),
    }))
}

/// The seconds until a new device has played one.
async fn first_event(app: &RealApp, source: &JvmSource) -> Result<f64> {
    let start = Instant::now();
    let mut device = source.device().await?;
    device.provide(&app.job(Work::Play(Vec::new()))).await?;
    monkey::scripts(&mut device, 1, 1, |_| true).await?;
    Ok(start.elapsed().as_secs_f64())
}
