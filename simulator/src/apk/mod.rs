//! APK files: a real zip with a real manifest, and in place of code an asset that names the build.

mod manifest;

use std::io::{Cursor, Read, Write};

use serde::{Deserialize, Serialize};
use zip::{CompressionMethod, ZipArchive, ZipWriter, result::ZipResult, write::SimpleFileOptions};

use crate::apps::Build;

const MANIFEST: &str = "AndroidManifest.xml";
const ASSET: &str = "assets/build.json";
pub(crate) const MIN_SDK: u32 = 23;
pub(crate) const TARGET_SDK: u32 = 34;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Part {
    Whole,
    Base,
    Split(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Contents {
    pub build: String,
    pub part: Part,
    pub min_sdk: u32,
}

pub(crate) fn write(build: &Build, part: Part) -> Vec<u8> {
    let manifest = manifest::encode(build, &part);
    let contents = Contents { build: build.name.clone(), part, min_sdk: MIN_SDK };
    let zipped = || -> ZipResult<_> {
        let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored);
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(MANIFEST, options)?;
        zip.write_all(&manifest)?;
        zip.start_file(ASSET, options)?;
        serde_json::to_writer(&mut zip, &contents).map_err(std::io::Error::from)?;
        zip.finish()
    };
    zipped().expect("memory takes any write").into_inner()
}

/// The error is the package manager's.
pub(crate) fn read(apk: &[u8]) -> Result<Contents, String> {
    let not_an_apk = "INSTALL_PARSE_FAILED_NOT_APK: Failed to parse base.apk: Failed to load asset path base.apk";
    let mut zip = ZipArchive::new(Cursor::new(apk))
        .ok()
        .filter(|zip| zip.index_for_name(MANIFEST).is_some())
        .ok_or(not_an_apk)?;
    let contents = zip.by_name(ASSET).ok().and_then(|asset| serde_json::from_reader(asset.take(4096)).ok());
    contents.ok_or_else(|| "INSTALL_FAILED_INVALID_APK: A simulated device runs only the simulator's own apps".into())
}
