//! `run`

use crate::args::Run;
use crate::exit::{Outcome, infrastructure};
use crate::settings::Settings;
use crate::{client, local, output};

pub(crate) async fn run(Run { app, fresh, .. }: &Run, settings: Settings) -> Outcome {
    client::check_inputs(app, &settings)?;
    let options = settings.worker()?;
    devices(&options).await?;
    output::prepare_folder(&settings.out())?;
    local::campaign(app, &settings, &settings.state_dir(), options, !fresh).await
}

/// At least one.
pub(super) async fn devices(options: &worker::Options) -> Outcome<Vec<String>> {
    let cure = "start an emulator, plug in a phone, or give --device HOST:PORT";
    let serials = Some(worker::survey(options).await?).filter(|serials| !serials.is_empty());
    serials.ok_or_else(|| infrastructure(format!("adb at {} has no device; {cure}", options.adb)))
}
