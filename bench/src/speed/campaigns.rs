//! Whole campaigns on one device, with their resets, screenshots and planning.

use super::{monkey, table};
use crate::Result;
use crate::campaign::{Campaign, supply};
use crate::figures::{ratio, rounded};
use crate::real_apps::{RealApp, jvm};
use engine::{Settings, Status, Work};
use serde_json::json;
use std::time::{Duration, Instant};
use worker::{Device, Display};

const GENIE_SECONDS: f64 = 2.8;
/// A monkey does not start afresh as often as a walk does.
const MONKEY_TEST_EVENTS: usize = 200;
const EARLY_APPS: usize = 5;

pub(super) async fn pace_and_reach(apps: &[RealApp], events: u64) -> Result {
    let source = jvm(Display::default());
    let of_one = async |app: &RealApp| {
        let job = app.job(Work::Play(Vec::new()));
        source.translate(&job.build.apks).await?;
        let start = Instant::now();
        let mut device = source.device().await?;
        let mut campaign = Campaign::new(&app.manifest.package, Settings::default());
        while let Some(test) = campaign.next_within(events) {
            let played = app.job_for(&test).run(&mut device).await;
            campaign.absorb(test, played.traces, played.events_sent, played.coverage);
        }
        let pace = start.elapsed().as_secs_f64() / campaign.outcome.events as f64;
        let memory_mb = device.peak_memory_mb();
        let (methods_run, methods) = campaign.coverage().methods();
        device = source.device().await?;
        device.provide(&job).await?;
        monkey::scripts(&mut device, campaign.outcome.events as usize, MONKEY_TEST_EVENTS, |_| true).await?;
        let (at_random, _) = device.new_coverage().await?.methods();
        Ok(json!({
            "ms_per_event": rounded(pace * 1e3), "times_genie": rounded(GENIE_SECONDS / pace), "memory_mb": memory_mb,
            "methods": methods, "methods_run": methods_run, "methods_run_at_random": at_random,
            "times_random": ratio(methods_run as usize, at_random as usize),
        }))
    };
    table(apps, of_one).await
}

pub(super) async fn earliness(apps: &[RealApp], minutes: u64) -> Result {
    let time = Duration::from_secs(60 * minutes);
    let mut all = Vec::new();
    let of_one = async |app: &RealApp| {
        let mut device = jvm(Display::default()).device().await?;
        let mut campaign = Campaign::new(&app.manifest.package, Settings::default());
        let start = Instant::now();
        loop {
            let spent = start.elapsed().div_duration_f64(time);
            let in_all = (campaign.outcome.events as f64 / spent).max(time.as_secs_f64() / GENIE_SECONDS);
            let Some(test) = campaign.next(&supply(spent, in_all as u64)).filter(|_| spent < 1.0) else { break };
            let played = app.job_for(&test).run(&mut device).await;
            campaign.seconds = start.elapsed().as_secs_f64();
            campaign.absorb(test, played.traces, played.events_sent, played.coverage);
        }
        let confirmed = campaign.outcome.findings.values().filter(|(finding, _)| finding.status == Status::Confirmed);
        let are_early = Vec::from_iter(confirmed.map(|(_, cost)| cost.device_seconds * 3.0 <= time.as_secs_f64()));
        all.extend(&are_early);
        Ok(json!({
            "findings": are_early.len(), "in_the_first_third": are_early.iter().filter(|it| **it).count(),
            "seconds": rounded(campaign.seconds), "events": campaign.outcome.events, "memory_mb": device.peak_memory_mb(),
        }))
    };
    let mut figures = table(&apps[..apps.len().min(EARLY_APPS)], of_one).await?;
    figures["share"] = ratio(all.iter().filter(|it: &&bool| **it).count(), all.len()).into();
    Ok(figures)
}
