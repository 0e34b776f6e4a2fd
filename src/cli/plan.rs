//! `meshplan plan`

use std::process::ExitCode;

use clap::{ArgMatches, Command};

use super::flags;
use super::terminal::{Terminal, print};
use crate::base::error::Result;
use crate::project::{Config, real_path, specs};

pub fn command() -> Command {
    let command = Command::new("plan").about("Makes a plan and writes it to a folder").args_override_self(true);
    command.arg(flags::project()).args(Terminal::flags()).args(specs().iter().map(flags::flag))
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let settings = flags::settings(arguments)?;
    let summary = crate::run::plan(&settings, &Terminal::new(arguments))?;
    print(&format!(
        "{summary}Next: open {} in QGIS, or report.html beside it.\n",
        real_path(&Config::of(&settings)?.out()?).join("plan.qgz").display()
    ));
    Ok(ExitCode::SUCCESS)
}
