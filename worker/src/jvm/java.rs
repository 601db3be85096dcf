//! Finds a Java that can build and run the device.

use crate::fault::Fault;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;
use tokio::process::Command;
use tokio::time::timeout;
use walkdir::WalkDir;

const OLDEST: u32 = 17;
const INSTALLED: &str = "/usr/lib/jvm";
const PATIENCE: Duration = Duration::from_secs(60);

pub(super) struct Java {
    pub home: PathBuf,
    /// Names one build of it.
    pub version: String,
}

impl Java {
    /// The first that will do: in `JAVA_HOME`, on the `PATH`, or among the system's.
    pub(super) async fn find() -> Result<Java, Fault> {
        let named = std::env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin/java"));
        let installed = std::fs::read_dir(INSTALLED).into_iter().flatten().flatten();
        let installed = BTreeSet::from_iter(installed.map(|home| home.path().join("bin/java")));
        for program in named.into_iter().chain(["java".into()]).chain(installed) {
            if let Some(java) = Java::ask(&program).await {
                return Ok(java);
            }
        }
        Err(Fault::Unusable(format!(
            "a JVM device needs Java {OLDEST} or later with its compiler, and there is none in JAVA_HOME, on the PATH \
             or in {INSTALLED}; install one (`apt install default-jdk-headless`), or set JAVA_HOME"
        )))
    }

    async fn ask(program: &Path) -> Option<Java> {
        let mut command = Command::new(program);
        command.args(["--add-modules", "jdk.compiler", "-XshowSettings:properties", "-version"]).kill_on_drop(true);
        let output = timeout(PATIENCE, command.output()).await.ok()?.ok().filter(|it| it.status.success())?;
        let said = String::from_utf8_lossy(&output.stderr);
        let property = |name: &str| said.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(" = "));
        property("java.specification.version")?.parse().ok().filter(|release: &u32| *release >= OLDEST)?;
        Some(Java {
            home: Path::new(property("java.home")?).canonicalize().ok()?,
            version: format!("{} {}", property("java.runtime.version")?, property("os.arch")?),
        })
    }

    pub(super) fn program(&self) -> PathBuf {
        self.home.join("bin/java")
    }

    /// What it needs outside its home: the folders of the system's libraries, and the files that its links name.
    /// Distributions keep its settings and certificates in `/etc`.
    pub(super) async fn needs(&self) -> Result<BTreeSet<PathBuf>, Fault> {
        let listed = Command::new("ldd").arg(self.program()).arg(self.home.join("lib/server/libjvm.so")).output().await;
        let listed = listed.map_err(|cause| {
            Fault::Unusable(format!("`ldd` cannot be run to find Java's libraries ({cause}); put it on the PATH"))
        })?;
        let listed = String::from_utf8_lossy(&listed.stdout);
        let libraries = listed.split_whitespace().map(PathBuf::from).filter(|path| path.is_absolute());
        let libraries = libraries.flat_map(|library| library.canonicalize().map(|real| [library, real])).flatten();
        let folders = libraries.filter_map(|library| Some(library.parent()?.to_owned()));
        let links = WalkDir::new(&self.home).into_iter().flatten().filter(|entry| entry.path_is_symlink());
        let linked = links.flat_map(|link| link.path().read_link());
        let is_plain = |path: &Path| path.is_absolute() && !path.components().any(|part| part == Component::ParentDir);
        Ok(folders.chain(linked).filter(|path| is_plain(path) && !path.starts_with(&self.home)).collect())
    }
}
