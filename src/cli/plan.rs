//! `meshplan plan`

use std::process::ExitCode;

use clap::{ArgMatches, Command};

use super::flags;
use super::terminal::{Terminal, print};
use crate::error::Result;
use crate::project::specs;

pub fn command() -> Command {
    let command = Command::new("plan").about("Makes a plan and writes it to a folder").args_override_self(true);
    command.arg(flags::project()).args(specs().iter().map(flags::flag))
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let settings = flags::settings(arguments)?;
    let summary = crate::run::plan(&settings, &Terminal::new())?;
    print(&format!("{summary}Next: drag the .geojson files in {} into QGIS.\n", settings.out()?.display()));
    Ok(ExitCode::SUCCESS)
}
