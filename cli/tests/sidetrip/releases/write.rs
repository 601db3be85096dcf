//! Has a release's own binary store one of everything, and keeps that as the release's folder.

use super::{LOCAL_RUN, finished, history_on, report_of, text};
use crate::compatibility::tool;
use crate::rig::{Process, Rig, checkout, devices, eventually, findings};
use crate::servers::{coordinator, count, postgres, status, submit, worker};
use nix::sys::signal::Signal;
use serde_json::{Map, Value, json};
use simulator::Profile;
use std::collections::BTreeMap;
use std::path::Path;

/// Between them they have findings of every kind, and of oracles that judge one run and two.
const BUILDS: [&str; 6] = ["crasher", "diary", "files", "notes", "radio", "shop"];

#[test]
#[ignore = "writes a release's folder, with SIDETRIP_WRITE_RELEASE=NAME"]
fn write_a_release() {
    let Ok(name) = std::env::var("SIDETRIP_WRITE_RELEASE") else { return eprintln!("skipped: no release is named") };
    let folder = checkout().join("cli/tests/releases").join(name);
    std::fs::create_dir_all(&folder).unwrap();
    if !folder.join("descriptors.bin").exists() {
        std::fs::write(folder.join("descriptors.bin"), proto::DESCRIPTORS).unwrap();
    }
    write_fleet(&folder);
    write_state(&folder);
}

fn rig(profiles: Vec<Profile>) -> Rig {
    let mut rig = Rig::new(profiles);
    if let Some(binary) = std::env::var_os("SIDETRIP_RELEASE_BINARY") {
        rig.binary = binary.into();
    }
    rig
}

fn write_fleet(folder: &Path) {
    let rig = rig(devices(4, Profile::default()));
    let postgres = postgres(&rig);
    let (server, at) = coordinator(&rig, &postgres);
    let history = end_campaigns(&rig, &at);
    let labels = leave_campaigns_open(&rig, &at);
    let holds = |sql| assert!(count(&rig, &postgres, sql) > 0, "{sql}");
    holds("SELECT count(*) FROM secrets");
    holds("SELECT count(*) FROM seeds");
    holds("SELECT count(*) FROM baselines");
    holds("SELECT count(*) FROM findings WHERE NOT is_confirmed");
    holds("SELECT count(*) FROM findings WHERE is_confirmed AND seed_trace IS NOT NULL");
    holds("SELECT count(*) FROM tasks WHERE state = 'leased'");

    let answer = |status: &Value| {
        let id = text(&status["id"]);
        let report = report_of(&rig, &at, id);
        json!({ "status": status, "report": report, "is_open": labels.contains_key(id), "label": labels.get(id) })
    };
    let listed = rig.run(&format!("status --json {at}")).json();
    let statuses = listed["campaigns"].as_array().unwrap().iter().map(|it| status(&rig, &at, text(&it["id"])));
    let campaigns = Vec::from_iter(statuses.map(|status| answer(&status)));
    drop(server);
    let database = format!("--database-url {}", postgres.url());
    rig.run(&format!("token create ci --role submitter {database}")).exits(&[0]);
    let tokens = rig.run(&format!("token list --json {database}")).json();
    let answers = json!({ "campaigns": campaigns, "history": history, "tokens": tokens });
    std::fs::write(folder.join("fleet.json"), answers.to_string()).unwrap();
    tool(&rig, "pg_dump", "--format custom --compress 9 --file", &postgres, &folder.join("fleet.dump"));
}

