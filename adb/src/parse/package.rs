//! `dumpsys package NAME`

use super::{Component, word_after};

#[derive(Debug, PartialEq)]
pub struct Package {
    pub name: String,
    pub version_code: Option<u64>,
    pub version_name: Option<String>,
    pub min_sdk: Option<u32>,
    pub target_sdk: Option<u32>,
    /// The enabled activities that a launcher shows.
    pub launchers: Vec<String>,
    /// The permissions that have to be granted at run time, and those asked for that might be.
    pub permissions: Vec<String>,
}

/// `None` if the package is not installed.
pub fn package(dump: &str) -> Option<Package> {
    let (tables, details) = dump.split_once("  Package [")?;
    let disabled: Vec<&str> = section(details, "disabledComponents:").collect();
    let mut launchers = launchers(tables);
    launchers.retain(|launcher| !disabled.contains(&launcher.as_str()));
    Some(Package {
        name: details.split_once(']')?.0.into(),
        version_code: word_after(details, "versionCode=").and_then(|code| code.parse().ok()),
        version_name: details.split_once("versionName=").and_then(|(_, name)| name.lines().next()).map(Into::into),
        min_sdk: word_after(details, "minSdk=").and_then(|level| level.parse().ok()),
        target_sdk: word_after(details, "targetSdk=").and_then(|level| level.parse().ok()),
        launchers,
        permissions: permissions(details),
    })
}

fn launchers(tables: &str) -> Vec<String> {
    let mut launchers = Vec::new();
    let mut entry = None;
    for line in section(tables, "android.intent.action.MAIN:") {
        // Android 6 lists the entries without their categories.
        if line.contains("android.intent.category.LAUNCHER") {
            launchers.extend(entry.take());
        } else if let Some(component) = Component::find(line) {
            entry = Some(component.class);
        }
    }
    if launchers.is_empty() && !tables.contains("Category: ") {
        launchers.extend(section(tables, "android.intent.action.MAIN:").filter_map(Component::find).map(|it| it.class));
    }
    launchers
}

/// Older devices list a runtime permission only once it has been granted or denied.
fn permissions(details: &str) -> Vec<String> {
    let names = |heading| section(details, heading).filter_map(|line| line.split([':', ' ']).next());
    let mut runtime: Vec<&str> = names("runtime permissions:").collect();
    if runtime.is_empty() {
        let given: Vec<&str> = names("install permissions:").collect();
        runtime.extend(
            names("requested permissions:").filter(|name| name.starts_with("android.") && !given.contains(name)),
        );
    }
    runtime.into_iter().filter(|name| name.contains('.')).map(Into::into).collect()
}

/// The lines indented under the first such heading.
fn section<'a>(dump: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut lines = dump.lines().skip_while(move |line| line.trim() != heading);
    let depth = lines.next().map_or(0, indent);
    lines.take_while(move |line| indent(line) > depth).map(str::trim)
}
