//! How many of a strategy's findings are real, and how many of the planted bugs it finds.

use crate::figures::ratio;
use crate::phone::Driver;
use crate::{campaign, exported, truth};
use engine::{Finding, Parameters, Settings, Status, Strategy};
use rayon::prelude::*;
use serde_json::{Value, json};
use simulator::{App, Bug};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// How many random seeds
    #[arg(long, default_value_t = 5)]
    seeds: u64,
    /// The first of them
    #[arg(long, default_value_t = 0)]
    first_seed: u64,
    /// For each campaign
    #[arg(long, default_value_t = 6000)]
    device_seconds: u64,
    /// Only these apps; repeatable
    #[arg(long)]
    app: Vec<String>,
    /// Only the apps that were written after the engine was tuned
    #[arg(long)]
    held_out: bool,
    #[arg(long, default_value = "u2")]
    driver: Driver,
    /// Leave out the paper's strategy
    #[arg(long)]
    no_paper: bool,
    /// List each finding on stderr, with its verdict
    #[arg(long)]
    verbose: bool,
}

/// One campaign's findings, each with the bug behind it.
#[derive(Clone)]
struct Judged {
    oracles: BTreeSet<String>,
    bugs: Vec<Bug>,
    findings: Vec<(Finding, Option<Bug>)>,
}

pub(crate) fn both_strategies(options: &Options) -> Value {
    let is_confirmed = |finding: &Finding| finding.status == Status::Confirmed;
    let judged = campaigns(options, Strategy::Default);
    let mut figures = json!({ "default": score(&judged, is_confirmed) });
    figures["default"]["exported_flows"] = exported_flows(options, &judged);
    if !options.no_paper {
        let judged = campaigns(options, Strategy::Paper);
        figures["paper"] = score(&judged, |finding| finding.occurrences == 1);
        figures["paper"]["recall_of_all_violations"] = score(&judged, |_| true)["recall"].take();
    }
    figures
}

/// Of the confirmed logic findings on buggy builds: how many have a flow that fails there, and passes on the twin.
fn exported_flows(options: &Options, campaigns: &[Judged]) -> Value {
    let of_one = |((build, _), judged): (&(String, u64), &Judged)| {
        let app = App::named(build).expect("an app of the benchmark");
        let findings =
            judged.findings.iter().filter(|(it, _)| it.status == Status::Confirmed && it.kind == engine::Kind::Logic);
        let check = |(finding, bug): &(Finding, Option<Bug>)| {
            let [on_buggy, on_twin] =
                [&app, &app.with_bugs(&[])].map(|app| exported::passes(&finding.flow, app, options.driver));
            if options.verbose && (on_buggy || !on_twin) {
                eprintln!(
                    "FLOW {build} {:?} {} passes: {on_buggy}, on the twin: {on_twin}\n{}",
                    bug.map(|it| it.name),
                    finding.oracle,
                    finding.flow
                );
            }
            (bug.is_some(), !on_buggy && on_twin)
        };
        Vec::from_iter(findings.filter(|_| !judged.bugs.is_empty()).map(check))
    };
    let checked: Vec<(bool, bool)> = runs(options).par_iter().zip(campaigns).flat_map_iter(of_one).collect();
    let count = |holds: fn(&&(bool, bool)) -> bool| checked.iter().filter(holds).count();
    json!({ "findings": checked.len(), "flows_that_tell": count(|it| it.1), "right_findings": count(|it| it.0), "of_those": count(|it| it.0 && it.1) })
}

/// A campaign in which an oracle raised no suspicion is not run again without it.
pub(crate) fn ablation(options: &Options) -> Value {
    let runs = runs(options);
    let with_all = campaigns(options, Strategy::Default);
    let row = |campaigns: &[Judged]| {
        let all = score(campaigns, |finding| finding.status == Status::Confirmed);
        Value::from_iter(
            ["precision", "recall", "findings_per_bug", "clean_confirmed"].map(|name| (name, all[name].clone())),
        )
    };
    let without = |name: &str| {
        let again = |((build, seed), first): (&(String, u64), &Judged)| match first.oracles.contains(name)
            || engine::FILTERS.contains(&name)
        {
            true => judge(options, Strategy::Default, &[name.into()], build, *seed),
            false => first.clone(),
        };
        let campaigns: Vec<Judged> = runs.par_iter().zip(&with_all).with_max_len(1).map(again).collect();
        (format!("without {name}"), row(&campaigns))
    };
    [("everything".into(), row(&with_all))].into_iter().chain(engine::oracle_names().map(without)).collect()
}

