//! What an APK's manifest says.

use crate::{Error, Result};
use apk_info::{ARSC, AXML, ZipEntry};
use serde::Serialize;
use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;

/// For all the files of one build together. The largest that a store takes is a tenth of it.
pub(crate) const MAX_APP_BYTES: u64 = 2 << 30;
const MAX_MANIFEST_BYTES: u64 = 8 << 20;
const MAX_RESOURCES_BYTES: u64 = 64 << 20;
const ZIP: &[u8] = b"PK\x03\x04";
const BINARY_XML: &[u8] = &[3, 0, 8, 0];

#[derive(Debug, Serialize)]
pub struct Manifest {
    pub package: String,
    pub launcher: Option<String>,
    pub version_name: Option<String>,
    pub version_code: Option<u64>,
    pub min_sdk: u32,
    pub target_sdk: u32,
    /// The name of a split; none for a base APK.
    pub split: Option<String>,
    pub abis: BTreeSet<String>,
    pub activities: Vec<String>,
    pub permissions: Vec<String>,
}

/// Whether a file that starts so is an APK, or a manifest out of one.
pub fn is_android_file(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(BINARY_XML)
}

impl Manifest {
    /// Reads an APK or a binary `AndroidManifest.xml`. It blocks.
    pub fn read(path: &Path) -> Result<Manifest> {
        let unreadable = |cause| Error::Invalid(format!("it cannot be read ({cause}); check the path"));
        let file = std::fs::File::open(path).map_err(unreadable)?;
        if file.metadata().map_err(unreadable)?.len() > MAX_APP_BYTES {
            return Err(too_large());
        }
        let mut start = Vec::new();
        file.take(MAX_MANIFEST_BYTES).read_to_end(&mut start).map_err(unreadable)?;
        let parse =
            || if start.starts_with(BINARY_XML) { Manifest::parse(&start, None) } else { Manifest::unzip(path) };
        let parsed = std::panic::catch_unwind(parse).unwrap_or(Err("its manifest is damaged".into()));
        parsed
            .map_err(|cause| Error::Invalid(format!("it is no APK ({cause}); give the .apk files that the build made")))
    }

    fn unzip(path: &Path) -> std::result::Result<Manifest, String> {
        let zip = ZipEntry::open(path).map_err(|_| "it is no whole zip archive")?;
        let entry = |name, limit| {
            zip.entry_info(name).filter(|entry| entry.uncompressed_size <= limit)?;
            zip.read(name).ok().map(|(bytes, _)| bytes)
        };
        let manifest =
            entry("AndroidManifest.xml", MAX_MANIFEST_BYTES).ok_or("it has no usable AndroidManifest.xml")?;
        let resources = || ARSC::new(&mut &entry("resources.arsc", MAX_RESOURCES_BYTES)?[..]).ok();
        let mut parsed = Manifest::parse(&manifest, None)?;
        if parsed.version_name.as_ref().is_some_and(|name| name.starts_with('@')) {
            parsed = Manifest::parse(&manifest, resources().as_ref())?;
        }
        let libraries = zip.namelist().filter(|name| name.ends_with(".so"));
        parsed.abis = libraries.filter_map(|name| Some(name.strip_prefix("lib/")?.split_once('/')?.0.into())).collect();
        Ok(parsed)
    }

    fn parse(mut bytes: &[u8], resources: Option<&ARSC>) -> std::result::Result<Manifest, String> {
        let xml = AXML::new(&mut bytes, resources).map_err(|cause| format!("its manifest is damaged: {cause}"))?;
        let value = |tag, name| xml.get_attribute_value(tag, name, resources);
        let package =
            value("manifest", "package").filter(|name| engine::is_java_name(name)).ok_or("it names no package")?;
        let level = |name| value("uses-sdk", name).and_then(|level| level.parse().ok());
        let min_sdk = level("minSdkVersion").unwrap_or(1);
        Ok(Manifest {
            launcher: engine::choose_launcher(&package, xml.get_main_activities()),
            version_name: value("manifest", "versionName"),
            version_code: value("manifest", "versionCode").and_then(|code| code.parse().ok()),
            min_sdk,
            target_sdk: level("targetSdkVersion").unwrap_or(min_sdk),
            split: value("manifest", "split").filter(|split| !split.is_empty()),
            abis: BTreeSet::new(),
            activities: xml
                .get_all_attribute_values("activity", "name")
                .map(|it| engine::class_in_full(&package, it))
                .collect(),
            permissions: xml.get_all_attribute_values("uses-permission", "name").map(Into::into).collect(),
            package,
        })
    }
}

fn too_large() -> Error {
    Error::TooLarge(format!(
        "it is over {} GiB, the limit for an app; leave out its largest assets",
        MAX_APP_BYTES >> 30
    ))
}
