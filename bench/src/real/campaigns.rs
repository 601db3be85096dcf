//! Runs a campaign on each build, unless an earlier run has left its recording.

use super::{Options, dossier};
use crate::Result;
use crate::campaign::Campaign;
use crate::real_apps::{RealApp, jvm};
use crate::recording::{self, Recorder, Recording};
use engine::{Finding, Settings, Status, Strategy};
use futures::{StreamExt, TryStreamExt, stream};
use proto::Blobs;
use std::path::PathBuf;
use std::time::Instant;
use worker::{Display, JvmDevice, JvmSource};

pub(super) struct Campaigns<'a> {
    options: &'a Options,
    pub source: JvmSource,
}

impl Campaigns<'_> {
    pub(super) fn new(options: &Options) -> Result<Campaigns<'_>> {
        let results = &options.results;
        std::fs::create_dir_all(results).map_err(|cause| format!("{}: {cause}", results.display()))?;
        Ok(Campaigns { options, source: jvm(Display::default()) })
    }

    pub(super) async fn of_each(&self, apps: &[RealApp], strategy: Strategy) -> Result<Vec<Vec<Finding>>> {
        let of_one = async |app: &RealApp| self.of(&app.file, app, strategy, &mut self.source.device().await?).await;
        stream::iter(apps).map(of_one).buffered(self.options.jobs.get()).try_collect().await
    }

    /// The findings that a person would be shown: the confirmed ones, or those that the paper's method met only once.
    pub(super) async fn of(
        &self,
        build: &str,
        app: &RealApp,
        strategy: Strategy,
        device: &mut JvmDevice,
    ) -> Result<Vec<Finding>> {
        let Options { results, events, seed, .. } = self.options;
        let settings = Settings { strategy, random_seed: *seed, max_events: Some(*events), ..Settings::default() };
        let name = recording::name(build, &settings);
        let path = results.join(format!("{name}.{}", recording::EXTENSION));
        if !path.exists() {
            let start = Instant::now();
            let recording = fuzz(app, settings, device, results.join(&name)).await?;
            eprintln!("{name}: {} tasks in {} s", recording.tasks.len(), start.elapsed().as_secs());
            recording.write(&path)?;
        }
        let mut findings = Recording::read(&path)?.findings()?;
        findings.retain(|finding| is_shown(finding, strategy));
        Ok(findings)
    }
}

fn is_shown(finding: &Finding, strategy: Strategy) -> bool {
    match strategy {
        Strategy::Default => finding.status == Status::Confirmed,
        Strategy::Paper => finding.occurrences == 1,
    }
}

async fn fuzz(app: &RealApp, settings: Settings, device: &mut JvmDevice, dossiers: PathBuf) -> Result<Recording> {
    let package = &app.manifest.package;
    let mut campaign = Campaign::new(package, settings.clone());
    let mut recorder = Recorder::default();
    let mut pictures = Blobs::default();
    while let Some(test) = campaign.next_within(settings.max_events.unwrap_or_default()) {
        let played = app.job_for(&test).run(device).await;
        played.screenshots.all().for_each(|picture| _ = pictures.add(picture.into()));
        recorder.add(&test, &played);
        campaign.absorb(test, played.traces, played.events_sent, played.coverage);
    }
    let outcome = &campaign.outcome;
    for finding in outcome.findings().filter(|finding| is_shown(finding, settings.strategy)) {
        dossier::write(&outcome.reproductions[&finding.id], &pictures, &dossiers)?;
    }
    Ok(recorder.finish(package, &settings, outcome.findings()))
}
