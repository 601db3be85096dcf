//! Which apps are known not to run on a JVM device.

use crate::rig::{Rig, checkout};
use serde_json::Value;
use std::process::Command;

const LAUNCHER: &str = r#"<intent-filter><action android:name="android.intent.action.MAIN"/>
    <category android:name="android.intent.category.LAUNCHER"/></intent-filter>"#;
const LIBRARY: &str = r#"<meta-data android:name="android.app.lib_name" android:value="game"/>"#;

/// What `inspect` says of an app with these activities and this file.
fn toolkit(activities: &str, file: &str) -> Value {
    let rig = Rig::without_adb(Vec::new());
    let source = rig.path("app");
    std::fs::create_dir_all(source.join(file).parent().unwrap()).unwrap();
    std::fs::write(source.join(file), "").unwrap();
    let manifest = format!(
        r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.game">
            <application>{activities}</application></manifest>"#
    );
    std::fs::write(source.join("AndroidManifest.xml"), manifest).unwrap();
    let built = Command::new(checkout().join("scripts/build-app")).arg(source).arg(rig.path("app.apk")).status();
    assert!(built.unwrap().success());
    rig.run("inspect app.apk --json").json()["toolkit"].take()
}

#[test]
fn an_app_needs_an_emulator_only_if_it_is_native_from_its_first_screen() {
    let activity =
        |name: &str, inside: &[&str]| format!(r#"<activity android:name="{name}">{}</activity>"#, inside.concat());
    let plain = activity(".Main", &[LAUNCHER]);
    assert_eq!(toolkit(&plain, "lib/x86_64/libflutter.so"), "Flutter");
    assert_eq!(toolkit(&activity(".Main", &[LAUNCHER, LIBRARY]), "lib/x86_64/libgame.so"), "a NativeActivity");
    assert_eq!(toolkit(&(plain + &activity(".Game", &[LIBRARY])), "lib/x86_64/libgame.so"), Value::Null);
}
