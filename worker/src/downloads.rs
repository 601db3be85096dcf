//! The APKs and test files of the tasks in hand. Each is fetched once, however many devices want it.

use crate::coordinator::Coordinator;
use crate::{Build, Fault};
use proto::v1;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};
use tempfile::TempDir;
use tokio::sync::Mutex;

/// A file that no task has wanted for this long is removed.
const KEEP: Duration = Duration::from_secs(3600);

/// Files are named by their hash. The lock makes the second device wait for the first one's download.
pub(crate) struct Downloads(Mutex<TempDir>);

impl Downloads {
    pub(crate) fn new() -> std::io::Result<Downloads> {
        Ok(Downloads(Mutex::new(TempDir::with_prefix("sidetrip-worker-")?)))
    }

    pub(crate) async fn build(&self, coordinator: &Coordinator, app: v1::App) -> Result<Build, Fault> {
        let mut build = Build { package: app.package, launcher: app.launcher, ..Build::default() };
        for apk in &app.apks {
            build.apks.push(self.file(coordinator, apk).await?);
        }
        for file in app.files {
            build.files.push((self.file(coordinator, &file.hash).await?, file.path));
        }
        Ok(build)
    }

    async fn file(&self, coordinator: &Coordinator, hash: &[u8]) -> Result<PathBuf, Fault> {
        let failed = |cause: String| Fault::Disturbed(format!("the app cannot be fetched: {cause}"));
        let hash = blake3::Hash::from_slice(hash).map_err(|error| failed(error.to_string()))?;
        let folder = self.0.lock().await;
        let path = folder.path().join(hash.to_string());
        let touch = || std::fs::File::open(&path)?.set_modified(SystemTime::now());
        if touch().is_err() {
            let is_stale = |file: &std::fs::DirEntry| {
                file.metadata()
                    .and_then(|it| it.modified())
                    .is_ok_and(|used| used.elapsed().is_ok_and(|idle| idle > KEEP))
            };
            let stale = std::fs::read_dir(folder.path()).into_iter().flatten().flatten().filter(is_stale);
            stale.for_each(|file| _ = std::fs::remove_file(file.path()));
            let partial = folder.path().join("partial");
            coordinator.fetch(hash, &partial).await.map_err(|status| failed(status.message().into()))?;
            std::fs::rename(partial, &path).map_err(|error| failed(error.to_string()))?;
        }
        Ok(path)
    }
}
