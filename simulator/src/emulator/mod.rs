//! A stand-in for the SDK's `emulator` program.

mod console;

use std::{env, time::Duration};

use crate::{Device, Error, Profile, adb_server, fleet::listen};
use console::Console;

const BOOT: Duration = Duration::from_secs(3);

struct Options {
    avd: String,
    /// The console's and adb's.
    ports: (u32, u32),
    read_only: bool,
}

/// Runs one device until its console is told to `kill`. The arguments are those after the program's name.
pub async fn emulator(args: Vec<String>) -> Result<(), Error> {
    if args.iter().any(|argument| argument == "-list-avds") {
        avds().for_each(|(name, _)| println!("{name}"));
        return Ok(());
    }
    let Options { avd, ports, read_only } = Options::parse(&args)?;
    let unknown = || Error::Emulator(format!("Unknown AVD name [{avd}], use -list-avds to see valid list."));
    let (_, api) = avds().find(|(name, _)| *name == avd).ok_or_else(unknown)?;
    let (console_listener, _) = listen(ports.0).await?;
    let (adb_listener, adb_port) = listen(ports.1).await?;
    let device = Device::new(Profile { api, seed: adb_port.into(), ..Profile::default() });
    device.system().reboot(BOOT);
    let home = env::home_dir()
        .ok_or_else(|| Error::Emulator("there is no home folder for the console's token; set HOME".into()))?;
    let console = Console::new(device.clone(), avd, read_only, &home.join(".emulator_console_auth_token"))?;
    tokio::select! {
        _ = async { tokio::join!(device.clone().serve(adb_listener), announce(&device, adb_port)) } => {}
        () = console.serve(console_listener) => {}
    }
    Ok(())
}

fn avds() -> impl Iterator<Item = (String, u32)> {
    (23..=36).map(|api| (format!("api{api}"), api))
}

/// Repeats after each outage, since a server that does not scan for emulators never redials one.
async fn announce(device: &Device, adb_port: u16) {
    let Some(server) = env::var("ANDROID_ADB_SERVER_PORT").ok().and_then(|port| port.parse().ok()) else { return };
    loop {
        device.until(|system| system.is_online()).await;
        let link = device.system().history.link_drops;
        let _ = adb_server::ask(server, &format!("host:emulator:{adb_port}")).await;
        device.until(|system| system.history.link_drops != link).await;
    }
}

impl Options {
    fn parse(args: &[String]) -> Result<Self, Error> {
        let value = |option: &str| args.windows(2).find(|pair| pair[0] == option).map(|pair| pair[1].as_str());
        let avd = value("-avd").or_else(|| args.iter().find_map(|argument| argument.strip_prefix('@')));
        let avd = avd.ok_or_else(|| {
            Error::Emulator("No AVD specified. Use '@foo' or '-avd foo' to launch a virtual device named 'foo'".into())
        })?;
        let port = |text: &str| text.parse::<u16>().ok().map(u32::from);
        let ports = match (value("-ports"), value("-port")) {
            (Some(pair), None) => pair.split_once(',').and_then(|(console, adb)| port(console).zip(port(adb))),
            (None, Some(console)) => port(console).map(|console| (console, console + 1)),
            _ => None,
        };
        let ports = ports.ok_or_else(|| Error::Emulator("give either -ports CONSOLE,ADB or -port CONSOLE".into()))?;
        Ok(Self { avd: avd.into(), ports, read_only: args.iter().any(|argument| argument == "-read-only") })
    }
}
