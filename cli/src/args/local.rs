//! The flags of the commands that work on this machine.

use super::{App, Campaign, Devices, Emulators, Sandbox, Strategy};
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(crate) struct Demo {
    /// Where the report goes
    #[arg(long, value_name = "DIR", default_value = "sidetrip-demo")]
    pub out: PathBuf,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The method
    #[arg(long, default_value = "default")]
    pub strategy: Strategy,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Run {
    #[command(flatten)]
    #[serde(skip)]
    pub app: App,
    #[command(flatten)]
    #[serde(flatten)]
    campaign: Campaign,
    #[command(flatten)]
    #[serde(flatten)]
    devices: Devices,
    #[command(flatten)]
    #[serde(flatten)]
    emulators: Emulators,
    /// Run on so many JVM devices [default: one for each core, as far as memory allows, where there is no other device]
    #[arg(long, value_name = "N")]
    jvm: Option<u16>,
    #[command(flatten)]
    #[serde(skip)]
    pub sandbox: Sandbox,
    /// Where the private Postgres keeps its data [default: .sidetrip]
    #[arg(long, value_name = "DIR")]
    state_dir: Option<PathBuf>,
    /// Start anew, even if the same run was interrupted there
    #[arg(long)]
    #[serde(skip)]
    pub fresh: bool,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Check {
    #[serde(skip)]
    pub mutant_dir: PathBuf,
    /// The method [default: default]
    #[arg(long)]
    strategy: Option<Strategy>,
    /// Also write the report here
    #[arg(long, value_name = "DIR")]
    #[serde(skip)]
    pub out: Option<PathBuf>,
    /// Print findings.json
    #[arg(long)]
    #[serde(skip)]
    pub json: bool,
}

#[derive(clap::Args)]
pub(crate) struct Model {
    pub recording_dir: PathBuf,
    /// Draw the model as SVG
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub(crate) struct Inspect {
    /// A layout (XML or DroidBot JSON), an APK, a binary manifest, a Maestro flow, a Genie script, or a coverage.ec
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub(crate) struct Diff {
    /// The layout before
    pub a: PathBuf,
    /// The layout after
    pub b: PathBuf,
    /// `default` also counts whether a view is checked, selected or enabled
    #[arg(long, default_value = "default")]
    pub strategy: Strategy,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Doctor {
    #[command(flatten)]
    #[serde(flatten)]
    devices: Devices,
    /// Check only what JVM devices need, and fetch and build it, so that they work offline
    #[arg(long)]
    #[serde(skip)]
    pub prepare: bool,
    #[command(flatten)]
    #[serde(skip)]
    pub sandbox: Sandbox,
    /// Print JSON
    #[arg(long)]
    #[serde(skip)]
    pub json: bool,
}

#[derive(clap::Args)]
pub(crate) struct Simulator {
    /// How many. Each one's HOST:PORT is printed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub devices: u16,
    /// A bundled app to have installed; repeatable [default: diary]
    #[arg(long, value_name = "NAME")]
    pub app: Vec<String>,
    /// Have a Genie recording installed as an app
    #[arg(long, value_name = "DIR")]
    pub replay: Option<PathBuf>,
    /// Android's API level
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(23..=36))]
    pub api: u32,
    /// The share of a real device's delays that is really waited: 0 for none, 1 for all
    #[arg(long, value_name = "X", default_value_t = 0.0)]
    pub pace: f64,
    /// A way to misbehave; repeatable
    #[arg(long, value_name = "NAME")]
    pub fault: Vec<String>,
    /// The first device's port [default: free ports]
    #[arg(long, default_value_t = 0, hide_default_value = true)]
    pub port: u16,
    /// Also run an adb server on this port, with the devices connected
    #[arg(long, value_name = "PORT")]
    pub adb_port: Option<u16>,
    /// Write the app's APK to this file, and serve nothing
    #[arg(long, value_name = "FILE")]
    pub write_apk: Option<PathBuf>,
    /// Stand in for the SDK's `emulator`, with the arguments that follow
    #[arg(long, value_name = "ARG", num_args = 1.., allow_hyphen_values = true)]
    pub emulator: Vec<String>,
}
