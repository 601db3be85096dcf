//! `simulator`

use super::servers::Interrupts;
use crate::args::Simulator;
use crate::exit::{Outcome, Verdict, bad_input, infrastructure};
use crate::output::{self, note, print};
use simulator::{App, Fleet, Profile};

pub(crate) async fn serve(flags: Simulator) -> Outcome {
    if !flags.emulator.is_empty() {
        return simulator::emulator(flags.emulator).await.map(|()| Verdict::Clean).map_err(bad_input);
    }
    let names = if flags.app.is_empty() && flags.replay.is_none() { vec!["diary".into()] } else { flags.app };
    let apps = names.iter().map(|name| App::named(name)).chain(flags.replay.as_deref().map(App::replay));
    let installed: Vec<App> = apps.collect::<Result<_, _>>().map_err(bad_input)?;
    if let Some(path) = flags.write_apk {
        return output::write(&path, installed[0].apk()).map(|()| Verdict::Clean);
    }
    if !(0.0..=100.0).contains(&flags.pace) {
        return Err(bad_input(format!("--pace is {}; give a value from 0 to 100", flags.pace)));
    }
    let faults = flags.fault.iter().map(|name| name.parse()).collect::<Result<_, _>>().map_err(bad_input)?;
    let packages = Vec::from_iter(installed.iter().map(App::package)).join(", ");
    let profile = Profile { api: flags.api, pace: flags.pace, faults, installed, ..Profile::default() };
    let profiles = (0..flags.devices.into()).map(|seed| Profile { seed, ..profile.clone() }).collect();

    let mut interrupts = Interrupts::catch()?;
    let mut fleet = Fleet::start(profiles, flags.port).await.map_err(infrastructure)?;
    let way_in = match flags.adb_port {
        Some(port) => format!("set ANDROID_ADB_SERVER_PORT={}", fleet.attach(port).await.map_err(infrastructure)?),
        None => "give each address to --device, or to `adb connect`".into(),
    };
    fleet.addresses().iter().for_each(print);
    note(format_args!("Serving simulated devices with {packages}. To use them, {way_in}"));
    interrupts.next().await;
    Ok(Verdict::Clean)
}
