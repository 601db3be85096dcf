//! Builds the device's program from the sources that this binary carries.

use super::JvmOptions;
use super::cache::{self, DiskCache, Item, unwritable};
use super::jars::{self, Jar};
use super::java::Java;
use crate::fault::Fault;
use include_dir::{Dir, DirEntry, File, include_dir};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use tokio::process::Command;

static SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/../jvm/src");
const LOCK: &str = include_str!("../../../jvm/jars.lock");
const JAVAC_ARGS: &str = include_str!("../../../jvm/javac.args");
const KEPT_RUNTIMES: usize = 2;
const COMPLAINT_LINES: usize = 12;

/// The runtime, if this machine has it already.
pub(super) fn cached(java: &Java, options: &JvmOptions) -> Option<Item> {
    cache(options).get(&key(java))
}

pub(super) async fn provide(java: &Java, options: &JvmOptions) -> Result<Item, Fault> {
    cache(options).get_or_make(&key(java), |runtime| build(java, runtime, options.progress)).await
}

/// Names the sources and the jars.
pub(super) fn version() -> String {
    let mut hasher = blake3::Hasher::new();
    hasher.update(LOCK.as_bytes()).update(JAVAC_ARGS.as_bytes());
    for file in inputs() {
        hasher.update(file.path().as_os_str().as_encoded_bytes()).update(blake3::hash(file.contents()).as_bytes());
    }
    hasher.finalize().to_string()
}

fn cache(options: &JvmOptions) -> DiskCache {
    DiskCache { folder: options.cache.join("runtimes"), capacity: KEPT_RUNTIMES }
}

fn key(java: &Java) -> String {
    cache::key([version().as_bytes(), java.version.as_bytes()].concat())
}

fn inputs() -> Vec<&'static File<'static>> {
    fn files(entry: &'static DirEntry) -> Vec<&'static File<'static>> {
        entry.as_file().into_iter().chain(entry.children().iter().flat_map(files)).collect()
    }
    SOURCES.entries().iter().flat_map(files).collect()
}

async fn build(java: &Java, runtime: PathBuf, progress: fn(&str)) -> Result<(), Fault> {
    let bench = runtime.parent().unwrap_or(&runtime);
    let classes = bench.join("classes");
    let jar_folder = bench.join("jars");
    let jars = Jar::all_in(LOCK)?;
    progress(&format!("Setting up the JVM device, once. Getting its {} jars with Maven.", jars.len()));
    let jars = jars::fetch(&jars, java, &jar_folder, progress).await?;
    let class_path = std::env::join_paths([&classes].into_iter().chain(&jars))
        .map_err(|cause| unwritable(bench, std::io::Error::other(cause)))?;

    progress("Compiling the JVM device.");
    let sources = unpack(bench, &classes).map_err(|cause| unwritable(bench, cause))?;
    let mut javac = Command::new(java.program());
    javac.args(["-XX:TieredStopAtLevel=1", "-m", "jdk.compiler/com.sun.tools.javac.Main", "@javac.args"]);
    run(javac.arg("-cp").arg(&class_path).arg("-d").arg(&classes).args(sources).current_dir(bench), java).await?;

    progress("Preparing Android's framework for it.");
    let mut main = Command::new(java.program());
    main.arg("-cp").arg(&class_path).args(["sidetrip.Main", "build"]).args([&classes, &jar_folder, &runtime]);
    run(main.current_dir(bench), java).await
}

/// Gives the Java files. Any other file among the sources is a resource, and so goes with the classes.
fn unpack(bench: &Path, classes: &Path) -> std::io::Result<Vec<&'static Path>> {
    let is_java = |path: &Path| path.extension().is_some_and(|it| it == "java");
    for file in inputs() {
        let folder = if is_java(file.path()) { bench } else { classes };
        let path = folder.join(file.path());
        std::fs::create_dir_all(path.parent().unwrap_or(bench))?;
        std::fs::write(path, file.contents())?;
    }
    std::fs::write(bench.join("javac.args"), JAVAC_ARGS)?;
    Ok(inputs().into_iter().map(File::path).filter(|path| is_java(path)).collect())
}

async fn run(command: &mut Command, java: &Java) -> Result<(), Fault> {
    let complaint = match command.stdin(Stdio::null()).kill_on_drop(true).output().await {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => Vec::from_iter(String::from_utf8_lossy(&output.stderr).lines().take(COMPLAINT_LINES)).join("\n"),
        Err(cause) => cause.to_string(),
    };
    Err(Fault::Unusable(format!(
        "the JVM device cannot be built with Java {}; check that the cache has room, or set JAVA_HOME to another \
         Java. It said:\n{complaint}",
        java.version
    )))
}
