//! The commands about one finding: `triage` and `replay`.

use crate::args::{Mark, Replay, Triage};
use crate::client::Client;
use crate::exit::{Outcome, Verdict, bad_input, infrastructure};
use crate::output::{note, print, print_json};
use crate::settings::Settings;
use engine::Work;
use proto::v1;
use serde_json::json;
use std::time::Duration;
use worker::{Build, Device, Fault, Job};

const REPLAY_TIME: Duration = Duration::from_secs(3600);
/// A test that something got in the way of is played again.
const REPLAY_TRIES: usize = 3;

pub(crate) async fn triage(flags: &Triage, settings: Settings) -> Outcome {
    let (mark, meaning) = match flags.mark {
        Mark::Bug => (v1::TriageMark::Bug, "is marked as a bug"),
        Mark::Intended => (v1::TriageMark::Intended, "is marked as intended, and will stay quiet"),
        Mark::Duplicate => (v1::TriageMark::Duplicate, "is marked as a duplicate, and will stay quiet"),
        Mark::None => (v1::TriageMark::None, "has no mark"),
    };
    let (duplicate_of, note) = (flags.of.clone().unwrap_or_default(), flags.note.clone().unwrap_or_default());
    let request = v1::TriageFindingRequest { finding_id: flags.finding.clone(), mark: mark.into(), duplicate_of, note };
    Client::connect(&settings).await?.triage(request).await?;
    match flags.client.json {
        true => print_json(json!({ "id": flags.finding, "mark": flags.mark })),
        false => print(format_args!("{} {meaning}", flags.finding)),
    }
    Ok(Verdict::Clean)
}

pub(crate) async fn replay(flags: &Replay, settings: Settings) -> Outcome {
    let guide = crate::guide::gather(&settings)?.guide.into();
    let (finding, app) = Client::connect(&settings).await?.finding(&flags.finding).await?;
    let mut build = Build { package: app.package, launcher: app.launcher, apks: flags.apks.clone(), files: Vec::new() };
    for apk in &flags.apks {
        let manifest =
            coordinator::Manifest::read(apk).map_err(|error| bad_input(format!("{}: {error}", apk.display())))?;
        if manifest.package != build.package {
            return Err(bad_input(format!(
                "{} is {}; give a build of {}",
                apk.display(),
                manifest.package,
                build.package
            )));
        }
    }
    build.files = settings.files.iter().map(|file| (file.from.clone(), file.to.clone())).collect();
    let options = worker::Options { emulators: None, ..settings.worker()? };
    let (serials, listed) =
        (super::run::devices(&options).await?, options.adb.devices().await.map_err(infrastructure)?);
    let is_online =
        |serial: &&String| listed.iter().any(|device| device.serial == **serial && device.state == "device");
    let serial = serials.iter().find(is_online).unwrap_or(&serials[0]);
    note(format_args!("Playing on {serial}: {}", finding.title));
    let job = Job {
        campaign: String::new(),
        build,
        guide,
        work: Work::Play(finding.scripts()),
        screenshots: false,
        patient: true,
        time_left: REPLAY_TIME,
    };
    let mut device = Device::prepare(options.adb.link(serial), options.u2_jar, options.timing).await?;
    let mut played = device.run(&job).await;
    for _ in 1..REPLAY_TRIES {
        if let Some(Fault::Disturbed(_)) = played.fault {
            played = device.run(&job).await;
        }
    }
    let (word, sentence, outcome) = match (played.fault, finding.verdict(&played.traces)) {
        (Some(Fault::Refused(reason)), _) => return Err(bad_input(reason)),
        (Some(fault), _) => return Err(fault.into()),
        (_, engine::Verdict::Shows) => ("shows", "still shows", Ok(Verdict::Findings)),
        (_, engine::Verdict::Gone) => ("gone", "no longer shows", Ok(Verdict::Clean)),
        (_, engine::Verdict::Unplayable) => {
            let step = played.traces.first().map_or(0, |trace| trace.steps.len()) + 1;
            let why = format!(
                "its steps no longer play, by step {step} at the latest, which is no proof of a fix; \
                 give the set-up and rule flows that its campaign had, or run a campaign"
            );
            ("unplayable", "cannot be played", Err(infrastructure(why)))
        }
    };
    match flags.client.json {
        true => print_json(json!({ "id": finding.id, "verdict": word })),
        false => print(format_args!("{} {sentence}", finding.id)),
    }
    outcome
}
