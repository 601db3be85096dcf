//! One emulator or phone, ready for tests. It is the same with either driver.

mod coverage;
mod deaths;
mod install;
mod perform;
mod reset;
mod screen;
mod settle;
mod snapshot;

use crate::driver::{Driver, Stock};
use crate::{Fault, Timing};
use adb::{Link, parse};
pub use install::Build;
pub(crate) use install::Installed;
use proto::v1::Profile;
pub(crate) use screen::Seen;
pub use settle::Tally;
pub(crate) use snapshot::Console;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::{Instant, sleep};

/// Animations and stylus prompts make screens slow or different, and a device that sleeps or turns spoils tests.
const SETUP: &str = "settings put global window_animation_scale 0; settings put global transition_animation_scale 0; \
    settings put global animator_duration_scale 0; settings put secure stylus_handwriting_enabled 0; \
    settings put secure immersive_mode_confirmations confirmed; settings put system accelerometer_rotation 0; \
    settings put system user_rotation 0; svc power stayon true";
/// Wakes and unlocks the screen, and closes the notification shade.
const UNCOVER: &str = "input keyevent 224; wm dismiss-keyguard; cmd statusbar collapse";
const POLL: Duration = Duration::from_millis(250);

pub struct Device {
    link: Arc<dyn Link>,
    u2_jar: Option<PathBuf>,
    timing: Timing,
    pub(crate) adb: adb::Device,
    pub(crate) driver: Driver,
    pub(crate) profile: Profile,
    pub(crate) memory: Memory,
    log: deaths::Log,
    screens: settle::Screens,
    pub tally: Tally,
    pub(crate) is_rotated: bool,
    pub(crate) is_patient: bool,
}

/// What stays true of a device when it is mended.
#[derive(Default)]
pub(crate) struct Memory {
    pub installed: Option<Installed>,
    /// Some vendors forbid `pm clear`.
    cannot_clear: bool,
    /// The console of an emulator that can load snapshots.
    pub console: Option<Console>,
    campaigns: HashMap<String, Acquaintance>,
}

/// What a device has learnt of one campaign's app.
#[derive(Default)]
pub(crate) struct Acquaintance {
    /// The set-up flow has worked here.
    pub is_set_up: bool,
    gives_no_coverage: bool,
    coverage: engine::Coverage,
}

impl Memory {
    pub(crate) fn of(&mut self, campaign: &str) -> &mut Acquaintance {
        const REMEMBERED: usize = 16;
        if self.campaigns.len() >= REMEMBERED {
            self.campaigns.retain(|known, _| known == campaign);
        }
        self.campaigns.entry(campaign.into()).or_default()
    }
}

impl Device {
    /// Waits until the device has booted, sets it up, and starts a driver.
    pub async fn prepare(link: Arc<dyn Link>, u2_jar: Option<PathBuf>, timing: Timing) -> Result<Device, Fault> {
        let adb = booted(&link, timing).await?;
        adb.shell_within(timing.call * 3, &format!("{SETUP}; {UNCOVER}")).await?;
        let driver = Driver::start(&adb, u2_jar.as_deref(), timing.call).await?;
        let profile = profile(&adb, &driver).await?;
        let (memory, log, screens) = Default::default();
        Ok(Device {
            link,
            u2_jar,
            timing,
            adb,
            driver,
            profile,
            memory,
            log,
            screens,
            tally: Tally::default(),
            is_rotated: false,
            is_patient: false,
        })
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// As it is turned just now.
    pub(crate) fn display(&self) -> engine::Rect {
        let Profile { width, height, .. } = self.profile;
        let (right, bottom) = if self.is_rotated { (height, width) } else { (width, height) };
        engine::Rect::new([0, 0, right.into(), bottom.into()])
    }

    /// Single keys add to what a field holds, with either driver.
    pub(crate) fn keyboard(&self) -> Stock {
        Stock(self.adb.clone())
    }

    async fn shell(&self, command: &str) -> Result<String, Fault> {
        let output = self.adb.shell(command).await?.text;
        match output.contains("Can't find service") {
            true => Err(Fault::Sick("the system server has restarted".into())),
            false => Ok(output),
        }
    }
}

/// adb answers long before Android does, and goes on answering while the system server restarts.
async fn booted(link: &Arc<dyn Link>, timing: Timing) -> Result<adb::Device, Fault> {
    let (start, mut answered) = (Instant::now(), Instant::now());
    loop {
        let probe = async {
            let adb = adb::Device::connect(link.clone(), timing.call).await?;
            let state = adb.shell("getprop sys.boot_completed; service list").await?.text;
            let has_services = ["activity:", "package:", "window:"].iter().all(|name| state.contains(name));
            let is_up = has_services && state.lines().any(|line| line == "1");
            Ok::<_, adb::Error>(is_up.then_some(adb))
        };
        match probe.await {
            Ok(Some(adb)) => return Ok(adb),
            Ok(None) if start.elapsed() > timing.boot => {
                return Err(Fault::Sick("the device does not finish booting".into()));
            }
            Ok(None) => answered = Instant::now(),
            Err(error) if answered.elapsed() > timing.call / 2 => return Err(error.into()),
            Err(_) => {}
        }
        sleep(POLL).await;
    }
}

async fn profile(adb: &adb::Device, driver: &Driver) -> Result<Profile, Fault> {
    let facts = adb.shell("getprop; wm size; wm density").await?.text;
    let properties = parse::properties(&facts);
    let first =
        |names: &[&str]| names.iter().filter_map(|name| properties.get(name).copied()).find(|it| !it.is_empty());
    let unreadable = |what| Fault::Sick(format!("the device does not tell its {what}"));
    let api_level =
        first(&["ro.build.version.sdk"]).and_then(|level| level.parse().ok()).ok_or(unreadable("API level"))?;
    if api_level < 23 {
        return Err(Fault::Unusable(format!(
            "the device has API level {api_level}; use one with 23 (Android 6) or later"
        )));
    }
    let (width, height, density) = parse::display(&facts).ok_or(unreadable("screen size"))?;
    let abis = first(&["ro.product.cpu.abilist", "ro.product.cpu.abi"]).unwrap_or_default();
    Ok(Profile {
        api_level,
        width,
        height,
        density,
        locale: first(&["persist.sys.locale", "ro.product.locale"]).unwrap_or_default().into(),
        driver: driver.name().into(),
        abis: abis.split(',').map(Into::into).collect(),
    })
}
