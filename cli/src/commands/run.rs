//! `run`

use crate::args::Run;
use crate::devices::Devices;
use crate::exit::Outcome;
use crate::settings::Settings;
use crate::{client, local, output};

pub(crate) async fn run(Run { app, fresh, sandbox, .. }: &Run, settings: Settings) -> Outcome {
    client::check_inputs(app, &settings)?;
    let devices = Devices::choose(&settings, sandbox.no_sandbox, &app.apks).await?;
    output::prepare_folder(&settings.out())?;
    output::note(format_args!("Running on {}.", devices.describe()));
    local::campaign(app, &settings, &settings.state_dir(), settings.worker(devices.sources())?, !fresh).await
}
