//! `run`

use crate::args::App;
use crate::exit::{Outcome, infrastructure};
use crate::settings::Settings;
use crate::{client, local, output};

pub(crate) async fn run(app: &App, settings: Settings) -> Outcome {
    client::check_inputs(app, &settings)?;
    let options = settings.worker()?;
    if worker::survey(&options).await?.is_empty() {
        let cure = "start an emulator, plug in a phone, or give --device HOST:PORT or --avd NAME";
        return Err(infrastructure(format!("adb at {} has no device; {cure}", options.adb)));
    }
    output::prepare_folder(&settings.out())?;
    local::campaign(app, &settings, &settings.state_dir.clone().unwrap_or(".sidetrip".into()), options).await
}
