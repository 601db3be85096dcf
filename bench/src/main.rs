//! Sidetrip's benchmarks. Each measures its baseline in the same run.

mod accuracy;
mod campaign;
mod phone;

use clap::{Parser, Subcommand};

#[derive(Parser)]
struct Args {
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    benchmark: Benchmark,
}

#[derive(Subcommand)]
enum Benchmark {
    /// Precision and recall of both strategies, on simulated apps and their bug-free twins
    Accuracy(accuracy::Options),
    /// What the default strategy loses without each oracle and filter
    Ablation(accuracy::Options),
}

fn main() {
    let Args { json, benchmark } = Args::parse();
    let figures = match benchmark {
        Benchmark::Accuracy(options) => accuracy::both_strategies(&options),
        Benchmark::Ablation(options) => accuracy::ablation(&options),
    };
    if json {
        return println!("{figures:#}");
    }
    for (name, row) in figures.as_object().into_iter().flatten() {
        println!("{name}: {row}");
    }
}
