//! Builds the JVM trial, and has `bench/peers/trial.py` time it.

use crate::Result;
use crate::figures::checkout;
use crate::real_apps::RealApp;
use engine::{Event, Work};
use std::io::Seek;
use std::path::PathBuf;
use std::process::Stdio;
use tokio::process::Command;

pub(super) struct Trial {
    work: PathBuf,
}

/// In seconds. A reset that failed has none, and a script has as many as it had events that could be played.
#[derive(serde::Deserialize)]
pub(super) struct Times {
    pub first_screen: Option<f64>,
    pub resets: Vec<Option<f64>>,
    pub events: Vec<Vec<f64>>,
}

fn folder() -> PathBuf {
    checkout().join("../shared/jvm-trial")
}

impl Trial {
    pub(super) async fn built_in(work: PathBuf) -> Result<Trial> {
        std::fs::create_dir_all(work.join("apks"))?;
        let trial = Trial { work };
        for step in ["build", "unhook"].into_iter().filter(|_| !trial.work.join("built").exists()) {
            output_of(trial.python().arg(folder().join("phone.py")).arg(step)).await?;
        }
        std::fs::write(trial.work.join("built"), "")?;
        Ok(trial)
    }

    pub(super) async fn time(&self, app: &RealApp, scripts: &[Vec<Event>]) -> Result<Times> {
        for apk in app.job(Work::Play(Vec::new())).build.apks {
            std::fs::copy(apk, self.work.join("apks").join(&app.file))?;
        }
        let step = |event: &Event| event.target.clone().map(|it| [it.resource_id, it.class, it.text]);
        let scripts = Vec::from_iter(scripts.iter().map(|script| Vec::from_iter(script.iter().map(step))));
        let mut input = tempfile::tempfile()?;
        serde_json::to_writer(&mut input, &scripts)?;
        input.rewind()?;
        let mut peer = self.python();
        peer.arg(checkout().join("bench/peers/trial.py")).arg(folder()).arg(&app.file).stdin(input);
        Ok(serde_json::from_slice(&output_of(&mut peer).await?)?)
    }

    fn python(&self) -> Command {
        let mut python = Command::new("python3");
        python.arg("-B").env("PHONE_WORK", &self.work).env("PHONE_JAVA", "-Dphone.animation=0");
        python.stdin(Stdio::null()).kill_on_drop(true);
        python
    }
}

async fn output_of(python: &mut Command) -> Result<Vec<u8>> {
    let output = python.output().await.map_err(|cause| format!("Python cannot be run ({cause}); install it"))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("the trial failed; its README says what it needs. It said: {}", said.trim()).into());
    }
    Ok(output.stdout)
}
