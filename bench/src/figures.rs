//! Small sums, and what the system says of a process.

use std::path::{Path, PathBuf};

/// To four significant digits.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

pub(crate) fn ratio(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| rounded(part as f64 / whole as f64))
}

pub(crate) fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get((sorted.len() as f64 * share) as usize).copied().map_or(f64::NAN, rounded)
}

pub(crate) fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// The most memory that a process has held.
pub(crate) fn peak_mb(pid: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(rounded(kilobytes / 1024.0))
}

/// Of a process, of its children, and of those that it has waited for. Linux counts in hundredths of a second.
pub(crate) fn cpu_seconds(pid: u32) -> f64 {
    let read = |file: String| std::fs::read_to_string(format!("/proc/{pid}/{file}")).unwrap_or_default();
    let stat = read("stat".into());
    let ticks = stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(11).take(4).flat_map(str::parse::<f64>);
    let children: f64 =
        read(format!("task/{pid}/children")).split_whitespace().flat_map(str::parse).map(cpu_seconds).sum();
    ticks.sum::<f64>() / 100.0 + children
}

pub(crate) fn checkout() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// A Python that has this module, for the peers that are written in it.
pub(crate) fn python_with(module: &str) -> Option<PathBuf> {
    let has_it = |python: &PathBuf| {
        let import = std::process::Command::new(python).args(["-c", &format!("import {module}")]).output();
        import.is_ok_and(|output| output.status.success())
    };
    [checkout().join(".venv/bin/python"), "python3".into()].into_iter().find(has_it)
}
