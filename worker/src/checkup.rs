//! Tries each thing that a worker needs of a device, and times it. No app's data is touched.

use crate::driver::Keycode;
use crate::{Device, Fault, Options};
use std::io::Write;
use std::time::Duration;
use tokio::time::Instant;

pub struct Check {
    pub name: &'static str,
    pub took: Duration,
    /// What was found, or what is wrong and how to mend it.
    pub outcome: Result<String, String>,
}

#[derive(Default)]
struct Checks(Vec<Check>);

impl Checks {
    async fn time<T>(
        &mut self,
        name: &'static str,
        check: impl Future<Output = Result<(T, String), Fault>>,
    ) -> Option<T> {
        let start = Instant::now();
        let (value, outcome) = match check.await {
            Ok((value, found)) => (Some(value), Ok(found)),
            Err(fault) => (None, Err(fault.to_string())),
        };
        self.0.push(Check { name, took: start.elapsed(), outcome });
        value
    }

    async fn note(&mut self, name: &'static str, check: impl Future<Output = Result<String, Fault>>) {
        self.time(name, async { Ok(((), check.await?)) }).await;
    }
}

pub async fn checkup(options: &Options, serial: &str) -> Vec<Check> {
    let mut checks = Checks::default();
    let prepare = async {
        options.adb.attach(serial).await?;
        let device = Device::prepare(options.adb.link(serial), options.u2_jar.clone(), options.timing).await?;
        let it = device.profile();
        let found = format!(
            "API {}, {}x{}, {} dpi, {}, {}",
            it.api_level,
            it.width,
            it.height,
            it.density,
            it.locale,
            it.abis.join(" ")
        );
        Ok((device, found))
    };
    if let Some(mut device) = checks.time("boot and set-up", prepare).await {
        exercise(&mut checks, &mut device, options.u2_jar.is_some()).await;
    }
    checks.0
}

async fn exercise(checks: &mut Checks, device: &mut Device, wants_u2: bool) {
    let expect = |holds: bool, found: &str, wrong: &str| {
        if holds { Ok(found.to_owned()) } else { Err(Fault::Sick(wrong.into())) }
    };
    let (adb, driver) = (device.adb.clone(), device.driver.name());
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
