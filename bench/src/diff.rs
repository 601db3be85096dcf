//! Exact tree edit distance on real pairs, beside x-ted and edist where they are installed.

use crate::Result;
use crate::figures::{checkout, peak_mb, python_with, quantile, rounded};
use engine::{Forest, Layout, Settings, Strategy, View};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Instant;

const CALLS: usize = 7;
const MUTANT: &str = "seed-tests/seed-test-7/mutant-659";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A list of {a, b, distance} [default: ted-pairs.json in the data folder]
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// The folder that the pairs' paths start from [default: ../shared/data/genie-activitydiary]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

#[derive(serde::Deserialize)]
struct Pair {
    a: PathBuf,
    b: PathBuf,
    distance: usize,
}

fn read(path: &Path) -> Result<Vec<u8>> {
    Ok(std::fs::read(path)
        .map_err(|cause| format!("{} cannot be read ({cause}); check --pairs and --data", path.display()))?)
}

/// The result, and the median of the calls' microseconds. Each call gets an input of its own.
fn timed<I, T>(mut input: impl FnMut() -> I, call: impl Fn(&I) -> T) -> (T, f64) {
    let mut once = || {
        let input = input();
        let start = Instant::now();
        (black_box(call(black_box(&input))), start.elapsed().as_secs_f64() * 1e6)
    };
    let (result, first) = once();
    (result, quantile(&Vec::from_iter([first].into_iter().chain((1..CALLS).map(|_| once().1))), 0.5))
}

fn summary(pairs: &[Pair], results: &[(usize, f64)]) -> Value {
    let micros = Vec::from_iter(results.iter().map(|result| result.1));
    let wrong = pairs.iter().zip(results).filter(|(pair, result)| pair.distance != result.0).count();
    json!({ "median_us": quantile(&micros, 0.5), "total_us": rounded(micros.iter().sum()), "wrong": wrong })
}

pub(crate) fn measure(options: &Options) -> Result {
    let data = options.data.clone().unwrap_or(checkout().join("../shared/data/genie-activitydiary"));
    let pairs: Vec<Pair> =
        serde_json::from_slice(&read(options.pairs.as_ref().unwrap_or(&data.join("ted-pairs.json")))?)?;
    let layout = |path: &Path| {
        Result::Ok(
            engine::read_layout(&read(&data.join(path))?).map_err(|cause| format!("{}: {cause}", path.display()))?,
        )
    };
    let layouts: Vec<[Layout; 2]> =
        pairs.iter().map(|pair| Ok([layout(&pair.a)?, layout(&pair.b)?])).collect::<Result<_>>()?;
    let distance =
        |both: &[Layout; 2]| timed(|| both.each_ref().map(Forest::new), |[a, b]| a.distance(b).unwrap_or(usize::MAX));
    let mapping =
        |[a, b]: &[Layout; 2]| timed(|| (), |()| engine::effects(a, b).map_or(usize::MAX, |effects| effects.len()));
    let mut figures = summary(&pairs, &Vec::from_iter(layouts.iter().map(distance)));
    figures["pairs"] = pairs.len().into();
    figures["with_mapping"] = summary(&pairs, &Vec::from_iter(layouts.iter().map(mapping)));
    for name in ["xted", "edist"] {
        figures[name] = peer(name, &layouts)?.map(|results| summary(&pairs, &results)).into();
    }
    let share = figures["total_us"].as_f64().zip(figures["xted"]["total_us"].as_f64());
    figures["ratio_to_xted"] = share.map(|(ours, theirs)| rounded(ours / theirs)).into();
    figures["oracle_us"] = oracle(&data.join(MUTANT)).into();
    for views in [1_000, 10_000] {
        figures[format!("views_{views}")] = json!({ "one_change": large(views, &[views / 2])?, "changes_at_both_ends": large(views, &[5, views - 2])? });
    }
    Ok(figures)
}

/// Labels become short texts, as is quickest for the peers.
fn peer(name: &str, layouts: &[[Layout; 2]]) -> Result<Option<Vec<(usize, f64)>>> {
    let Some(python) = python_with(name) else { return Ok(None) };
    let mut names = HashMap::new();
    let mut tree = |layout: &Layout| -> (Vec<i64>, Vec<String>) {
        let views = layout.views();
        let node = |(index, view): (usize, &View)| {
            let parent = views[..index].iter().rposition(|it| it.depth < view.depth).map_or(-1, |parent| parent as i64);
            let label = [&view.class, &view.resource_id, &view.text, &view.description].map(String::clone);
            let next = names.len();
            (parent, names.entry(label).or_insert(next).to_string())
        };
        views.iter().enumerate().map(node).unzip()
    };
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, serde_json::to_vec(&Vec::from_iter(layouts.iter().map(|[a, b]| [tree(a), tree(b)])))?)?;
    let output = std::process::Command::new(python)
        .arg(checkout().join("bench/peers/ted.py"))
        .arg(name)
        .arg(file.path())
        .output()?;
    let failed = |_| format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(Some(serde_json::from_slice(&output.stdout).map_err(failed)?))
}

struct Folder<'a>(&'a Path);

impl engine::Files for Folder<'_> {
    fn read(&self, path: &str) -> std::io::Result<Vec<u8>> {
        std::fs::read(self.0.join(path))
    }

    fn list(&self, folder: &str) -> std::io::Result<Vec<String>> {
        std::fs::read_dir(self.0.join(folder))?.map(|entry| Ok(entry?.file_name().to_string_lossy().into())).collect()
    }

    fn screenshot(&mut self, _: &str) -> Option<engine::Digest> {
        None
    }
}

/// Each strategy's whole verdict on the recorded mutant, from layouts that it has never seen.
fn oracle(folder: &Path) -> Option<Value> {
    let recorded = || engine::read_mutant(&mut Folder(folder)).ok();
    recorded()?;
    let micros = |strategy| {
        timed(recorded, |it| it.as_ref().map(|it| engine::check(it, &Settings { strategy, ..Settings::default() }))).1
    };
    Some(json!({ "default": micros(Strategy::Default), "paper": micros(Strategy::Paper) }))
}

/// The mapping between a list of rows of four views, and the same with other words in some views.
fn large(views: usize, changed: &[usize]) -> Result {
    let list = |changed: &[usize]| {
        let view = |index: usize| View {
            depth: if index == 0 { 0 } else { 1 + u32::from(index % 4 != 1) },
            text: format!("{index}{}", if changed.contains(&index) { "!" } else { "" }),
            ..View::default()
        };
        Layout::new(String::new(), 0, (0..views).map(view).collect())
    };
    let a = list(&[])?;
    let b = list(changed)?;
    // This makes the peak start from what is held now.
    _ = std::fs::write("/proc/self/clear_refs", "5");
    let start = Instant::now();
    let distance = engine::effects(&a, &b)?.len();
    Ok(
        json!({ "distance": distance, "ms": rounded(start.elapsed().as_secs_f64() * 1e3), "peak_mb": peak_mb(std::process::id()) }),
    )
}