/// Each build, with each random seed.
fn runs(options: &Options) -> Vec<(String, u64)> {
    let names = if options.held_out { App::held_out() } else { App::benchmark() };
    let names = names.into_iter().filter(|name| options.app.is_empty() || options.app.iter().any(|it| it == name));
    let builds = names.flat_map(|name| [name.to_owned(), format!("{name}-fixed")]);
    let seeds = options.first_seed..options.first_seed + options.seeds;
    builds.flat_map(|build| seeds.clone().map(move |seed| (build.clone(), seed))).collect()
}

fn campaigns(options: &Options, strategy: Strategy) -> Vec<Judged> {
    runs(options)
        .into_par_iter()
        .with_max_len(1)
        .map(|(build, seed)| judge(options, strategy, &[], &build, seed))
        .collect()
}

fn judge(options: &Options, strategy: Strategy, without: &[String], build: &str, random_seed: u64) -> Judged {
    let app = App::named(build).expect("each app of the benchmark has a twin");
    let parameters = Parameters { without: without.into(), ..Parameters::default() };
    let settings = Settings { strategy, random_seed, parameters, ..Settings::default() };
    let outcome = campaign::simulate(&app, settings, Duration::from_secs(options.device_seconds), options.driver);
    let mut judged = Judged { oracles: outcome.oracles, bugs: app.bugs(), findings: Vec::new() };
    for (finding, cost) in outcome.findings.into_values() {
        let bug = truth::bug_behind(&finding, &app, options.driver);
        if options.verbose && strategy == Strategy::Default {
            let steps = Vec::from_iter(finding.scripts()[0].iter().map(ToString::to_string)).join(", ");
            let status = finding.status.name();
            let verdict = bug.map_or("WRONG", |bug| bug.name);
            let when = cost.device_seconds;
            let Finding { oracle, title, reason, .. } = &finding;
            eprintln!("{build} {random_seed} {status} {verdict} {oracle} {when:.0}s: {title} [{steps}] {reason}");
        }
        judged.findings.push((finding, bug));
    }
    judged
}

/// Counts the findings that a person would be shown. Those on a twin are wrong, and count against precision too.
fn score(campaigns: &[Judged], is_shown: impl Fn(&Finding) -> bool) -> Value {
    let mut shown = 0;
    let mut right = 0;
    let mut found = 0;
    let mut planted = 0;
    let mut on_twins = 0;
    let mut extra_steps = Vec::new();
    let mut missed = BTreeMap::<&str, u32>::new();
    for Judged { bugs, findings, .. } in campaigns {
        let findings = Vec::from_iter(findings.iter().filter(|(finding, _)| is_shown(finding)));
        let hits = Vec::from_iter(findings.iter().filter_map(|(finding, bug)| Some((finding, (*bug)?))));
        let names = BTreeSet::from_iter(hits.iter().map(|(_, bug)| bug.name));
        extra_steps.extend(hits.iter().map(|(finding, bug)| finding.steps() as i64 - bug.shortest.len() as i64));
        bugs.iter().filter(|bug| !names.contains(bug.name)).for_each(|bug| *missed.entry(bug.name).or_default() += 1);
        shown += findings.len();
        right += hits.len();
        found += names.len();
        planted += bugs.len();
        on_twins += if bugs.is_empty() { findings.len() } else { 0 };
    }
    extra_steps.sort_unstable();
    json!({
        "precision": ratio(right, shown), "recall": ratio(found, planted), "findings_per_bug": ratio(right, found),
        "clean_confirmed": on_twins, "findings": shown, "bugs_planted": planted, "bugs_found": found,
        "median_extra_steps": extra_steps.get(extra_steps.len() / 2), "missed": missed,
    })
}
