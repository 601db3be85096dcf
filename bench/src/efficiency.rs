//! How many device seconds each strategy needs to find the same bugs. The default strategy has found one when it has
//! shrunk and confirmed it; the paper's, at its first right violation.

use crate::campaign::{self, Cost};
use crate::figures::{geometric_mean, ratio, rounded};
use crate::phone::Driver;
use crate::{Result, truth};
use engine::{Settings, Status, Strategy};
use rayon::prelude::*;
use serde_json::{Value, json};
use simulator::App;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// How many random seeds
    #[arg(long, default_value_t = 5)]
    seeds: u64,
    /// For each campaign of the default strategy
    #[arg(long, default_value_t = 3600)]
    device_seconds: u64,
    /// For each campaign of the paper's
    #[arg(long, default_value_t = 21_600)]
    paper_seconds: u64,
    #[arg(long, default_value = "u2")]
    driver: Driver,
    /// Draw bugs found against device seconds
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Default)]
struct Finds {
    /// By bug and random seed.
    costs: BTreeMap<(&'static str, u64), Cost>,
    mutants: usize,
    wasted: usize,
}

pub(crate) fn measure(options: &Options) -> Result {
    let ours = finds(options, Strategy::Default, options.device_seconds);
    let paper = finds(options, Strategy::Paper, options.paper_seconds);
    let our_bugs = ours.bugs();
    let paper_bugs = paper.bugs();
    let seconds = |cost: &Cost| cost.device_seconds;
    let exploring = |cost: &Cost| cost.device_seconds - cost.confirming_seconds.iter().sum::<f64>();
    let geometric = |figure: &dyn Fn(&str) -> f64| {
        rounded(geometric_mean(&Vec::from_iter(our_bugs.intersection(&paper_bugs).map(|bug| figure(bug)))))
    };
    let ratios = |price: fn(&Cost) -> f64| geometric(&|bug| paper.typical(bug, price) / ours.typical(bug, seconds));
    let row = |bug: &&'static str| {
        (*bug, json!({ "default": ours.typical(bug, seconds).round(), "paper": paper.typical(bug, seconds).round() }))
    };
    if let Some(path) = &options.svg {
        std::fs::write(path, chart(options, &ours, &paper))?;
    }
    Ok(json!({
        "ratio": ratios(seconds),
        "ratio_to_genie_pace": ratios(|cost| cost.genie_seconds),
        "ratio_if_inquiries_were_free": geometric(&|bug| paper.typical(bug, seconds) / ours.typical(bug, exploring)),
        "ratio_with_misses": geometric(&|bug| paper.at_least(bug, options.seeds, options.paper_seconds) / ours.at_least(bug, options.seeds, options.device_seconds)),
        "default_seconds": {
            "all": geometric(&|bug| ours.typical(bug, seconds)), "exploring": geometric(&|bug| ours.typical(bug, exploring)),
            "shrinking": geometric(&|bug| ours.typical(bug, |cost| cost.confirming_seconds[0].max(1.0))),
            "confirming": geometric(&|bug| ours.typical(bug, |cost| cost.confirming_seconds[1])),
        },
        "paper_seconds": geometric(&|bug| paper.typical(bug, seconds)),
        "completed": ratio(ours.mutants - ours.wasted, ours.mutants),
        "paper_completed": ratio(paper.mutants - paper.wasted, paper.mutants),
        "bugs_both_find": our_bugs.intersection(&paper_bugs).count(),
        "seconds": Value::from_iter(our_bugs.intersection(&paper_bugs).map(row)),
        "only_default": Vec::from_iter(our_bugs.difference(&paper_bugs)),
        "only_paper": Vec::from_iter(paper_bugs.difference(&our_bugs)),
    }))
}

