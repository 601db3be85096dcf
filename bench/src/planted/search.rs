//! Finds sites whose bugs show. Most do not on any one walk, so all of a kind that it reaches are tried at once, and
//! halved only if something differs.

use super::Rng;
use super::difference::{Comparison, compare};
use super::exam::{Bug, Site, count_kinds, kind};
use super::rig::{Rig, Run};
use super::walks::{reached, shortcut, upright};
use crate::Result;
use engine::{Event, Outcome};
use rand::seq::SliceRandom;
use std::collections::{BTreeSet, HashMap};
use std::slice;

const SHOWINGS_OF_A_KIND: usize = 3;
const WALKS_FOR_A_KIND: usize = 7;
/// A walk is not worth playing if all its sites have been tried so often.
const WALKS_FOR_A_SITE: usize = 5;

/// A site, and steps whose last screen is not the twin's.
pub(super) struct Showing {
    pub site: Site,
    pub steps: Vec<Event>,
    /// The sites that these steps reach on the twin.
    pub passes: BTreeSet<Site>,
    difference: String,
}

/// In random order.
pub(super) async fn showings(rig: &mut Rig, walks: &[Run], rng: &mut Rng) -> Result<Vec<Showing>> {
    let mut showings = Vec::new();
    for kind in count_kinds(reached(walks)).into_keys() {
        showings.extend(of_kind(kind, rig, walks, rng).await?);
    }
    showings.shuffle(rng);
    Ok(showings)
}

async fn of_kind(wanted: &str, rig: &mut Rig, walks: &[Run], rng: &mut Rng) -> Result<Vec<Showing>> {
    let mut walks = Vec::from_iter(walks);
    walks.shuffle(rng);
    let mut showings = Vec::new();
    let mut culprits = Vec::new();
    let mut tries = HashMap::<Site, usize>::new();
    let mut played = 0;
    for walk in walks {
        let is_open = |site: &&Site| kind(site) == wanted && !culprits.contains(*site);
        let mut suspects = Vec::from_iter(walk.sites().into_iter().filter(is_open).cloned());
        if suspects.iter().all(|site| tries.get(site).is_some_and(|tries| *tries >= WALKS_FOR_A_SITE)) {
            continue;
        }
        suspects.iter().for_each(|site| *tries.entry(site.clone()).or_default() += 1);
        suspects.shuffle(rng);
        if let Some((site, comparison)) = culprit(rig, &suspects, walk).await? {
            // A build whose first screen is wrong would not have been released.
            if let Comparison::Differs { steps: steps @ 1.., .. } = comparison {
                showings.extend(confirm(rig, site, walk, steps).await?);
            }
            culprits.push(site.clone());
        }
        played += 1;
        if showings.len() == SHOWINGS_OF_A_KIND || played == WALKS_FOR_A_KIND {
            break;
        }
    }
    Ok(showings)
}

/// The first of the suspects that changes the walk, and how.
async fn culprit<'a>(rig: &mut Rig, mut suspects: &'a [Site], walk: &Run) -> Result<Option<(&'a Site, Comparison)>> {
    let mut tried = suspects;
    loop {
        match (compare(rig, tried, &walk.trace).await?, tried) {
            (Comparison::Same, _) if tried.len() == suspects.len() => return Ok(None),
            (Comparison::Same, _) => suspects = &suspects[tried.len()..],
            (comparison, [site]) => return Ok(Some((site, comparison))),
            _ => suspects = tried,
        }
        tried = &suspects[..suspects.len().div_ceil(2)];
    }
}

/// Plays both builds again, by a shorter way if that shows it too. The twin must then agree with itself.
async fn confirm(rig: &mut Rig, site: &Site, walk: &Run, steps: usize) -> Result<Option<Showing>> {
    let whole = Vec::from_iter(walk.trace.events().take(steps).cloned());
    let mut ways = vec![upright(shortcut(walk, steps)), shortcut(walk, steps), whole];
    ways.dedup();
    for mut events in ways {
        let run = rig.play(&[], &events).await?;
        let twin = &run.trace;
        if twin.outcome == Outcome::Finished
            && run.sites().contains(site)
            && let Comparison::Differs { steps, what } = compare(rig, slice::from_ref(site), twin).await?
            && let Comparison::Same = compare(rig, &[], twin).await?
        {
            events.truncate(steps);
            let passes = run.reached.into_iter().take(steps + 1).flatten().collect();
            return Ok(Some(Showing { site: site.clone(), steps: events, passes, difference: what }));
        }
    }
    Ok(None)
}

impl From<&Showing> for Bug {
    fn from(showing: &Showing) -> Bug {
        let steps = Vec::from_iter(showing.steps.iter().map(Event::to_string)).join("; ");
        Bug { site: showing.site.clone(), steps, difference: showing.difference.clone() }
    }
}
