//! What one event costs, in real time and through a real adb server: a campaign on each app, each on its own device.

use crate::figures::{checkout, python_with, rounded};
use crate::phone::{self, Driver, Phone, in_virtual_time};
use crate::{Result, campaign};
use engine::{Settings, Trace};
use serde_json::{Value, json};
use simulator::{App, Fleet};
use std::process::Stdio;
use std::time::{Duration, Instant};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::task::JoinSet;

const PEER_EVENTS: u32 = 60;
const CHECKED_WALKS: u64 = 20;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// For each campaign
    #[arg(long, default_value_t = 420)]
    seconds: u64,
}

pub(crate) async fn measure(options: &Options) -> Result {
    let apps: Vec<App> = App::benchmark().into_iter().map(App::named).collect::<std::result::Result<_, _>>()?;
    let mut fleet = Fleet::start(apps.iter().map(|app| phone::profile(app, 0)).collect(), 0).await?;
    let port = fleet.attach(0).await?;
    let peer = python_client(port, &fleet.addresses()[0], &fleet.devices()[0], &apps[0]).await?;
    // Each is a task of its own, as a worker's devices are.
    let mut campaigns = JoinSet::new();
    for ((app, serial), device) in apps.iter().zip(fleet.addresses()).zip(fleet.devices()) {
        let phone = Phone::behind(adb::Server::on_port(port).link(&serial), app, Driver::U2).await;
        campaigns.spawn(costs(app.clone(), phone, device.clone(), Duration::from_secs(options.seconds)));
    }
    let each = campaigns.join_all().await;
    let [events, dumps, all, device, waited] =
        std::array::from_fn(|column| each.iter().map(|row| row[column]).sum::<f64>());
    let (screens, misread) = tokio::task::spawn_blocking(move || in_virtual_time(misread(&apps))).await?;
    Ok(json!({
        "overhead_ms": rounded((all - device - waited) / events),
        "dumps_per_event": rounded(dumps / events),
        "wait_ms": rounded(waited / events),
        "device_ms": rounded(device / events),
        "events": events,
        "screens_checked": screens,
        "screens_misread": misread,
        "python_uiautomator2": peer,
    }))
}

/// A campaign's events and dumps, and its milliseconds: in all, in the device, and between dumps.
async fn costs(app: App, phone: Phone, device: simulator::Device, time: Duration) -> [f64; 5] {
    let mut phones = [phone];
    let start = Instant::now();
    let slept = device.slept();
    let outcome = campaign::run(&app, Settings::default(), time, &mut phones).await;
    let tally = phones[0].device.tally;
    let millis = [start.elapsed(), device.slept() - slept, tally.waited].map(|time| time.as_secs_f64() * 1000.0);
    [outcome.events as f64, tally.dumps as f64, millis[0], millis[1], millis[2]]
}

/// How many screens were read, and how many of them lacked a view that a patient second run shows.
async fn misread(apps: &[App]) -> (usize, usize) {
    let mut screens = 0;
    let mut misread = 0;
    for app in apps.iter().map(|app| app.with_bugs(&[])) {
        let mut quick = Phone::new(&app, 0, Driver::U2).await;
        let mut patient = Phone::new(&app, 0, Driver::U2).await;
        for seed in 0..CHECKED_WALKS {
            let first: Trace = quick.traces(phone::walk(seed, 24), false).await.pop().unwrap_or_default();
            let second = patient.play(first.events().cloned().collect()).await;
            for (a, b) in first.screens().zip(second.screens()) {
                let is_read = |view: &engine::View| {
                    a.layout.views().iter().any(|it| (&it.class, &it.resource_id) == (&view.class, &view.resource_id))
                };
                screens += 1;
                misread += usize::from(!b.layout.views().iter().all(is_read));
            }
        }
    }
    (screens, misread)
}

/// It taps and dumps, with no settling and no look at the focus.
async fn python_client(port: u16, serial: &str, device: &simulator::Device, app: &App) -> Result {
    let Some(python) = python_with("uiautomator2") else { return Ok(Value::Null) };
    let mut command = tokio::process::Command::new(python);
    command.arg(checkout().join("bench/peers/u2.py")).args([serial, app.package(), &PEER_EVENTS.to_string()]);
    let mut client =
        command.env("ANDROID_ADB_SERVER_PORT", port.to_string()).stdout(Stdio::piped()).kill_on_drop(true).spawn()?;
    let mut lines = BufReader::new(client.stdout.take().ok_or("no output")?).lines();
    let mut mark = async || {
        Result::Ok(
            lines.next_line().await?.map(|_| (Instant::now(), device.slept())).ok_or("the Python client failed")?,
        )
    };
    let start = mark().await?;
    let end = mark().await?;
    client.wait().await?;
    let per_event = |time: Duration| rounded(time.as_secs_f64() * 1000.0 / f64::from(PEER_EVENTS));
    let slept = end.1 - start.1;
    Ok(
        json!({ "overhead_ms": per_event((end.0 - start.0).saturating_sub(slept)), "device_ms": per_event(slept), "dumps_per_event": 1 }),
    )
}
