//! `doctor`

use crate::args::{Doctor, On};
use crate::exit::{Outcome, Verdict, infrastructure};
use crate::output::{note, print, print_json, print_table};
use crate::settings::Settings;
use serde_json::json;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use tokio::process::Command;
use worker::{AdbSource, Check, JvmOptions, JvmSource};

const GET_THE_JAR: &str = "run `pip download --no-deps uiautomator2==3.7.1`, unzip uiautomator2/assets/u2.jar from the \
    wheel, and give it with --u2-jar";

pub(crate) async fn doctor(&Doctor { json, prepare, ref sandbox, .. }: &Doctor, settings: Settings) -> Outcome {
    let source = settings.adb()?;
    let jvm = JvmOptions { progress: |step| note(step), ..settings.jvm(sandbox.no_sandbox)? };
    let mut checks = JvmSource::new(jvm, 0).checkup(prepare).await;
    if !prepare {
        checks = with_the_rest(checks, &source, &settings).await;
    }
    let mut rows = Vec::from_iter(checks.into_iter().map(|check| ("host", check)));
    for serial in source.serials.iter().filter(|_| !prepare) {
        rows.extend(worker::checkup(&source, serial).await.into_iter().map(|check| (serial.as_str(), check)));
    }
    let detail = |check: &Check| check.outcome.clone().unwrap_or_else(|cure| cure);
    if json {
        let row = |(on, it): &(&str, Check)| json!({ "on": on, "check": it.name, "ok": it.outcome.is_ok(), "ms": it.took.as_millis() as u64, "detail": detail(it) });
        print_json(json!({ "version": env!("CARGO_PKG_VERSION"), "checks": Vec::from_iter(rows.iter().map(row)) }));
    } else {
        let row = |(on, it): &(&str, Check)| {
            let result = if it.outcome.is_ok() { "ok" } else { "FAILED" };
            [on.to_string(), it.name.into(), result.into(), it.took.as_millis().to_string(), detail(it)]
        };
        print(format_args!(
            "sidetrip {} on {} {}",
            env!("CARGO_PKG_VERSION"),
            std::env::consts::OS,
            std::env::consts::ARCH
        ));
        print_table(["ON", "CHECK", "RESULT", "MS", "DETAIL"], rows.iter().map(row));
    }
    match rows.iter().filter(|(_, check)| check.outcome.is_err()).count() {
        0 => Ok(Verdict::Clean),
        failed => Err(infrastructure(format!("{failed} of {} checks failed; each one's detail says why", rows.len()))),
    }
}

/// One kind of device is enough, so what the other lacks is a failure only if the settings ask for that kind.
async fn with_the_rest(mut for_jvm: Vec<Check>, source: &AdbSource, settings: &Settings) -> Vec<Check> {
    let mut for_adb = vec![timed("adb", adb(&source.server)).await];
    if for_adb[0].outcome.is_ok() {
        for_adb.push(timed("devices", devices(source)).await);
    }
    let pass = |checks: &[Check]| checks.iter().all(|check| check.outcome.is_ok());
    if pass(&for_adb) && settings.on != On::Jvm && settings.jvm.is_none() {
        excuse(&mut for_jvm, "needed only for JVM devices");
    } else if pass(&for_jvm) && settings.on != On::Adb && source.takes_any_device() {
        excuse(&mut for_adb, "needed only for emulators and phones");
    }
    let others = [timed("Postgres", postgres(settings)).await, timed("u2 jar", jar(source.u2_jar.clone())).await];
    for_adb.splice(1..1, others);
    for_adb.into_iter().chain(for_jvm).collect()
}

fn excuse(checks: &mut [Check], why: &str) {
    for check in checks {
        if let Err(cure) = &check.outcome {
            check.outcome = Ok(format!("{why}: {cure}"));
        }
    }
}

async fn timed(name: &'static str, check: impl Future<Output = Result<String, String>>) -> Check {
    let start = Instant::now();
    Check { name, outcome: check.await, took: start.elapsed() }
}

/// What a program prints, if it is there and succeeds.
async fn ask(program: &str, arguments: &[&str]) -> Option<String> {
    let run = Command::new(program).args(arguments).kill_on_drop(true).output();
    let output =
        tokio::time::timeout(Duration::from_secs(10), run).await.ok()?.ok().filter(|it| it.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

async fn adb(server: &adb::Server) -> Result<String, String> {
    server.ensure_running().await.map_err(|error| error.to_string())?;
    let version =
        ask("adb", &["version"]).await.and_then(|said| Some(format!("; the command is {}", said.lines().nth(1)?)));
    Ok(format!("a server answers at {server}{}", version.unwrap_or_default()))
}

async fn postgres(settings: &Settings) -> Result<String, String> {
    let checked = match &settings.database_url {
        Some(url) => coordinator::Store::probe(url).await.map(|()| "the database answers".into()),
        None => coordinator::postgres_binaries(None).map(|folder| format!("the server is in {}", folder.display())),
    };
    checked.map_err(|error| error.to_string())
}

/// The stock driver needs no jar, so having none is no failure.
async fn jar(given: Option<PathBuf>) -> Result<String, String> {
    if let Some(jar) = given {
        let is_zip = std::fs::read(&jar).is_ok_and(|bytes| bytes.starts_with(b"PK"));
        return if is_zip {
            Ok(jar.display().to_string())
        } else {
            Err(format!("{} is no jar; {GET_THE_JAR}", jar.display()))
        };
    }
    let locate = "import importlib.util as u; print(u.find_spec('uiautomator2').submodule_search_locations[0])";
    let installed = ask("python3", &["-c", locate]).await.map(|package| PathBuf::from(package).join("assets/u2.jar"));
    Ok(match installed.filter(|jar| jar.is_file()) {
        Some(jar) => format!("found; for the fast driver, give --u2-jar {}", jar.display()),
        None => format!("none, so the slow stock driver is used; for the fast one, {GET_THE_JAR}"),
    })
}

async fn devices(source: &AdbSource) -> Result<String, String> {
    let wanted = source.survey().await.map_err(|fault| fault.to_string())?;
    let mut listed = source.server.devices().await.map_err(|error| error.to_string())?;
    listed.retain(|device| wanted.contains(&device.serial));
    match listed.iter().find(|device| device.state != "device") {
        _ if wanted.is_empty() => {
            Err("there is none; start an emulator, plug in a phone, or give --device HOST:PORT".into())
        }
        Some(it) if it.state == "unauthorized" => {
            Err(format!("{} is unauthorized; accept the prompt on its screen", it.serial))
        }
        Some(it) => Err(format!("{} is in the state `{}`; plug it in again, or restart it", it.serial, it.state)),
        None if source.serials.is_empty() => Ok(format!("{}; give --device SERIAL to try one out", wanted.join(", "))),
        None => Ok(wanted.join(", ")),
    }
}
