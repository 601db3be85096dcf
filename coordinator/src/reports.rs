//! Gathers a campaign's report from the store.

use crate::{Result, Store};
use proto::v1::{self, CampaignState};
use report::{Report, SetAside, Stats};
use std::collections::BTreeSet;
use uuid::Uuid;

/// Past these limits a report still lists every finding, with outlines for screenshots and then with no pictures.
const MAX_EXHIBITS: usize = 100;
const MAX_SCREENSHOT_BYTES: usize = 24 << 20;

pub(crate) async fn gather(store: &Store, id: Uuid) -> Result<Report> {
    let campaign = store.campaign(id).await?;
    let stats = campaign.stats.unwrap_or_default();
    let mut report = Report {
        app: campaign.package.clone(),
        stats: Stats { events: stats.events, states: stats.states, seeds: stats.seeds, mutants_run: stats.mutants_run },
        caveat: match campaign.state() {
            CampaignState::Finished => None,
            state if state.is_open() => Some("The campaign has not ended yet.".into()),
            _ => Some(format!("The campaign did not finish: {}.", campaign.reason)),
        },
        findings: store.findings(id).await?,
        set_aside: store.set_aside(id).await?.into_iter().map(set_aside).collect(),
        ..Report::default()
    };
    for finding in report.findings.iter().take(MAX_EXHIBITS) {
        let Some(exhibit) = store.exhibit(id, finding).await? else { continue };
        if report.screenshots.values().map(Vec::len).sum::<usize>() < MAX_SCREENSHOT_BYTES {
            let screens = exhibit.seed.iter().chain([&exhibit.mutant]).flat_map(|trace| trace.screens());
            let named = screens.filter_map(|screen| screen.screenshot.as_ref());
            let new: BTreeSet<&[u8]> =
                named.filter(|it| !report.screenshots.contains_key(*it)).map(|it| &it[..]).collect();
            report.screenshots.extend(store.blobs(Vec::from_iter(new)).await?);
        }
        report.exhibits.push(exhibit);
    }
    Ok(report)
}

pub fn set_aside(entry: v1::SetAside) -> SetAside {
    SetAside { why: entry.why().name(), id: entry.id, title: entry.title, note: entry.note }
}
