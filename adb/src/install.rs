//! Installs an APK, or a base APK with its splits.

use crate::parse::{self, InstallFailure};
use crate::sync::open_file;
use crate::{Device, Output, Result, wire, within};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The device compiles an app as it installs it, which takes longer than any other call.
const COMPILING: u32 = 6;

impl Device {
    /// The inner error is the device's refusal; the outer one says that it could not be asked.
    pub async fn install(&self, apks: &[PathBuf], flags: &str) -> Result<std::result::Result<(), InstallFailure>> {
        if let [apk] = apks {
            return Ok(parse::install(&self.send(apk, &format!("install {flags}"), None).await?));
        }
        let created = self.package_manager(&format!("install-create {flags}")).await?;
        let Some(session) = parse::install_session(&created) else {
            return Ok(Err(InstallFailure::of(&created)));
        };
        for (number, apk) in apks.iter().enumerate() {
            let written = self.send(apk, "install-write", Some(&format!("{session} {number}.apk"))).await?;
            if let Err(failure) = parse::install(&written) {
                self.package_manager(&format!("install-abandon {session}")).await?;
                return Ok(Err(failure));
            }
        }
        Ok(parse::install(&self.package_manager(&format!("install-commit {session}")).await?))
    }

    async fn package_manager(&self, command: &str) -> Result<String> {
        let program = if self.has("cmd") { "cmd package" } else { "pm" };
        Ok(self.shell_within(self.install_deadline(0), &format!("{program} {command}")).await?.text)
    }

    fn install_deadline(&self, bytes: u64) -> Duration {
        self.deadline * COMPILING + self.deadline_for(bytes)
    }

    /// Runs a command that takes an APK: from a stream where the device can, and else from a file.
    async fn send(&self, apk: &Path, command: &str, split: Option<&str>) -> Result<String> {
        let (mut file, size) = open_file(apk).await?;
        if !self.has("cmd") {
            const STAGED: &str = "/data/local/tmp/sidetrip.apk";
            self.push(apk, STAGED).await?;
            let split = split.map(|split| format!("-S {size} {split} ")).unwrap_or_default();
            return self.package_manager(&format!("{command} {split}{STAGED}; rm {STAGED}")).await;
        }
        let split = split.map(|split| format!(" {split} -")).unwrap_or_default();
        let stream = async {
            let mut stream = self.open(&format!("exec:cmd package {command} -S {size}{split}")).await?;
            // A device that refuses early stops reading, and its answer says more than the broken pipe.
            let sent = tokio::io::copy(&mut file, &mut stream).await;
            match (wire::read_all(&mut stream).await, sent) {
                (Ok(answer), _) if !answer.is_empty() => Ok(Output::new(&answer, None).text),
                (_, sent) => Err(sent.err().unwrap_or(std::io::ErrorKind::UnexpectedEof.into()).into()),
            }
        };
        within(self.install_deadline(size), "install", stream).await
    }
}
