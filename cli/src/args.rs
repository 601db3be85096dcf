//! The commands and their flags. A flag that is serialised overrides the setting of the same name.

use clap::{Parser, Subcommand, ValueEnum};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Finds the bugs in Android apps that do not crash.
#[derive(Parser)]
#[command(version, after_help = OVERVIEW)]
pub(crate) struct Args {
    /// A TOML file of settings [default: sidetrip.toml, if there is one]
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Command,
}

const OVERVIEW: &str = "\
Examples:
  sidetrip demo                      See what it finds, with no emulator
  sidetrip run app.apk --time 15m    Fuzz a build on this machine, with or without an emulator
  sidetrip submit app.apk --wait     Fuzz it on a fleet

Exit codes: 0 no confirmed finding, 1 confirmed findings, 2 bad usage or input, 3 infrastructure failed.";

fn examples(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".into(), |text, line| format!("{text}\n  sidetrip {line}"))
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Fuzz a bundled simulated app, end to end
    #[command(after_help = examples(&["demo --out demo"]))]
    Demo(Demo),
    /// Write a settings file to start from
    Init,
    /// Fuzz an app on this machine's devices. Each test clears the app's data
    #[command(after_help = examples(&["run app.apk --time 15m", "run app.apk --on jvm --jvm 4 --allow-host staging.example.org", "run --package org.example.app --device emulator-5554", "run app.apk --setup-flow login.yaml --seed-flow flows"]))]
    Run(Run),
    /// Plan and judge campaigns for a fleet
    #[command(after_help = examples(&["coordinator --state-dir state --http-listen 127.0.0.1:7471"]))]
    Coordinator(Coordinator),
    /// Lend this machine's devices to a coordinator
    #[command(after_help = examples(&["worker --coordinator https://fleet:7470 --avd pixel --count 16", "worker --coordinator https://fleet:7470 --jvm 16"]))]
    Worker(Worker),
    /// Start a campaign on a fleet, and print its id
    #[command(after_help = examples(&["submit app.apk --time 15m --baseline known.txt --out report"]))]
    Submit(Submit),
    /// Show one campaign, or list the latest
    #[command(after_help = examples(&["status --json"]))]
    Status(Query),
    /// List a campaign's findings
    #[command(after_help = examples(&["findings --json"]))]
    Findings(Query),
    /// Write a campaign's report
    #[command(after_help = examples(&["report --out report"]))]
    Report(Report),
    /// End a campaign, and keep what it has found
    Cancel(Cancel),
    /// List the workers and their devices, drain a worker, or release a device
    #[command(after_help = examples(&["fleet --watch", "fleet drain host-7"]))]
    Fleet(Fleet),
    /// Make, list and revoke tokens, in the coordinators' database
    #[command(after_help = examples(&["token create ci --role submitter --state-dir state"]))]
    Token(Token),
    /// Mark a finding, for all campaigns of its app
    #[command(after_help = examples(&["triage f-3fa1c29b07 intended --note 'by design'"]))]
    Triage(Triage),
    /// Play a finding on a device, and say whether it still shows. It clears the app's data
    #[command(after_help = examples(&["replay f-3fa1c29b07 fixed.apk"]))]
    Replay(Replay),
    /// Judge one mutant of a Genie recording against its seed
    #[command(after_help = examples(&["check recording/seed-tests/seed-test-7/mutant-659 --json"]))]
    Check(Check),
    /// Mine a model from a DroidBot or Genie recording
    #[command(after_help = examples(&["model recording --svg model.svg"]))]
    Model(Model),
    /// Show how a layout, an APK, a flow or a coverage file is read
    #[command(after_help = examples(&["inspect window_dump.xml", "inspect login.yaml --json"]))]
    Inspect(Inspect),
    /// Show what changed between two layouts
    #[command(after_help = examples(&["diff before.xml after.xml"]))]
    Diff(Diff),
    /// Check adb, Postgres, the u2 jar, devices, Java and the sandbox
    #[command(after_help = examples(&["doctor --device emulator-5554", "doctor --prepare"]))]
    Doctor(Doctor),
    /// Serve simulated devices
    #[command(after_help = examples(&["simulator --devices 8 --adb-port 5038"]))]
    Simulator(Simulator),
    /// Print a shell's completions
    #[command(after_help = examples(&["completions bash > ~/.local/share/bash-completion/completions/sidetrip"]))]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = examples(&["man | man -l -"]))]
    Man {
        /// Write a page for each command here instead
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Strategy {
    Default,
    /// The method as published, kept as a baseline
    Paper,
}

impl From<Strategy> for engine::Strategy {
    fn from(flag: Strategy) -> Self {
        if let Strategy::Paper = flag { Self::Paper } else { Self::Default }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum On {
    /// adb's devices if there are any, and else JVM devices. In a fleet, whichever suit the app
    #[default]
    Auto,
    /// Emulators and phones
    Adb,
    /// Sandboxed JVMs, which need no emulator
    Jvm,
}

impl From<On> for proto::v1::On {
    fn from(flag: On) -> Self {
        match flag {
            On::Auto => Self::Auto,
            On::Adb => Self::Adb,
            On::Jvm => Self::Jvm,
        }
    }
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Place {
    /// The kind of device [default: auto]
    #[arg(long)]
    on: Option<On>,
    /// A host that the app may reach from a JVM device; repeatable [default: none]
    #[arg(long, value_name = "HOST[:PORT]")]
    allow_host: Vec<String>,
}

/// It is no setting, so that no file in a checkout can turn the sandbox off.
#[derive(clap::Args)]
pub(crate) struct Sandbox {
    /// Run JVM devices without isolation: the app can do all that you can
    #[arg(long)]
    pub no_sandbox: bool,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(crate) struct App {
    /// An APK, or a base APK and its splits
    #[arg(value_name = "APK")]
    pub apks: Vec<PathBuf>,
    /// A package that is already on the devices
    #[arg(long, value_name = "NAME")]
    pub package: Option<String>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Campaign {
    /// The time for the whole campaign [default: 30m, unless --max-events is given]
    #[arg(long, value_name = "DURATION")]
    time: Option<String>,
    /// The most events to send, to all devices together
    #[arg(long, value_name = "N")]
    max_events: Option<u64>,
    /// Seeds every random choice [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The method [default: default]
    #[arg(long)]
    strategy: Option<Strategy>,
    /// The activity to launch [default: the app's launcher entry]
    #[arg(long, value_name = "ACTIVITY")]
    launcher: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    place: Place,
    #[command(flatten)]
    #[serde(flatten)]
    flows: Flows,
    /// A Maestro flow, or a folder of them, to fuzz detours into; repeatable
    #[arg(long, value_name = "FILE|DIR")]
    seed_flow: Vec<String>,
    /// Known findings, which do not fail the run: a report's baseline.txt
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Where the report goes
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Flows {
    /// A Maestro flow to run after each reset, such as a login
    #[arg(long, value_name = "FILE")]
    setup_flow: Option<String>,
    /// A Maestro flow, or a folder of them, to run whenever its first view appears; repeatable
    #[arg(long, value_name = "FILE|DIR")]
    rule_flow: Vec<String>,
    /// One of Genie's scripts or ignore files; repeatable
    #[arg(long, value_name = "FILE")]
    genie_file: Vec<String>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Devices {
    /// A serial or HOST:PORT; repeatable [default: all that adb has]
    #[arg(long, value_name = "SERIAL")]
    device: Vec<String>,
    /// The uiautomator2 server, for the fast driver; `sidetrip doctor` says how to get it
    #[arg(long, value_name = "FILE")]
    u2_jar: Option<PathBuf>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Emulators {
    /// Start headless emulators of this AVD; repeatable
    #[arg(long, value_name = "NAME")]
    avd: Vec<String>,
    /// How many of each AVD [default: 1]
    #[arg(long, value_name = "N")]
    count: Option<u16>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Remote {
    /// Repeatable [default: http://127.0.0.1:7470]
    #[arg(long, value_name = "URL", global = true)]
    coordinator: Vec<String>,
    /// A file that holds a token. SIDETRIP_TOKEN may hold it instead
    #[arg(long, value_name = "FILE", global = true)]
    token_file: Option<PathBuf>,
    /// The authority that has signed the coordinator's certificate [default: the system's]
    #[arg(long, value_name = "FILE", global = true)]
    tls_ca: Option<PathBuf>,
    /// A client certificate, if the coordinator asks for one
    #[arg(long, value_name = "FILE", global = true)]
    tls_cert: Option<PathBuf>,
    /// Its key
    #[arg(long, value_name = "FILE", global = true)]
    tls_key: Option<PathBuf>,
}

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
    /// Run on so many JVM devices [default: one for each core, up to 8, where there is no other device]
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
pub(crate) struct Database {
    /// postgres://USER:PASSWORD@HOST/DATABASE
    #[arg(long, value_name = "URL", global = true)]
    database_url: Option<String>,
    /// Use a private Postgres instead, such as that of a local run
    #[arg(long, value_name = "DIR", conflicts_with = "database_url", global = true)]
    state_dir: Option<PathBuf>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Logs {
    /// text or json [default: text]
    #[arg(long, value_name = "FORMAT")]
    log_format: Option<String>,
    /// Send OpenTelemetry traces to this OTLP/gRPC collector
    #[arg(long, value_name = "URL")]
    otlp_endpoint: Option<String>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Coordinator {
    #[command(flatten)]
    #[serde(flatten)]
    database: Database,
    /// For gRPC [default: 127.0.0.1:7470]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    /// For the dashboard, probes and metrics [default: none]
    #[arg(long, value_name = "ADDR")]
    http_listen: Option<String>,
    /// Serve TLS with this certificate chain
    #[arg(long, value_name = "FILE")]
    tls_cert: Option<PathBuf>,
    /// Its key
    #[arg(long, value_name = "FILE")]
    tls_key: Option<PathBuf>,
    /// Demand of gRPC clients a certificate that this authority has signed
    #[arg(long, value_name = "FILE")]
    tls_ca: Option<PathBuf>,
    /// Ask for no token, on any address: whoever can connect can run code on the devices
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    allow_anyone: bool,
    /// Remove traces, layouts and apps that no finding needs after this long, or `forever` [default: 30d]
    #[arg(long, value_name = "DURATION")]
    retention: Option<String>,
    /// Post each new finding here, signed with SIDETRIP_WEBHOOK_SECRET
    #[arg(long, value_name = "URL")]
    webhook_url: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    logs: Logs,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Token {
    #[command(subcommand)]
    #[serde(skip)]
    pub action: TokenAction,
    #[command(flatten)]
    #[serde(flatten)]
    database: Database,
}

#[derive(Subcommand)]
pub(crate) enum TokenAction {
    /// Make a token, and print its secret. It cannot be shown again
    Create {
        name: String,
        /// admin, submitter, viewer or worker
        #[arg(long)]
        role: coordinator::Role,
        /// Take the secret from this file instead. Doing so again changes nothing
        #[arg(long, value_name = "FILE")]
        secret_file: Option<PathBuf>,
    },
    /// List the tokens, without their secrets
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// End a token, within a second
    Revoke { name: String },
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Worker {
    #[command(flatten)]
    #[serde(flatten)]
    remote: Remote,
    #[command(flatten)]
    #[serde(flatten)]
    devices: Devices,
    #[command(flatten)]
    #[serde(flatten)]
    emulators: Emulators,
    /// Offer so many JVM devices, and of adb's only those that --device or --avd names
    #[arg(long, value_name = "N")]
    jvm: Option<u16>,
    /// A host that apps may reach from them, if their campaign allows it too; repeatable [default: none]
    #[arg(long, value_name = "HOST[:PORT]")]
    allow_host: Vec<String>,
    #[command(flatten)]
    #[serde(skip)]
    pub sandbox: Sandbox,
    /// How `sidetrip fleet` names this worker [default: the host's name]
    #[arg(long)]
    name: Option<String>,
    /// A label that campaigns can ask for; repeatable
    #[arg(long)]
    label: Vec<String>,
    /// For probes and metrics [default: none]
    #[arg(long, value_name = "ADDR")]
    http_listen: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    logs: Logs,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Submit {
    #[command(flatten)]
    #[serde(skip)]
    pub app: App,
    #[command(flatten)]
    #[serde(flatten)]
    remote: Remote,
    #[command(flatten)]
    #[serde(flatten)]
    campaign: Campaign,
    /// Its weight when campaigns share devices, from 1 to 100 [default: 10]
    #[arg(long, value_name = "N")]
    priority: Option<u32>,
    /// Run only on workers with this label; repeatable
    #[arg(long)]
    label: Vec<String>,
    /// Follow the campaign to its end, and exit by its findings. --out implies it
    #[arg(long)]
    #[serde(skip)]
    pub wait: bool,
}

impl Submit {
    pub(crate) fn waits(&self) -> bool {
        self.wait || self.campaign.out.is_some()
    }
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Fleet {
    #[command(subcommand)]
    #[serde(skip)]
    pub action: Option<FleetAction>,
    /// Show it again every two seconds
    #[arg(long)]
    #[serde(skip)]
    pub watch: bool,
    #[command(flatten)]
    #[serde(flatten)]
    pub client: Client,
}

#[derive(Subcommand)]
pub(crate) enum FleetAction {
    /// Let a worker finish its tasks, and give it no more until it restarts
    Drain {
        worker: String,
        /// Give it tasks again
        #[arg(long)]
        undo: bool,
    },
    /// End a device's quarantine
    Release { worker: String, serial: String },
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Client {
    #[command(flatten)]
    #[serde(flatten)]
    remote: Remote,
    /// Read a local run's state instead [default: .sidetrip, if it is there and no coordinator is named]
    #[arg(long, value_name = "DIR", conflicts_with = "coordinator")]
    state_dir: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    #[serde(skip)]
    pub json: bool,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Query {
    /// A campaign's id [default: the latest]
    #[serde(skip)]
    pub campaign: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    pub client: Client,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Report {
    #[command(flatten)]
    #[serde(flatten)]
    pub query: Query,
    /// Where the files go [default: sidetrip-out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Cancel {
    /// A campaign's id
    #[serde(skip)]
    pub campaign: String,
    #[command(flatten)]
    #[serde(flatten)]
    pub client: Client,
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mark {
    Bug,
    /// The app is meant to do this; stay quiet about it
    Intended,
    /// It is the finding named by --of; stay quiet about it
    Duplicate,
    /// Take the mark away
    None,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Triage {
    /// A finding's id
    #[serde(skip)]
    pub finding: String,
    #[serde(skip)]
    pub mark: Mark,
    /// The finding that it duplicates
    #[arg(long, value_name = "FINDING")]
    #[serde(skip)]
    pub of: Option<String>,
    /// Why; reports show it
    #[arg(long, value_name = "TEXT")]
    #[serde(skip)]
    pub note: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    pub client: Client,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Replay {
    /// A finding's id
    #[serde(skip)]
    pub finding: String,
    /// A build to install first [default: what is on the device; a JVM device needs one]
    #[arg(value_name = "APK")]
    #[serde(skip)]
    pub apks: Vec<PathBuf>,
    #[command(flatten)]
    #[serde(flatten)]
    flows: Flows,
    #[command(flatten)]
    #[serde(flatten)]
    devices: Devices,
    #[command(flatten)]
    #[serde(flatten)]
    place: Place,
    #[command(flatten)]
    #[serde(skip)]
    pub sandbox: Sandbox,
    #[command(flatten)]
    #[serde(flatten)]
    pub client: Client,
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
