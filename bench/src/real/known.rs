//! Which of the known logic bugs that show on the device are found.

use super::Options;
use super::campaigns::Campaigns;
use super::verdicts::Verdicts;
use crate::Result;
use crate::figures::{checkout, ratio};
use crate::real_apps::{RealApp, cell, rows, shared};
use engine::{Finding, Strategy, Verdict, Work};
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;
use worker::Job;

pub(super) async fn score(options: &Options, campaigns: &Campaigns<'_>, verdicts: &Verdicts) -> Result {
    let hidden = rows(&checkout().join("bench/bugs/not-shown.tsv"))?;
    let mut bugs = rows(&shared("bugs.tsv"))?;
    bugs.retain(|bug| cell(bug, "kind") != "crash" && hidden.iter().all(|it| cell(it, "id") != cell(bug, "id")));
    let files = BTreeSet::from_iter(bugs.iter().map(|bug| cell(bug, "apk")));
    let mut builds = files.into_iter().map(|file| options.folder.app(file)).collect::<Result<Vec<_>>>()?;
    builds.retain(|build| options.wants(build));
    let mut results = Map::new();
    for (build, findings) in builds.iter().zip(campaigns.of_each(&builds, Strategy::Default).await?) {
        for bug in bugs.iter().filter(|bug| cell(bug, "apk") == build.file) {
            let id = cell(bug, "id");
            let its = Vec::from_iter(findings.iter().filter(|it| verdicts.bug(&build.file, it) == Some(id)));
            let fixed = Some(cell(bug, "fixed_apk")).filter(|file| !file.is_empty() && !its.is_empty());
            let shows_when_fixed = match fixed {
                Some(file) => Some(any_shows(&its, &options.folder.app(file)?, campaigns).await?),
                None => None,
            };
            let row = json!({
                "found": !its.is_empty() && shows_when_fixed != Some(true), "findings": its.len(),
                "shows_when_fixed": shows_when_fixed, "needs_rotation": cell(bug, "kind") == "rotation",
            });
            results.insert(id.into(), row);
        }
    }
    let all = recall(results.values());
    let without_rotation = recall(results.values().filter(|row| row["needs_rotation"] == false));
    Ok(json!({ "all": all, "without_rotation": without_rotation, "bugs": results }))
}

fn recall<'a>(rows: impl Iterator<Item = &'a Value> + Clone) -> Value {
    let found = rows.clone().filter(|row| row["found"] == true).count();
    let bugs = rows.count();
    json!({ "bugs": bugs, "found": found, "recall": ratio(found, bugs) })
}

async fn any_shows(findings: &[&Finding], build: &RealApp, campaigns: &Campaigns<'_>) -> Result<bool> {
    let mut device = campaigns.source.device().await?;
    for finding in findings {
        let played = Job { patient: true, ..build.job(Work::Play(finding.scripts())) }.run(&mut device).await;
        played.fault.map_or(Ok(()), Err)?;
        if finding.verdict(&played.traces, true) == Verdict::Shows {
            return Ok(true);
        }
    }
    Ok(false)
}
