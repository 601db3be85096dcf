//! Tries each thing that a worker needs of an emulator or phone.

use super::AdbDevice;
use crate::device::{Checks, Keycode};
use crate::fault::Fault;
use std::io::Write;

pub(super) async fn exercise(checks: &mut Checks, device: &mut AdbDevice) {
    let wants_u2 = device.u2_jar.is_some();
    let expect = |holds: bool, found: &str, wrong: &str| {
        if holds { Ok(found.to_owned()) } else { Err(Fault::Sick(wrong.into())) }
    };
    let adb = device.adb.clone();
    let driver = device.driver.name();
    let prints = async |command: &str, sign: &str, found: &str| {
        let said = adb.shell(command).await?.text;
        expect(said.contains(sign), found, &format!("`{command}` said: {}", crate::fault::gist(&said)))
    };
    checks
        .note("driver", async {
            expect(driver == "u2" || !wants_u2, driver, "the u2 server does not start; check the jar")
        })
        .await;
    checks.note("shell", prints("echo 'it works'", "it works", "answers")).await;
    checks
        .note("push", async {
            const REMOTE: &str = "/data/local/tmp/sidetrip-doctor";
            let mut file = tempfile::NamedTempFile::new().map_err(adb::Error::from)?;
            file.write_all(b"pushed").map_err(adb::Error::from)?;
            adb.push(file.path(), REMOTE).await?;
            prints(&format!("cat {REMOTE}; rm {REMOTE}"), "pushed", "a file arrives whole").await
        })
        .await;
    checks
        .note("install", async {
            let said = adb.shell("pm install-create").await?.text;
            let session = adb::parse::install_session(&said).ok_or_else(|| Fault::Sick(crate::fault::gist(&said)))?;
            prints(&format!("pm install-abandon {session}"), "Success", "a session opens").await
        })
        .await;
    checks.note("key", async { device.driver.press(Keycode::HOME).await.map(|()| "Home is taken".into()) }).await;
    checks
        .note("tap", async {
            device.driver.tap((1, device.profile.height as i32 / 2)).await.map(|()| "it is taken".into())
        })
        .await;
    checks
        .note("layout", async {
            Ok(format!("{} views", device.driver.dump(&mut Default::default()).await?.views().len()))
        })
        .await;
    checks
        .note("settling", async {
            expect(!device.settle().await?.1, "comes to rest", "the home screen keeps changing")
        })
        .await;
    checks
        .note("foreground", async {
            let activity = device.focus().await?.activity.map(|activity| activity.to_string());
            activity.ok_or(Fault::Sick("dumpsys names no activity; unlock the screen".into()))
        })
        .await;
    checks
        .note("keyboard", prints("dumpsys input_method | grep mInputShown", "mInputShown", "its state is told"))
        .await;
    checks
        .note("rotation", async {
            device.rotate().await?;
            let turned = prints("settings get system user_rotation", "1", "it can be set").await;
            device.rotate().await.and(turned)
        })
        .await;
    checks
        .note("screenshot", async {
            let bytes = device.driver.screenshot().await?.unwrap_or_default().len();
            expect(bytes > 0, &format!("{} kB", bytes / 1000), "no picture; reports will show outlines instead")
        })
        .await;
    checks
        .note("crash log", async {
            device.mark_log().await?;
            device.read_log().await.map(|_| "it can be read".into())
        })
        .await;
}
