//! The device's files.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex, PoisonError, Weak},
};

const WRITABLE: [&str; 2] = ["/data/local/tmp", "/sdcard"];

/// Every device of a fleet is sent the same jar of several megabytes, so equal contents are kept once.
static CONTENTS: Mutex<Vec<Weak<Vec<u8>>>> = Mutex::new(Vec::new());

#[derive(Clone, Default)]
pub(crate) struct Files {
    files: BTreeMap<String, Arc<Vec<u8>>>,
    folders: BTreeSet<String>,
}

impl Files {
    pub(crate) const MAX_SIZE: usize = 256 << 20;

    pub(crate) fn read(&self, path: &str) -> Option<Arc<Vec<u8>>> {
        self.files.get(&canonical(path)).cloned()
    }

    pub(crate) fn write(&mut self, path: &str, content: Vec<u8>) -> Result<(), &'static str> {
        if self.is_folder(path) {
            return Err("Is a directory");
        }
        self.files.insert(writable(path)?, intern(content));
        Ok(())
    }

    pub(crate) fn make_folder(&mut self, path: &str) -> Result<(), &'static str> {
        self.folders.insert(writable(path)?);
        Ok(())
    }

    pub(crate) fn is_folder(&self, path: &str) -> bool {
        let path = canonical(path);
        self.paths().any(|known| is_below(known, &path) || (known == path && !self.files.contains_key(known)))
    }

    pub(crate) fn list(&self, folder: &str) -> BTreeSet<&str> {
        let prefix = canonical(folder) + "/";
        self.paths().filter_map(|path| path.strip_prefix(&prefix)?.split('/').next()).collect()
    }

    /// Removes a file or a whole folder, and says whether there was one.
    pub(crate) fn remove(&mut self, path: &str) -> bool {
        let path = canonical(path);
        let before = self.paths().count();
        self.files.retain(|known, _| *known != path && !is_below(known, &path));
        self.folders.retain(|known| *known != path && !is_below(known, &path));
        self.paths().count() < before
    }

    fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.keys().chain(&self.folders).map(String::as_str).chain(WRITABLE)
    }
}

/// The root is the empty string.
fn canonical(path: &str) -> String {
    let path: String = path.split('/').filter(|name| !["", "."].contains(name)).flat_map(|name| ["/", name]).collect();
    path.strip_prefix("/storage/emulated/0").map(|rest| format!("/sdcard{rest}")).unwrap_or(path)
}

fn writable(path: &str) -> Result<String, &'static str> {
    let path = canonical(path);
    if WRITABLE.iter().any(|root| path == *root || is_below(&path, root)) {
        Ok(path)
    } else {
        Err("Read-only file system")
    }
}

fn is_below(path: &str, folder: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'))
}

fn intern(content: Vec<u8>) -> Arc<Vec<u8>> {
    let mut known = CONTENTS.lock().unwrap_or_else(PoisonError::into_inner);
    known.retain(|content| content.strong_count() > 0);
    if let Some(same) = known.iter().filter_map(Weak::upgrade).find(|other| **other == content) {
        return same;
    }
    let content = Arc::new(content);
    known.push(Arc::downgrade(&content));
    content
}
