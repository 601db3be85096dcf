//! The two promises: what programs rely on keeps working, and what is stored keeps opening.
//! Each folder of `cli/tests/releases` holds what one release had. It is never changed once that is released.

use crate::rig::{Process, Rig, checkout, devices, eventually, wrong_pictures};
use crate::servers::{coordinator, postgres, rows, status, submit, wait_for_events, worker};
use coordinator::PrivatePostgres;
use nix::sys::signal::Signal;
use prost::Message;
use prost_types::FileDescriptorSet;
use serde_json::Value;
use simulator::Profile;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub(crate) fn releases() -> Vec<PathBuf> {
    let all =
        Vec::from_iter(checkout().join("cli/tests/releases").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    assert!(!all.is_empty());
    all
}

/// One line for each method, field and enum value.
fn promises(descriptors: &[u8]) -> BTreeSet<String> {
    let mut lines = BTreeSet::new();
    for file in FileDescriptorSet::decode(descriptors).unwrap().file {
        let package = file.package();
        for (service, it) in file.service.iter().flat_map(|it| it.method.iter().map(|method| (it.name(), method))) {
            let streams = (it.client_streaming(), it.server_streaming());
            lines.insert(format!(
                "{package}.{service}/{}: {} -> {} {streams:?}",
                it.name(),
                it.input_type(),
                it.output_type()
            ));
        }
        for message in &file.message_type {
            assert!(
                message.nested_type.is_empty() && message.enum_type.is_empty(),
                "teach this test about nested types"
            );
            for it in &message.field {
                let choice = it.oneof_index.map(|index| message.oneof_decl[index as usize].name());
                let shape = (it.label(), it.r#type(), it.type_name(), choice);
                lines.insert(format!("{package}.{}.{} = {}: {shape:?}", message.name(), it.name(), it.number()));
            }
        }
        for (name, it) in file.enum_type.iter().flat_map(|it| it.value.iter().map(|value| (it.name(), value))) {
            lines.insert(format!("{package}.{name}.{} = {}", it.name(), it.number()));
        }
    }
    lines
}

#[test]
fn nothing_that_a_release_declared_is_gone_or_changed() {
    for release in releases() {
        let then = promises(&std::fs::read(release.join("descriptors.bin")).unwrap());
        let now = promises(proto::DESCRIPTORS);
        assert!(then.len() > 200 && then.is_subset(&now), "{:#?}", then.difference(&now));
    }
}

pub(crate) fn tool(rig: &Rig, name: &str, flags: &str, postgres: &PrivatePostgres, file: &Path) {
    Process::start(rig.command(name, &format!("--dbname {} {flags}", postgres.url())).arg(file)).wait().exits(&[0]);
}

pub(crate) fn restored(rig: &Rig, dump: &Path) -> PrivatePostgres {
    let postgres = rig.runtime.block_on(PrivatePostgres::start(&rig.path("restored"))).unwrap();
    tool(rig, "pg_restore", "--exit-on-error --no-owner", &postgres, dump);
    postgres
}

/// Later releases may add fields.
pub(crate) fn is_within(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old.iter().all(|(name, old)| is_within(old, &new[name])),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(a, b)| is_within(a, b))
        }
        _ => old == new,
    }
}

#[test]
fn the_first_releases_small_database_opens_whole_and_its_campaigns_go_on() {
    let release = checkout().join("cli/tests/releases/0.1");
    let rig = Rig::new(devices(2, Profile::default()));
    let postgres = restored(&rig, &release.join("database.dump"));
    let (_server, at) = coordinator(&rig, &postgres);
    let listed = rig.run(&format!("status --json {at}")).json();
    let [by_paper, by_default, ended] = [0, 1, 2].map(|place| listed["campaigns"][place]["id"].as_str().unwrap());
    rig.run(&format!("report {ended} --out out {at}")).exits(&[1]);
    let then: Value = serde_json::from_slice(&std::fs::read(release.join("findings.json")).unwrap()).unwrap();
    assert!(is_within(&then, &rig.report("out")), "{:#}", rig.report("out"));
    assert!(std::fs::read_to_string(rig.path("out/report.html")).unwrap().contains("data:image/png"));

    let _worker = worker(&rig, &at, "a", &rig.fleet.addresses());
    for open in [by_paper, by_default] {
        wait_for_events(&rig, &at, open, status(&rig, &at, open)["stats"]["events"].as_u64().unwrap() + 300);
        assert_eq!(status(&rig, &at, open)["stats"]["tasks_failed"], 0);
        rig.run(&format!("cancel {open} {at}")).exits(&[0]);
    }
    drop(_worker);
    rig.apk("diary");
    rig.run(&format!("replay {} diary.apk {at}", wrong_pictures(&then)[0]["id"].as_str().unwrap())).exits(&[1]);
}

#[test]
fn a_restored_dump_gives_the_same_findings_and_reports() {
    let rig = Rig::new(devices(2, Profile::default()));
    let postgres = postgres(&rig);
    let (_server, at) = coordinator(&rig, &postgres);
    let worker = worker(&rig, &at, "a", &rig.fleet.addresses());
    rig.apk("diary");
    let id = submit(&rig, &at, "diary.apk --time 1h");
    eventually("the bug is confirmed", || (status(&rig, &at, &id)["stats"]["confirmed"] == 1).then_some(()));
    rig.run(&format!("cancel {id} {at}")).exits(&[0]);
    rig.configure("[parameters]\nmining_events = 40\nseeds = 2\nseed_events = 5");
    for strategy in ["default", "paper"] {
        let open = submit(&rig, &at, &format!("diary.apk --strategy {strategy} --max-events 1000000"));
        eventually("it runs mutants", || {
            (status(&rig, &at, &open)["stats"]["mutants_run"].as_u64()? > 1).then_some(())
        });
    }
    worker.signal(Signal::SIGTERM);
    worker.wait();
    tool(&rig, "pg_dump", "--format custom --file", &postgres, &rig.path("database.dump"));
    let copy = restored(&rig, &rig.path("database.dump"));
    let (_other, there) = coordinator(&rig, &copy);
    let files = |at: &str| {
        rig.run(&format!("report {id} --out out {at}")).exits(&[1]);
        ["report.html", "findings.json", "junit.xml"].map(|name| std::fs::read(rig.path("out").join(name)).unwrap())
    };
    assert!(files(&at) == files(&there) && wrong_pictures(&rig.report("out")).len() == 1);
}

#[test]
fn a_database_from_a_later_release_is_refused() {
    let rig = Rig::without_adb(Vec::new());
    let postgres = postgres(&rig);
    rig.runtime.block_on(postgres.store()).unwrap();
    rows::<()>(&rig, &postgres, "INSERT INTO _sqlx_migrations VALUES (9999, 'later', now(), true, '', 0)");
    rig.run(&format!("coordinator --listen 127.0.0.1:0 --database-url {}", postgres.url()))
        .fails(3, &["a later release"]);
}
