//! Events that are chosen with equal chances, and the same again with a stopwatch.

use crate::Result;
use engine::{Event, Screen};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use std::time::{Duration, Instant};
use worker::{Device, JvmDevice, Seen};

/// One test, played again.
pub(super) struct Timed {
    pub reset: Duration,
    /// Each with the part of it that was the app's main thread's.
    pub events: Vec<(Duration, Duration)>,
}

/// Tests of at most `length` events, and of so many `events` in all. The device has been given its app.
pub(super) async fn scripts(
    device: &mut JvmDevice,
    events: usize,
    length: usize,
    is_wanted: impl Fn(&Event) -> bool,
) -> Result<Vec<Vec<Event>>> {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(0);
    let mut scripts = Vec::new();
    let mut left = events;
    while left > 0 {
        let mut script = Vec::new();
        let mut seen = device.begin().await?;
        while let Seen::App(Screen { layout, .. }) = &seen
            && script.len() < length.min(left)
        {
            let offered = Vec::from_iter(layout.events().into_iter().filter(&is_wanted));
            let mut event = offered.choose(&mut rng).ok_or("a screen offers no event")?.clone();
            if let engine::Action::Text(text) = &mut event.action {
                *text = ["Hello", "123"].choose(&mut rng).unwrap_or(&"").to_string();
            }
            let Some((played, after)) = device.perform(&event, layout).await? else { break };
            script.push(played);
            seen = after;
        }
        left -= script.len().max(1);
        scripts.push(script);
    }
    Ok(scripts)
}

pub(super) async fn time(device: &mut JvmDevice, script: &[Event]) -> Result<Timed> {
    let start = Instant::now();
    let mut seen = device.begin().await?;
    let mut timed = Timed { reset: start.elapsed(), events: Vec::new() };
    for event in script {
        let Seen::App(Screen { layout, .. }) = &seen else { break };
        let used = device.main_thread_time();
        let start = Instant::now();
        let Some((_, after)) = device.perform(event, layout).await? else { break };
        timed.events.push((start.elapsed(), device.main_thread_time().saturating_sub(used)));
        seen = after;
    }
    Ok(timed)
}

pub(super) fn median_ms(times: impl IntoIterator<Item = Duration>) -> f64 {
    crate::figures::quantile(&Vec::from_iter(times.into_iter().map(|time| time.as_secs_f64() * 1e3)), 0.5)
}
