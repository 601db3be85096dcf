//! `init`, `completions` and `man`

use crate::args::Args;
use crate::exit::{Outcome, Verdict, bad_input};
use crate::output::{self, note};
use clap::CommandFactory;
use std::io::{ErrorKind, Write};
use std::path::Path;

pub(crate) fn init(file: Option<&Path>) -> Outcome {
    let file = file.unwrap_or(crate::settings::USUAL_FILE.as_ref());
    let written = std::fs::File::create_new(file).and_then(|mut new| new.write_all(include_bytes!("init.toml")));
    written.map_err(|cause| match cause.kind() {
        ErrorKind::AlreadyExists => {
            bad_input(format!("{} is there already; edit it, or name another with --config", file.display()))
        }
        _ => bad_input(format!("{} cannot be written ({cause}); name another with --config", file.display())),
    })?;
    note(format_args!("Wrote {}. Edit it, and then: sidetrip run app.apk", file.display()));
    Ok(Verdict::Clean)
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "sidetrip", &mut script);
    _ = std::io::stdout().write_all(&script);
    Ok(Verdict::Clean)
}

pub(crate) fn man(folder: Option<&Path>) -> Outcome {
    match folder {
        Some(folder) => output::prepare_folder(folder)
            .and_then(|()| clap_mangen::generate_to(Args::command(), folder).map_err(bad_input))?,
        None => _ = clap_mangen::Man::new(Args::command()).render(&mut std::io::stdout()),
    }
    Ok(Verdict::Clean)
}
