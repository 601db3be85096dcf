//! A whole campaign in one thread: the engine's plan, the worker's runner, and two simulated devices that take turns.

use crate::phone::{Driver, Phone};
use engine::{Finding, Key, Next, Plan, Purpose, Returned, Settings, Supply, Trace};
use simulator::App;
use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use tokio::time::Instant;

static CAMPAIGNS: AtomicU64 = AtomicU64::new(0);

#[derive(Default)]
pub(crate) struct Outcome {
    /// Each with the device time at which it became what it is.
    pub findings: BTreeMap<String, (Finding, Duration)>,
}

/// `time` is device time, for both devices together.
pub(crate) async fn run(app: &App, settings: Settings, time: Duration, driver: Driver) -> Outcome {
    let mut phones = [
        Phone::new(app, 2 * settings.random_seed, driver).await,
        Phone::new(app, 2 * settings.random_seed + 1, driver).await,
    ];
    let campaign = CAMPAIGNS.fetch_add(1, Ordering::Relaxed);
    phones.iter_mut().for_each(|phone| phone.campaign = campaign.to_string());
    let (mut plan, mut outcome) = (Plan::fresh(app.package().into(), settings), Outcome::default());
    let (start, mut events, mut walks) = (Instant::now(), 0, HashMap::<i64, Vec<Trace>>::new());
    for task in 0.. {
        let Some(time_left) = time.checked_sub(start.elapsed()).filter(|left| !left.is_zero()) else { break };
        let pace = if events == 0 { 2.8 } else { start.elapsed().as_secs_f64() / events as f64 };
        let affordable = (time.as_secs_f64() / pace) as u64;
        let spent = start.elapsed().div_duration_f64(time);
        let supply = Supply {
            devices: 1,
            spent,
            events_left: u64::MAX,
            events_in_all: affordable,
            events_per_device: affordable,
        };
        let Next::Run(test) = plan.next(&supply) else { break };
        let device = test.avoid.map_or(task as u64, |other| other.0 + 1) % 2;
        let began = Instant::now();
        let (screenshots, patient) = (test.purpose.wants_screenshots(), test.purpose.wants_patience());
        let played = phones[device as usize].run(test.work.clone(), screenshots, patient, time_left).await;
        events += played.events_sent;
        if test.purpose == Purpose::Walk {
            walks.insert(task, played.traces.clone());
        }
        let earlier = test.purpose.refers_to().and_then(|walk| walks.remove(&walk)).unwrap_or_default();
        let lesson = plan.absorb(&Returned {
            task,
            test,
            traces: played.traces,
            earlier,
            device: Key(device),
            took: began.elapsed(),
        });
        outcome.note(lesson, start.elapsed());
    }
    outcome
}

impl Outcome {
    fn note(&mut self, lesson: engine::Lesson, now: Duration) {
        for engine::Exhibit { finding, .. } in lesson.exhibits {
            let (known, since) =
                self.findings.entry(finding.id.clone()).or_insert((Finding { occurrences: 0, ..finding.clone() }, now));
            let occurrences = known.occurrences + finding.occurrences;
            if finding.status != known.status {
                (*known, *since) = (finding, now);
            }
            known.occurrences = occurrences;
        }
        for (id, reason) in lesson.doubts {
            self.findings.entry(id).and_modify(|(finding, _)| finding.reason = reason.into());
        }
        lesson.merges.iter().for_each(|(id, _)| _ = self.findings.remove(id));
    }
}
