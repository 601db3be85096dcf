//! What synthetic devices return: traces that a simulated device has really played, ready encoded.

use crate::campaign::supply;
use crate::phone::{self, Driver, Phone, in_virtual_time};
use engine::{Key, Layout, Next, Plan, Purpose, Returned, Settings, Test, Trace, View};
use prost::Message;
use proto::{Blobs, v1};
use simulator::App;
use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};
use std::time::Duration;

/// A walk's seed is shorter, so the two come to some 20 layouts each.
pub(super) const WALK_EVENTS: u32 = 24;
const WALKS: u64 = 300;
/// Simulated layouts are smaller than real ones, so plain views are added up to this number.
const VIEWS: usize = 55;
const NEW_LAYOUT_EVERY: u64 = 5;
/// Of walks. About every other task is a walk.
const VIOLATION_EVERY: u64 = 60;

pub(super) struct Bank {
    pub app: App,
    clean: Vec<Arc<Entry>>,
    violating: Vec<Arc<Entry>>,
    /// By the encoded work. What is missing is played on demand.
    scripts: Mutex<HashMap<Vec<u8>, Arc<Entry>>>,
    blobs: RwLock<Blobs>,
    pub drawn: Drawn,
}

#[derive(Default)]
pub(super) struct Drawn {
    pub results: AtomicU64,
    pub layouts: AtomicU64,
    pub views: AtomicU64,
    walks: AtomicU64,
}

struct Entry {
    result: Vec<u8>,
    /// The hash of its last layout.
    last: Vec<u8>,
    layouts: u64,
    views: u64,
}

/// An encoded result, and the layout in it that nobody has seen before.
pub(super) type Drawing = (Vec<u8>, Option<Vec<u8>>);

fn padded(trace: &Trace) -> Trace {
    let mut trace = trace.clone();
    for screen in trace.steps.iter_mut().map(|step| &mut step.screen).chain([&mut trace.start]) {
        let layout = &screen.layout;
        let mut views = screen.layout.views().to_vec();
        views.resize(
            views.len().max(VIEWS),
            View { depth: 1, class: "android.widget.FrameLayout".into(), ..View::default() },
        );
        screen.layout =
            Layout::new(layout.activity().into(), layout.rotation(), views).map_or(layout.clone(), Arc::new);
    }
    trace
}

impl Bank {
    pub(super) fn new(app: App) -> Bank {
        let (clean, violating, scripts, blobs, drawn) = Default::default();
        let mut bank = Bank { app, clean, violating, scripts, blobs, drawn };
        in_virtual_time(async {
            let mut phone = Phone::new(&bank.app, 0, Driver::U2).await;
            for seed in 0..WALKS {
                let traces = phone.traces(phone::walk(seed, WALK_EVENTS), false).await;
                let entry = bank.entry(&traces);
                if bank.objects_to(traces, &mut phone).await { &mut bank.violating } else { &mut bank.clean }
                    .push(entry);
            }
        });
        bank
    }

    /// Whether the oracles object to a walk, alone or beside its seed.
    async fn objects_to(&self, walk: Vec<Trace>, phone: &mut Phone) -> bool {
        let mut plan = Plan::fresh(self.app.package().into(), Settings::default());
        let returned = |test, traces, earlier| {
            [Returned {
                task: 0,
                test,
                traces,
                earlier,
                device: Key(0),
                took: Duration::ZERO,
                coverage: Default::default(),
            }]
        };
        let test = Test { purpose: Purpose::Walk, work: phone::walk(0, WALK_EVENTS), avoid: None };
        let mut judgements = plan.absorb(&returned(test, walk.clone(), Vec::new()));
        if let Next::Run(test @ Test { purpose: Purpose::SeedOf { .. }, .. }) = plan.next(&supply(0.5, u64::MAX)) {
            let traces = phone.traces(test.work.clone(), false).await;
            let work = v1::Work { kind: Some((&test.work).into()), ..Default::default() };
            self.scripts.lock().expect("no panic").insert(work.encode_to_vec(), self.entry(&traces));
            judgements.extend(plan.absorb(&returned(test, traces, walk)));
        }
        judgements.iter().any(|judgement| !judgement.reproductions.is_empty())
    }

    fn entry(&self, traces: &[Trace]) -> Arc<Entry> {
        let mut blobs = self.blobs.write().expect("no panic");
        let traces = Vec::from_iter(traces.iter().map(padded));
        let screens = || traces.iter().flat_map(Trace::screens);
        let result = v1::TaskResult {
            traces: traces.iter().map(|trace| blobs.encode(trace)).collect(),
            events_sent: traces.iter().map(|trace| trace.steps.len() as u64).sum(),
            took_ms: 10_000,
            ..Default::default()
        };
        Arc::new(Entry {
            last: result.traces.iter().flat_map(v1::Trace::layouts).last().unwrap_or_default().into(),
            result: result.encode_to_vec(),
            layouts: screens().count() as u64,
            views: screens().map(|screen| screen.layout.views().len() as u64).sum(),
        })
    }

    pub(super) fn blob(&self, hash: &[u8]) -> Option<Vec<u8>> {
        self.blobs.read().expect("no panic").get(hash).map(Vec::from)
    }

    pub(super) async fn draw(self: &Arc<Bank>, work: Vec<u8>) -> Drawing {
        let known = self.scripts.lock().expect("no panic").get(&work).cloned();
        let entry = match known.ok_or_else(|| v1::Work::decode(&*work).unwrap_or_default()) {
            Ok(entry) => entry,
            Err(script @ v1::Work { kind: Some(v1::work::Kind::Play(_)), .. }) => self.played(script).await,
            Err(_) => {
                let number = self.drawn.walks.fetch_add(1, Relaxed) + 1;
                let (walks, turn) = match number.is_multiple_of(VIOLATION_EVERY) {
                    true => (&self.violating, number / VIOLATION_EVERY),
                    false => (&self.clean, number),
                };
                walks[turn as usize % walks.len()].clone()
            }
        };
        self.drawn.layouts.fetch_add(entry.layouts, Relaxed);
        self.drawn.views.fetch_add(entry.views, Relaxed);
        let number = self.drawn.results.fetch_add(1, Relaxed);
        let mut result = entry.result.clone();
        // A field that nothing reads gives the layout a new hash, so it is sent, stored, decoded and studied afresh.
        let new = self.blob(&entry.last).filter(|_| number.is_multiple_of(NEW_LAYOUT_EVERY)).map(|mut layout| {
            prost::encoding::uint64::encode(15, &number, &mut layout);
            let place = result.windows(32).rposition(|bytes| bytes == entry.last).unwrap_or_default();
            result[place..][..32].copy_from_slice(&proto::digest(&layout));
            layout
        });
        (result, new)
    }

    async fn played(self: &Arc<Bank>, work: v1::Work) -> Arc<Entry> {
        let key = work.encode_to_vec();
        let bank = self.clone();
        let play = move || {
            let patient = work.patient;
            let work = work.with_weights(Arc::default()).expect("a script");
            bank.entry(&in_virtual_time(async {
                Phone::new(&bank.app, 0, Driver::U2).await.traces(work, patient).await
            }))
        };
        let entry = tokio::task::spawn_blocking(play).await.expect("no panic");
        self.scripts.lock().expect("no panic").entry(key).or_insert(entry).clone()
    }
}
