//! `meshplan check`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::terminal::{print, say};
use crate::base::error::Result;

pub fn command() -> Command {
    Command::new("check").about("Recomputes a plan, edits included, and lists every violation").arg(
        Arg::new("folder")
            .value_name("DIR")
            .required(true)
            .value_parser(value_parser!(PathBuf))
            .help("A plan's folder"),
    )
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let verdict = crate::run::check(arguments.get_one::<PathBuf>("folder").cloned().unwrap_or_default())?;
    verdict.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    print(&verdict.to_string());
    Ok(if verdict.passed() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
