//! Each mistake gets one message with its cause and cure, and the right exit code.

use crate::rig::{Process, Rig, devices};
use simulator::{App, Profile};

#[test]
fn bad_files() {
    let rig = Rig::without_adb(Vec::new());
    rig.write("cut.xml", "<hierarchy>\n<node text='a'>");
    rig.write("cut.json", r#"{"views": [{"#);
    rig.write("cut.apk", &App::named("diary").unwrap().apk()[..200]);
    rig.run("inspect absent.xml").fails(2, &["absent.xml", "check the path"]);
    rig.run("inspect cut.xml").fails(2, &["cut.xml", "line 2", "give a whole dump"]);
    rig.run("inspect /dev/zero").fails(2, &["over 32 MB"]);
    rig.run("diff cut.json cut.xml").fails(2, &["cut.json", "JSON"]);
    rig.run("inspect cut.apk").fails(2, &["no APK"]);
    rig.run("run cut.xml").fails(2, &["cut.xml", "no APK"]);
    rig.run("model .").fails(2, &["no DroidBot or Genie recording", "events/ and states/"]);
    rig.run("check .").fails(2, &["no mutant", "utg.json"]);
}

#[test]
fn bad_settings_name_their_source() {
    let rig = Rig::without_adb(Vec::new());
    rig.run("run --package a.b --time soon").fails(2, &["--time", "such as 90s"]);
    rig.run("run --package a.b --max-events 1").fails(2, &["10 or more"]);
    rig.run("run --package a.b --u2-jar absent.jar").fails(2, &["absent.jar", "doctor"]);
    rig.run("run --package a.b --config absent.toml").fails(2, &["absent.toml"]);
    Process::start(rig.sidetrip("status").env("SIDETRIP_SEED", "many")).wait().fails(2, &["SIDETRIP_SEED"]);
    rig.configure("tmie = '1m'");
    rig.run("status").fails(2, &["sidetrip.toml:1:", "`tmie`; did you mean `time`"]);
    rig.configure("# txet = 1\navoid = [\n  { txet = 'a' },\n]");
    rig.run("status").fails(2, &["sidetrip.toml:3:", "did you mean `text`"]);
    rig.configure("[parameters]\nseeds = 'many'");
    rig.run("status").fails(2, &["sidetrip.toml:2 ", "seeds"]);
}

#[test]
fn flags_beat_variables_which_beat_the_file() {
    let rig = Rig::without_adb(Vec::new());
    rig.configure("[parameters]\nseeds = 0");
    let submit = |seeds: &str, arguments| {
        let variables = [("SIDETRIP_PARAMETERS__SEEDS", seeds), ("SIDETRIP_MAX_EVENTS", "2"), ("SIDETRIP_OTHER", "x")];
        Process::start(rig.sidetrip(arguments).envs(variables)).wait()
    };
    submit("", "submit --package a.b").fails(2, &["sidetrip.toml:2: seeds is 0"]);
    submit("5", "submit --package a.b").fails(2, &["SIDETRIP_MAX_EVENTS: max_events is 2"]);
    submit("5", "submit --package a.b --max-events 3").fails(2, &["--max-events: max_events is 3"]);
}

#[test]
fn absent_servers() {
    let rig = Rig::without_adb(Vec::new());
    rig.run("status --coordinator http://127.0.0.1:1").fails(3, &["127.0.0.1:1", "sidetrip coordinator"]);
    rig.run("status --coordinator ftp://x").fails(2, &["http://HOST:PORT"]);
    rig.run("coordinator").fails(2, &["--database-url"]);
    rig.run("coordinator --database-url mysql://x").fails(2, &["postgres://"]);
    let ended = rig.run("coordinator --database-url postgres://me:secret@127.0.0.1:1/db");
    assert!(!ended.stderr.contains("secret"));
    ended.fails(3, &["127.0.0.1:1", "--database-url"]);
}

#[test]
fn absent_devices_and_apps() {
    Rig::new(Vec::new()).run("run --package a.b").fails(3, &["no device", "start an emulator"]);
    let rig = Rig::new(devices(2, Profile::default()));
    rig.apk("diary");
    rig.apk("crasher");
    rig.run("run diary.apk --device 127.0.0.1:1").fails(3, &["cannot reach the device 127.0.0.1:1"]);
    rig.run("run --package org.absent").fails(2, &["org.absent is not installed", "give its APK"]);
    rig.run("run --package a;reboot").fails(2, &["no package name"]);
    rig.run("run diary.apk crasher.apk").fails(2, &["not one app"]);
    rig.run("run diary.apk --launcher .Absent").fails(2, &["does not exist", "--launcher"]);
    // This file opens, and then fails.
    rig.configure("files = [{ from = '/proc/self/mem', to = '/sdcard/a' }]");
    rig.run("run diary.apk").fails(2, &["/proc/self/mem cannot be read", "try again"]);
}
