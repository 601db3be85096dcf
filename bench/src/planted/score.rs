//! Which planted bugs a campaign has found. As in `truth`, the engine is not asked.

use super::exam::{Exam, Site, bug_id, kind};
use super::planter::Planter;
use super::rig::Rig;
use crate::Result;
use crate::figures::ratio;
use crate::real_apps::{Folder, RealApp};
use crate::truth::last_showing;
use engine::{Finding, Kind, Status};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use worker::JvmDevice;

struct Mark {
    id: String,
    package: String,
    site: Site,
    /// The titles of the findings that the bug is behind.
    findings: Vec<String>,
}

/// `fuzz` gets a name for each build, its app, and a device on which that app has the build's bugs.
pub(crate) async fn score(
    folder: &Folder,
    is_wanted: impl Fn(&RealApp) -> bool,
    mut fuzz: impl AsyncFnMut(&str, &RealApp, &mut JvmDevice) -> Result<Vec<Finding>>,
) -> Result<Value> {
    let exam = Exam::read()?;
    if exam.builds.is_empty() {
        return Err(format!("{} holds no bug; make an exam with `bench plant`", Exam::path().display()).into());
    }
    let planter = Planter::new().await?;
    let mut marks = Vec::new();
    let mut others = Map::new();
    for (apk, bugs) in &exam.builds {
        let Some(app) = Some(folder.app(apk)?).filter(&is_wanted) else { continue };
        let sites = Vec::from_iter(bugs.iter().map(|bug| bug.site.clone()));
        let mut rig = planter.translate(&app).await?.plant(&sites).await?;
        let findings = fuzz(&format!("planted-{apk}"), &app, &mut rig.device).await?;
        let mut titles = BTreeMap::<Option<usize>, Vec<String>>::new();
        for finding in findings.into_iter().filter(|it| it.kind == Kind::Logic && it.status == Status::Confirmed) {
            titles.entry(culprit(&finding, &sites, &mut rig).await?).or_default().push(finding.title);
        }
        others.extend(titles.remove(&None).map(|titles| (apk.clone(), titles.into())));
        marks.extend(sites.into_iter().enumerate().map(|(number, site)| Mark {
            id: bug_id(apk, number),
            package: app.manifest.package.clone(),
            site,
            findings: titles.remove(&Some(number)).unwrap_or_default(),
        }));
    }
    let row = |Mark { id, site, findings, .. }: &Mark| {
        (id.clone(), json!({ "kind": kind(site), "site": site, "found": !findings.is_empty(), "findings": findings }))
    };
    Ok(json!({
        "bugs": Map::from_iter(marks.iter().map(row)), "other_findings": others,
        "by_kind": totals_by(&marks, |mark| kind(&mark.site)), "by_package": totals_by(&marks, |mark| &mark.package),
        "summary": totals(marks.iter()),
    }))
}

/// The number of the bug that changes a view which the finding's evidence names. Of several, the one that does so last.
async fn culprit(finding: &Finding, sites: &[Site], rig: &mut Rig) -> Result<Option<usize>> {
    let mut showings = Vec::new();
    for (script, is_mutant) in finding.scripts().iter().zip([true, false]) {
        let buggy = rig.play(sites, script).await?.trace;
        for (number, site) in sites.iter().enumerate() {
            let others = Vec::from_iter(sites.iter().filter(|other| *other != site).cloned());
            let mended = rig.play(&others, script).await?.trace;
            showings.extend(last_showing(finding, &buggy, &mended, is_mutant).map(|screen| (screen, number)));
        }
    }
    Ok(showings.into_iter().max().map(|(_, number)| number))
}

fn totals_by(marks: &[Mark], group: impl Fn(&Mark) -> &str) -> Map<String, Value> {
    let of_group = |name: &str| (name.into(), totals(marks.iter().filter(|mark| group(mark) == name)));
    marks.iter().map(&group).map(of_group).collect()
}

/// A bug that was missed does not lower the findings for each bug.
fn totals<'a>(marks: impl Iterator<Item = &'a Mark>) -> Value {
    let findings = Vec::from_iter(marks.map(|mark| mark.findings.len()));
    let found = findings.iter().filter(|count| **count > 0).count();
    json!({
        "bugs": findings.len(), "found": found, "recall": ratio(found, findings.len()),
        "findings_per_bug": ratio(findings.iter().sum(), found),
    })
}
