//! The queue's promises, on real Postgres. Time is moved, not waited for.

use super::*;
use crate::planner::step_once;
use crate::{Coordinator, PrivatePostgres};
use proto::v1::{self, CampaignState};
use uuid::Uuid;

struct Bench {
    store: Store,
    campaign: Uuid,
    _postgres: PrivatePostgres,
    _folder: tempfile::TempDir,
}

const A: Uuid = Uuid::from_u128(1);
const B: Uuid = Uuid::from_u128(2);

/// A campaign for an app that needs API level 26, and two workers with one device each.
async fn bench(api_levels: [u32; 2]) -> Bench {
    let folder = tempfile::tempdir().unwrap();
    let postgres = PrivatePostgres::start(folder.path()).await.unwrap();
    let (store, campaign) = (postgres.store().await.unwrap(), Uuid::new_v4());
    for (worker, api_level) in [A, B].into_iter().zip(api_levels) {
        let profile = Some(v1::Profile { api_level, ..Default::default() });
        let device =
            v1::Device { serial: "d".into(), state: v1::DeviceState::Ready.into(), reason: "a\0b".into(), profile };
        store.register(worker, "name\0").await.unwrap();
        store.report_pool(worker, &[device]).await.unwrap();
    }
    let app = v1::App { package: "org.app".into(), min_api_level: 26, ..Default::default() };
    store
        .create_campaign(campaign, None, &app, &v1::Settings { max_events: Some(10_000), ..Default::default() })
        .await
        .unwrap();
    let bench = Bench { store, campaign, _postgres: postgres, _folder: folder };
    bench.run("UPDATE workers SET seen_at = now() + interval '1 hour'").await;
    bench.step().await;
    bench
}

impl Bench {
    /// Each step is taken as by a coordinator that has just started.
    async fn step(&self) -> v1::Campaign {
        step_once(&Coordinator { store: self.store.clone(), wake: Arc::default() }, self.campaign).await;
        self.store.campaign(self.campaign).await.unwrap()
    }

    async fn claim(&self, worker: Uuid) -> Option<v1::Lease> {
        self.store.claim(worker, "d").await.unwrap().and_then(|task| task.lease)
    }

    async fn run(&self, sql: &'static str) {
        sqlx::query(sql).execute(&self.store.pool).await.unwrap();
    }

    async fn count(&self, sql: &'static str) -> i64 {
        sqlx::query_scalar(sql).fetch_one(&self.store.pool).await.unwrap()
    }
}

fn sent(events_sent: u64) -> v1::TaskResult {
    v1::TaskResult { events_sent, ..Default::default() }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_expired_lease_goes_to_another_and_is_fenced_even_for_the_same_worker() {
    let bench = bench([30, 30]).await;
    let old = bench.claim(A).await.unwrap();
    bench.run("UPDATE tasks SET lease_until = now() - interval '1 second'").await;
    bench.step().await;
    let new = bench.claim(A).await.unwrap();
    assert_eq!((new.task_id, new.attempt), (old.task_id, old.attempt + 1));
    assert_eq!(bench.store.renew(A, &[old, new]).await.unwrap(), [old]);
    assert!(matches!(bench.store.finish(A, old, &sent(1)).await, Err(Error::LeaseLost(_))));
    assert!(matches!(bench.store.finish(B, new, &sent(1)).await, Err(Error::LeaseLost(_))));
    bench.store.finish(A, new, &sent(1)).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn a_result_sent_again_and_planned_by_two_coordinators_counts_once() {
    let bench = bench([30, 30]).await;
    let lease = bench.claim(A).await.unwrap();
    for _ in 0..3 {
        bench.store.finish(A, lease, &sent(7)).await.unwrap();
        tokio::join!(bench.step(), bench.step());
    }
    assert_eq!(bench.step().await.stats.unwrap().events, 7);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_device_holds_one_task_and_renewing_ends_at_the_deadline() {
    let bench = bench([30, 30]).await;
    let lease = bench.claim(A).await.unwrap();
    assert_eq!(bench.claim(A).await, None);
    bench.run("UPDATE tasks SET deadline = now() - interval '1 minute'").await;
    bench.store.renew(A, &[lease]).await.unwrap();
    bench.step().await;
    assert_eq!(bench.claim(B).await.unwrap().task_id, lease.task_id);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_poison_task_fails_with_its_reason_and_the_others_go_on() {
    let bench = bench([30, 30]).await;
    let mut tried = Vec::new();
    for _ in 0..6 {
        let lease = bench.claim(A).await.unwrap();
        tried.push(lease.task_id);
        bench.store.finish(A, lease, &v1::TaskResult { fault: "bad\0byte".into(), ..sent(0) }).await.unwrap();
        bench.step().await;
    }
    assert!(tried[..5].iter().all(|task| *task == tried[0]) && tried[5] != tried[0], "{tried:?}");
    assert_eq!(bench.count("SELECT count(*) FROM tasks WHERE state = 'failed' AND reason = 'bad byte'").await, 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn tasks_keep_to_their_profile_and_a_campaign_that_every_device_refuses_ends() {
    let bench = bench([30, 35]).await;
    let refusal = v1::TaskResult { refusal: "it is full".into(), ..sent(0) };
    let first = bench.claim(A).await.unwrap();
    bench.store.finish(A, first, &refusal).await.unwrap();
    assert_eq!((bench.step().await.state(), bench.claim(A).await), (CampaignState::Running, None));
    let second = bench.claim(B).await.unwrap();
    assert_ne!(first.task_id, second.task_id);
    bench.store.finish(B, second, &refusal).await.unwrap();
    let campaign = bench.step().await;
    assert_eq!(
        (campaign.state(), &*campaign.reason),
        (CampaignState::Refused, "no device can take the app: on d, it is full")
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_campaign_waits_for_a_device_that_suits_it() {
    let bench = bench([23, 25]).await;
    assert_eq!(bench.step().await.reason, "waiting for a device with API level 26 or later");
    assert_eq!(bench.claim(A).await, None);
}

#[tokio::test(flavor = "multi_thread")]
async fn cancelling_keeps_what_came_back_and_leaves_no_lease() {
    let bench = bench([30, 30]).await;
    let (done, running) = (bench.claim(A).await.unwrap(), bench.claim(B).await.unwrap());
    bench.store.finish(A, done, &sent(3)).await.unwrap();
    bench.store.cancel(bench.campaign).await.unwrap();
    let campaign = bench.step().await;
    assert_eq!((campaign.state(), campaign.stats.unwrap().events), (CampaignState::Cancelled, 3));
    assert_eq!(bench.store.renew(B, &[running]).await.unwrap(), [running]);
    assert_eq!(bench.count("SELECT count(*) FROM tasks WHERE state NOT IN ('done', 'cancelled')").await, 0);
}
