//! How many events each strategy needs for a planted bug. The default one has found it when it has confirmed it; the
//! paper's, at the first violation that it is behind.

use super::Options;
use crate::Result;
use crate::campaign::Campaign;
use crate::figures::{geometric_mean, rounded};
use crate::planted::Builds;
use crate::real::is_set_aside;
use engine::{Kind, Settings, Status, Strategy};
use serde_json::{Map, json};
use std::collections::BTreeMap;

/// The paper's strategy gets this many times the events, or it could not need ten times as many.
const PAPERS_SHARE: u64 = 3;

pub(super) async fn events_to_bugs(options: &Options, names: &[String]) -> Result {
    let builds = Builds::of(&options.folder, |app| names.iter().any(|name| app.file.contains(name))).await?;
    let mut rows = Map::new();
    let mut ratios = BTreeMap::<&str, Vec<f64>>::new();
    for (app, sites) in &builds.apps {
        let mut build = builds.plant(app, sites).await?;
        let mut events = BTreeMap::<String, [Option<u64>; 2]>::new();
        for (column, strategy, share) in [(0, Strategy::Default, 1), (1, Strategy::Paper, PAPERS_SHARE)] {
            let mut campaign = Campaign::new(&app.manifest.package, Settings { strategy, ..Settings::default() });
            while let Some(test) = campaign.next_within(options.events * share) {
                let played = app.job(test.work.clone()).run(build.device()).await;
                campaign.absorb(test, played.traces, played.events_sent, played.coverage);
            }
            for (finding, cost) in campaign.outcome.findings.values() {
                let counts =
                    finding.kind == Kind::Logic && (strategy == Strategy::Paper || finding.status == Status::Confirmed);
                if counts && let Some(bug) = build.bug_behind(finding).await? {
                    let first = &mut events.entry(bug).or_default()[column];
                    *first = Some(first.map_or(cost.events, |it| it.min(cost.events)));
                }
            }
        }
        for (bug, [ours, theirs]) in events {
            let group = ratios.entry(if is_set_aside(app) { "set_aside" } else { "tuned" }).or_default();
            group.extend(ours.zip(theirs).map(|(ours, theirs)| theirs as f64 / ours as f64));
            rows.insert(bug, json!({ "default": ours, "paper": theirs }));
        }
    }
    for (group, ratios) in ratios {
        rows.insert(group.into(), json!({ "bugs_both_find": ratios.len(), "ratio": rounded(geometric_mean(&ratios)) }));
    }
    Ok(rows.into())
}