/// Gives what the next campaign on each build must say of each finding.
fn end_campaigns(rig: &Rig, at: &str) -> Map<String, Value> {
    let _worker = worker(rig, at, "a", &rig.fleet.addresses());
    let mut next = BTreeMap::<&str, BTreeMap<String, &str>>::new();
    for build in BUILDS {
        rig.apk(build);
        let id = submit(rig, at, &format!("{build}.apk --max-events {}", if build == "crasher" { 500 } else { 2000 }));
        finished(rig, at, &id);
        let report = report_of(rig, at, &id);
        let confirmed = findings(&report).iter().filter(|it| it["status"] == "confirmed");
        next.insert(build, confirmed.map(|it| (text(&it["id"]).into(), "still_there")).collect());
        assert!(!next[build].is_empty(), "{build}");
    }

    let crashes = Vec::from_iter(next["crasher"].keys().cloned());
    rig.run(&format!("triage {} bug --note reported {at}", crashes[0])).exits(&[0]);
    rig.run(&format!("triage {} intended --note by-design {at}", crashes[1])).exits(&[0]);
    rig.run(&format!("triage {} duplicate --of {} {at}", crashes[2], crashes[0])).exits(&[0]);
    next.entry("crasher").or_default().extend([(crashes[1].clone(), "intended"), (crashes[2].clone(), "duplicate")]);
    rig.write("baseline.txt", &crashes[3]);
    finished(rig, at, &submit(rig, at, "crasher.apk --max-events 100 --baseline baseline.txt"));

    assert!(history_on(rig, at, "diary-fixed").into_values().eq(["fixed"]));
    assert!(history_on(rig, at, "diary").into_values().eq(["back_again"]));
    for (id, _) in history_on(rig, at, "notes-fixed").into_iter().filter(|(_, history)| history == "fixed") {
        next.entry("notes").or_default().entry(id).and_modify(|history| *history = "back_again");
    }

    rig.apk("groceries");
    rig.configure("[parameters]\nmining_events = 100\nseeds = 3\nseed_events = 6");
    finished(rig, at, &submit(rig, at, "groceries.apk --strategy paper --max-events 900"));
    let cancelled = submit(rig, at, "groceries.apk --label nowhere");
    rig.run(&format!("cancel {cancelled} {at}")).exits(&[0]);
    next.into_iter().map(|(build, history)| (build.into(), json!(history))).collect()
}

/// Gives each one's label. Its worker is killed in mid-task, so that leases stay behind.
fn leave_campaigns_open(rig: &Rig, at: &str) -> BTreeMap<String, &'static str> {
    let stop_when = |label: &'static str, flags: &str, is_time: &dyn Fn(&Value) -> bool| {
        let id = submit(rig, at, &format!("{flags} --label {label}"));
        eventually(label, || {
            let worker = worker(rig, &format!("{at} --label {label}"), label, &rig.fleet.addresses()[..1]);
            eventually(label, || is_time(&status(rig, at, &id)).then_some(()));
            worker.signal(Signal::SIGKILL);
            std::thread::sleep(std::time::Duration::from_secs(1));
            is_time(&status(rig, at, &id)).then_some(())
        });
        (id, label)
    };
    let has_run_mutants = |status: &Value| status["stats"]["mutants_run"].as_u64() > Some(3);
    rig.apk("tasks");
    rig.apk("mail");
    let paper = stop_when("paper", "tasks.apk --strategy paper --max-events 900", &has_run_mutants);
    rig.configure(rig.bank());
    rig.write(
        "seed.yaml",
        "appId: org.example.bank\n---\n- runFlow: login.yaml\n- tapOn: { id: code }\n- inputText: 4711",
    );
    let secrets = stop_when("secrets", "bank.apk --seed-flow seed.yaml --max-events 500", &has_run_mutants);
    rig.configure("");
    let is_confirming = |status: &Value| status["phase"] == "confirming" && has_run_mutants(status);
    let confirming = stop_when("confirming", "mail.apk --max-events 2000", &is_confirming);
    let waiting = (submit(rig, at, "tasks.apk --max-events 100 --label waiting"), "waiting");
    [paper, secrets, confirming, waiting].into()
}

fn write_state(folder: &Path) {
    let rig = rig(devices(2, Profile::default()));
    rig.apk("diary");
    rig.apk("tasks");
    rig.run("run diary.apk --max-events 2000 --state-dir state --out out").exits(&[1]);
    let inputs = || rig.fleet.devices()[0].inputs();
    let before = inputs();
    let run = rig.start(LOCAL_RUN);
    eventually("events are sent", || (inputs() > before + 300).then_some(()));
    run.signal(Signal::SIGINT);
    run.wait();
    let answer = |status: &Value| {
        let report = rig.run(&format!("findings {} --json --state-dir state", text(&status["id"]))).json();
        json!({ "id": status["id"], "report": report })
    };
    let listed = rig.run("status --json --state-dir state").json();
    let campaigns = Vec::from_iter(listed["campaigns"].as_array().unwrap().iter().map(answer));
    std::fs::write(folder.join("state.json"), json!({ "campaigns": campaigns }).to_string()).unwrap();
    let pack = "--create --xz --exclude *.log --exclude postmaster.opts state --file";
    Process::start(rig.command("tar", pack).arg(folder.join("state.tar.xz"))).wait().exits(&[0]);
}
