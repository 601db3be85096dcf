//! Chooses the bugs of a build, so that none hides another and no kind fills the exam.

use super::difference::{Comparison, compare};
use super::exam::{Exam, kind};
use super::rig::Rig;
use super::search::Showing;
use crate::Result;

const FEWEST_BUGS: usize = 3;
const ENOUGH_BUGS: usize = 4;
const MOST_BUGS: usize = 6;
const ATTEMPTS: usize = 2;
/// A kind may have so many bugs even where that is over a quarter, or no exam could begin.
const FREE_OF_A_KIND: usize = 4;

/// Empty if too few go together.
pub(super) async fn build<'a>(rig: &mut Rig, showings: &'a [Showing], exam: &Exam) -> Result<Vec<&'a Showing>> {
    let mut candidates = Vec::from_iter(showings);
    let mut best = Vec::new();
    for _ in 0..ATTEMPTS {
        let build = fill(rig, candidates.clone(), exam).await?;
        // The first may be one that hides most others.
        candidates.retain(|it| build.first().is_none_or(|first| first.site != it.site));
        best = std::cmp::max_by_key(build, best, Vec::len);
        if best.len() >= ENOUGH_BUGS.min(candidates.len()) {
            break;
        }
    }
    Ok(if best.len() < FEWEST_BUGS { Vec::new() } else { best })
}

/// The rarest kind goes first, and within a kind the candidates keep their order.
async fn fill<'a>(rig: &mut Rig, mut candidates: Vec<&'a Showing>, exam: &Exam) -> Result<Vec<&'a Showing>> {
    let mut build = Vec::<&Showing>::new();
    while build.len() < MOST_BUGS {
        let sites = Vec::from_iter(exam.bugs().map(|bug| &bug.site).chain(build.iter().map(|it| &it.site)));
        let alike = |candidate: &Showing| sites.iter().filter(|site| kind(site) == kind(&candidate.site)).count();
        let rarest = candidates.iter().map(|it| alike(it)).zip(0..).min();
        let Some((_, place)) = rarest.filter(|(alike, _)| *alike < FREE_OF_A_KIND.max((sites.len() + 1) / 4)) else {
            break;
        };
        let new = candidates.remove(place);
        let larger = [&build[..], &[new]].concat();
        let at_risk = larger.iter().copied().rev().filter(|it| it.passes.contains(&new.site));
        if all_show(rig, at_risk, &larger).await? {
            build = larger;
        }
    }
    // A bug can lead another's steps to a site that they do not reach on the twin.
    while !all_show(rig, build.iter().copied(), &build).await? {
        build.pop();
    }
    Ok(build)
}

/// Whether the steps of each of these bugs tell the build from the build without that bug.
async fn all_show(rig: &mut Rig, bugs: impl Iterator<Item = &Showing>, build: &[&Showing]) -> Result<bool> {
    let all = Vec::from_iter(build.iter().map(|it| it.site.clone()));
    for bug in bugs {
        let others = Vec::from_iter(all.iter().filter(|site| **site != bug.site).cloned());
        let mended = rig.play(&others, &bug.steps).await?.trace;
        if !matches!(compare(rig, &all, &mended).await?, Comparison::Differs { .. }) {
            return Ok(false);
        }
    }
    Ok(true)
}
