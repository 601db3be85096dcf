//! Runs the Java planter. A device gets its jar from a cache of its own, where that takes the translation's place.

use super::exam::Site;
use super::rig::Rig;
use crate::Result;
use crate::figures::checkout;
use crate::real_apps::{RealApp, jvm, jvm_with_no_app, runtimes};
use engine::Work;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use tempfile::TempDir;
use tokio::process::Command;
use worker::{Display, Job, JvmSource};

pub(super) struct Planter {
    classes: TempDir,
    /// The device's own jar, which has ASM.
    library: PathBuf,
}

/// An app's translation, in a private cache.
pub(super) struct Code<'a> {
    planter: &'a Planter,
    job: Job,
    cache: TempDir,
    source: JvmSource,
    jar: PathBuf,
}

impl Planter {
    pub(super) async fn new() -> Result<Planter> {
        // The first device of a machine builds the runtime.
        jvm(Display::default()).device().await?;
        let planter = Planter { classes: TempDir::new()?, library: newest(&runtimes(), "framework.jar")? };
        let sources = checkout().join("bench/planted/src");
        let mut javac = java();
        // The switch runs among an app's classes, which cannot link a call site.
        javac.args(["-m", "jdk.compiler/com.sun.tools.javac.Main", "-proc:none", "-XDstringConcat=inline"]);
        javac.arg("-cp").arg(&planter.library).arg("-d").arg(planter.classes.path());
        output_of(javac.arg("-sourcepath").arg(&sources).arg(sources.join("planted/Main.java"))).await?;
        Ok(planter)
    }

    pub(super) async fn translate(&self, app: &RealApp) -> Result<Code<'_>> {
        let job = app.job(Work::Play(Vec::new()));
        let (cache, source) = jvm_with_no_app()?;
        source.translate(&job.build.apks).await?;
        let jar = newest(&cache.path().join("apps"), "code.jar")?;
        Ok(Code { planter: self, job, cache, source, jar })
    }

    fn command(&self, name: &str, jar: &Path) -> Result<Command> {
        let mut java = java();
        java.arg("-cp").arg(std::env::join_paths([self.classes.path(), &self.library])?);
        java.args(["planted.Main", name]).arg(jar);
        Ok(java)
    }
}

impl Code<'_> {
    /// In the app's own classes: those of the same maker, as in `org.example`, as its package or its first activity.
    pub(super) async fn sites(&self) -> Result<Vec<Site>> {
        let names = [&self.job.build.package, &self.job.build.launcher];
        let makers = names.map(|name| Vec::from_iter(name.split('.').take(2)).join("."));
        let listed = output_of(self.planter.command("list", &self.jar)?.args(makers)).await?;
        Ok(listed.lines().map(Site::from).collect())
    }

    pub(super) async fn plant(self, sites: &[Site]) -> Result<Rig> {
        let list = self.cache.path().join("sites");
        let planted = self.cache.path().join("planted.jar");
        std::fs::write(&list, sites.join("\n"))?;
        output_of(self.planter.command("plant", &self.jar)?.arg(list).arg(&planted)).await?;
        std::fs::rename(planted, &self.jar)?;
        Ok(Rig::new(self.source.device().await?, self.job, self.cache))
    }
}

/// The file of that name in the item of a cache that was used last.
fn newest(items: &Path, name: &str) -> Result<PathBuf> {
    let items = items.read_dir().map_err(|cause| format!("{}: {cause}", items.display()))?;
    let item = items.flatten().filter(|item| item.path().join(name).exists());
    let item = item.max_by_key(|item| item.metadata().and_then(|it| it.modified()).ok());
    Ok(item.ok_or_else(|| format!("the JVM device's cache has no {name}"))?.path().join(name))
}

fn java() -> Command {
    let named = std::env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin/java").into());
    let mut java = Command::new(named.unwrap_or(OsString::from("java")));
    java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8"]).kill_on_drop(true);
    java
}

async fn output_of(java: &mut Command) -> Result<String> {
    let output = java.output().await.map_err(|cause| format!("Java cannot be run ({cause}); set JAVA_HOME"))?;
    if !output.status.success() {
        return Err(format!("the planter failed: {}", String::from_utf8_lossy(&output.stderr).trim()).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
