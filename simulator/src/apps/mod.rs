//! The builds that a simulated device can run.

mod crasher;
mod diary;
mod replay;

use std::{
    fmt,
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use crate::{Error, apk, kit::Toolkit, process::Process, ui::Name};
use replay::{Recording, Replay};

/// What all builds of one app share.
struct Blueprint {
    package: &'static str,
    label: &'static str,
    /// The first is the launcher.
    activities: &'static [&'static str],
    permissions: &'static [&'static str],
    start: fn(Toolkit) -> Box<dyn Process>,
}

/// Each build's name, app, toolkit, version code and planted bugs.
const BUILDS: &[(&str, &Blueprint, Toolkit, u32, &[&str])] = &[
    ("diary", &diary::BLUEPRINT, Toolkit::Views, 1, &["wrong-picture"]),
    ("diary-fixed", &diary::BLUEPRINT, Toolkit::Views, 2, &[]),
    ("diary-compose", &diary::BLUEPRINT, Toolkit::Compose, 3, &["wrong-picture"]),
    ("diary-compose-fixed", &diary::BLUEPRINT, Toolkit::Compose, 4, &[]),
    ("crasher", &crasher::BLUEPRINT, Toolkit::Views, 1, &[]),
];

/// An APK only names its build, so a replay can be installed wherever its recording was loaded.
static REPLAYS: Mutex<Vec<App>> = Mutex::new(Vec::new());

/// One build of a simulated app.
#[derive(Clone)]
pub struct App(pub(crate) Arc<Build>);

pub(crate) struct Build {
    pub name: String,
    pub package: Name,
    pub label: Name,
    pub version: u32,
    /// Full class names. The first is the launcher.
    pub activities: Vec<String>,
    pub permissions: &'static [&'static str],
    pub bugs: &'static [&'static str],
    /// The only screen that a replay can be shown on.
    pub screen: Option<(u32, u32)>,
    /// Makes the app as it is with no data.
    pub fresh: Box<dyn Fn() -> Box<dyn Process> + Send + Sync>,
}

impl App {
    pub fn named(name: &str) -> Result<App, Error> {
        let Some(&(name, blueprint, toolkit, version, bugs)) = BUILDS.iter().find(|build| build.0 == name) else {
            return Err(Error::UnknownApp { name: name.into(), known: Self::names() });
        };
        Ok(Self(Arc::new(Build {
            name: name.into(),
            package: blueprint.package.into(),
            label: blueprint.label.into(),
            version,
            activities: blueprint.activities.iter().map(|class| format!("{}{class}", blueprint.package)).collect(),
            permissions: blueprint.permissions,
            bugs,
            screen: None,
            fresh: Box::new(move || (blueprint.start)(toolkit)),
        })))
    }

    pub fn names() -> Vec<String> {
        BUILDS.iter().map(|build| build.0.into()).collect()
    }

    /// An app that shows the layouts of a Genie or DroidBot recording, and follows its events.
    pub fn replay(recording: &Path) -> Result<App, Error> {
        let recording = Arc::new(Recording::read(recording)?);
        let app = Self(Arc::new(Build {
            name: format!("replay of {}", recording.package),
            package: recording.package.clone().into(),
            label: "Replay".into(),
            version: 1,
            activities: recording.activities(),
            permissions: &[],
            bugs: &[],
            screen: Some(replay::SCREEN),
            fresh: Box::new(move || Box::new(Replay::new(recording.clone()))),
        }));
        let mut replays = REPLAYS.lock().unwrap_or_else(PoisonError::into_inner);
        replays.retain(|known| known.0.name != app.0.name);
        replays.push(app.clone());
        Ok(app)
    }

    pub fn package(&self) -> &str {
        &self.0.package
    }

    /// The whole app in one file.
    pub fn apk(&self) -> Vec<u8> {
        apk::write(&self.0, apk::Part::Whole)
    }

    /// The same app as file names and contents: a base, which cannot be installed alone, and its splits.
    pub fn split_apks(&self) -> Vec<(String, Vec<u8>)> {
        let splits =
            ["config.en", "config.hdpi"].map(|name| (format!("split_{name}.apk"), apk::Part::Split(name.into())));
        let parts = [("base.apk".into(), apk::Part::Base)].into_iter().chain(splits);
        parts.map(|(file, part)| (file, apk::write(&self.0, part))).collect()
    }

    pub(crate) fn of_build(name: &str) -> Option<App> {
        let replay =
            || REPLAYS.lock().unwrap_or_else(PoisonError::into_inner).iter().find(|app| app.0.name == name).cloned();
        Self::named(name).ok().or_else(replay)
    }
}

impl fmt::Debug for App {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.name)
    }
}