fn finds(options: &Options, strategy: Strategy, seconds: u64) -> Finds {
    let runs = App::benchmark().into_iter().flat_map(|name| (0..options.seeds).map(move |seed| (name, seed)));
    let run = |(name, random_seed)| {
        let app = App::named(name).expect("an app of the benchmark");
        let settings = Settings { strategy, random_seed, ..Settings::default() };
        let outcome = campaign::simulate(&app, settings, Duration::from_secs(seconds), options.driver);
        let mut findings = Vec::from_iter(
            outcome.findings.values().filter(|(it, _)| strategy == Strategy::Paper || it.status == Status::Confirmed),
        );
        findings.sort_by(|a, b| a.1.device_seconds.total_cmp(&b.1.device_seconds));
        let mut costs = BTreeMap::new();
        for (finding, cost) in findings {
            if let Some(bug) =
                (costs.len() < app.bugs().len()).then(|| truth::bug_behind(finding, &app, options.driver)).flatten()
            {
                costs.entry((bug.name, random_seed)).or_insert(*cost);
            }
        }
        Finds { costs, mutants: outcome.mutants, wasted: outcome.wasted }
    };
    let join = |a: Finds, b: Finds| Finds {
        costs: a.costs.into_iter().chain(b.costs).collect(),
        mutants: a.mutants + b.mutants,
        wasted: a.wasted + b.wasted,
    };
    Vec::from_iter(runs).into_par_iter().with_max_len(1).map(run).reduce(Finds::default, join)
}

impl Finds {
    fn bugs(&self) -> BTreeSet<&'static str> {
        self.costs.keys().map(|(bug, _)| *bug).collect()
    }

    /// Over all seeds. One that missed the bug counts as its whole budget, which is less than it would have needed.
    fn at_least(&self, bug: &str, seeds: u64, budget: u64) -> f64 {
        let seconds = |seed| self.costs.get(&(bug, seed)).map_or(budget as f64, |cost| cost.device_seconds);
        geometric_mean(&Vec::from_iter((0..seeds).map(seconds)))
    }

    /// Over the seeds that found the bug. Those that missed it cost nothing, which favours the strategy that misses more.
    fn typical(&self, bug: &str, price: fn(&Cost) -> f64) -> f64 {
        geometric_mean(&Vec::from_iter(
            self.costs.iter().filter(|((name, _), _)| *name == bug).map(|(_, cost)| price(cost)),
        ))
    }
}

fn chart(options: &Options, ours: &Finds, paper: &Finds) -> String {
    let planted: usize = App::benchmark().iter().flat_map(|name| App::named(name)).map(|app| app.bugs().len()).sum();
    let last = options.paper_seconds.max(options.device_seconds) as f64;
    let x = |seconds: f64| 50.0 + 560.0 * (seconds.max(30.0) / 30.0).ln() / (last / 30.0).ln();
    let y = |bugs: f64| 270.0 - 240.0 * bugs / planted as f64;
    let mut svg = String::from(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 320" font-family="sans-serif" font-size="12" fill="#444">"##,
    );
    svg += &format!(
        r##"<rect width="640" height="320" fill="#fff"/><text x="50" y="18">Bugs found of {planted}, mean of {} seeds</text>"##,
        options.seeds
    );
    svg += r#"<text x="330" y="310" text-anchor="middle">Device seconds for each app (log scale)</text>"#;
    for bugs in (0..=planted).step_by(10) {
        let y = y(bugs as f64);
        svg += &format!(
            r##"<path d="M50 {y:.0}H610" stroke="#ddd"/><text x="44" y="{:.0}" text-anchor="end">{bugs}</text>"##,
            y + 4.0
        );
    }
    for seconds in [30.0, 100.0, 300.0, 1e3, 3e3, 1e4, 3e4, 1e5].into_iter().filter(|seconds| *seconds <= last) {
        svg += &format!(r#"<text x="{:.0}" y="288" text-anchor="middle">{seconds}</text>"#, x(seconds));
    }
    for (name, colour, finds, end) in
        [("default", "#1a63c9", ours, options.device_seconds), ("paper", "#c2570c", paper, options.paper_seconds)]
    {
        let mut times = Vec::from_iter(finds.costs.values().map(|cost| cost.device_seconds));
        times.sort_by(f64::total_cmp);
        let level = |found: usize| y(found as f64 / options.seeds as f64);
        let steps: String =
            times.iter().zip(1..).map(|(time, found)| format!("H{:.1}V{:.1}", x(*time), level(found))).collect();
        let end = x(end as f64);
        let top = level(times.len()) - 8.0;
        svg += &format!(r#"<path d="M50 270{steps}H{end:.0}" fill="none" stroke="{colour}" stroke-width="2"/>"#);
        svg += &format!(r#"<text x="{end:.0}" y="{top:.0}" text-anchor="end" fill="{colour}">{name}</text>"#);
    }
    svg + "</svg>\n"
}
