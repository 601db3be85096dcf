//! A folder of things that take long to make. Any number of processes may share it.

use crate::fault::Fault;
use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use tempfile::TempDir;

const POLL: Duration = Duration::from_millis(200);
/// What has changed since then may be about to be locked.
const GRACE: Duration = Duration::from_secs(600);
const UNFINISHED: &str = "unfinished.";

pub(super) struct DiskCache {
    pub folder: PathBuf,
    /// How many items it keeps, of those that were used last.
    pub capacity: usize,
}

/// A folder on a cache. It stays there for as long as this lives.
pub(super) struct Item {
    pub path: PathBuf,
    _in_use: File,
}

impl DiskCache {
    pub(super) fn get(&self, key: &str) -> Option<Item> {
        let path = self.folder.join(key).canonicalize().ok()?;
        let in_use = File::open(&path).ok()?;
        // A cache may be read-only, or on a file system that cannot lock a folder.
        _ = in_use.lock_shared();
        _ = in_use.set_modified(SystemTime::now());
        path.exists().then_some(Item { path, _in_use: in_use })
    }

    /// `make` creates the folder that it is given, and may put anything beside it meanwhile. Only one process makes
    /// an item, and no other sees a part of it.
    pub(super) async fn get_or_make<F>(&self, key: &str, make: impl FnOnce(PathBuf) -> F) -> Result<Item, Fault>
    where
        F: Future<Output = Result<(), Fault>>,
    {
        if let Some(item) = self.get(key) {
            return Ok(item);
        }
        let _turn = self.take_turn(key).await.map_err(|cause| self.unwritable(cause))?;
        if let Some(item) = self.get(key) {
            return Ok(item);
        }
        let bench = TempDir::with_prefix_in(UNFINISHED, &self.folder).map_err(|cause| self.unwritable(cause))?;
        let _in_use = File::open(&bench).inspect(|folder| _ = folder.lock_shared());
        let made = std::path::absolute(bench.path().join("made")).map_err(|cause| self.unwritable(cause))?;
        make(made.clone()).await?;
        fs::rename(made, self.folder.join(key)).map_err(|cause| self.unwritable(cause))?;
        let item = self.get(key).ok_or_else(|| self.unwritable(io::ErrorKind::NotFound.into()))?;
        self.prune();
        Ok(item)
    }

    pub(super) fn is_writable(&self) -> bool {
        fs::create_dir_all(&self.folder).is_ok() && tempfile::tempfile_in(&self.folder).is_ok()
    }

    fn unwritable(&self, cause: io::Error) -> Fault {
        unwritable(&self.folder, cause)
    }

    /// It polls, since a thread that blocks could not be called off.
    async fn take_turn(&self, key: &str) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        let turn = File::create(self.folder.join(format!("{key}.lock")))?;
        loop {
            match turn.try_lock() {
                Ok(()) => return Ok(turn),
                Err(TryLockError::WouldBlock) => tokio::time::sleep(POLL).await,
                Err(TryLockError::Error(cause)) => return Err(cause),
            }
        }
    }

    fn prune(&self) {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let dated = entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?.modified().ok()?)));
        let (mut items, leftovers): (Vec<_>, Vec<_>) = dated.partition(|(path, _)| path.extension().is_none());
        items.sort_by_key(|(_, used)| Reverse(*used));
        for (path, used) in items.into_iter().skip(self.capacity).chain(leftovers) {
            if used.elapsed().is_ok_and(|idle| idle > GRACE) {
                _ = self.remove_unless_in_use(&path);
            }
        }
    }

    fn remove_unless_in_use(&self, path: &Path) -> io::Result<()> {
        let lock = File::open(path)?;
        lock.try_lock()?;
        // A removal that is cut short must not leave half an item under its name.
        let bin = TempDir::with_prefix_in(UNFINISHED, &self.folder)?;
        fs::rename(path, bin.path().join("old"))
    }
}

/// The key of the item that is made of this.
pub(super) fn key(recipe: Vec<u8>) -> String {
    blake3::hash(&recipe).to_hex()[..32].into()
}

pub(super) fn unwritable(path: &Path, cause: io::Error) -> Fault {
    let cure = "make room there, or name another folder with the setting `cache_dir`";
    Fault::Unusable(format!("the cache cannot be written at {} ({cause}); {cure}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    async fn put(cache: &DiskCache, key: &str) -> Item {
        cache.get_or_make(key, async |folder| fs::create_dir(folder).map_err(|it| cache.unwritable(it))).await.unwrap()
    }

    #[tokio::test(start_paused = true)]
    async fn two_that_want_one_item_make_it_once() {
        let folder = TempDir::new().unwrap();
        let cache = DiskCache { folder: folder.path().into(), capacity: 1 };
        let makings = AtomicU32::new(0);
        let make = async |folder| {
            makings.fetch_add(1, Relaxed);
            tokio::time::sleep(POLL * 3).await;
            fs::create_dir(folder).map_err(|it| cache.unwritable(it))
        };
        let (first, second) = tokio::join!(cache.get_or_make("a", make), cache.get_or_make("a", make));
        assert_eq!(first.unwrap().path, second.unwrap().path);
        assert_eq!(makings.into_inner(), 1);
    }

    #[tokio::test]
    async fn an_item_that_fails_half_way_is_not_there() {
        let folder = TempDir::new().unwrap();
        let cache = DiskCache { folder: folder.path().into(), capacity: 1 };
        let fail = async |folder| {
            fs::create_dir(folder).unwrap();
            Err(Fault::Refused("no".into()))
        };
        assert!(cache.get_or_make("a", fail).await.is_err());
        assert!(cache.get("a").is_none());
    }

    #[tokio::test]
    async fn old_items_make_room_unless_they_are_in_use() {
        let folder = TempDir::new().unwrap();
        let cache = DiskCache { folder: folder.path().into(), capacity: 1 };
        let _held = put(&cache, "held").await;
        put(&cache, "unused").await;
        for key in ["held", "unused"] {
            File::open(cache.folder.join(key)).unwrap().set_modified(SystemTime::now() - GRACE * 2).unwrap();
        }
        put(&cache, "new").await;
        assert_eq!(["held", "unused", "new"].map(|key| cache.get(key).is_some()), [true, false, true]);
    }
}
