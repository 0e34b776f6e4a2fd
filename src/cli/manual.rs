//! `meshplan manual`: the man pages and shell completions, for packagers.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use crate::base::error::{Error, Result};

pub fn command() -> Command {
    Command::new("manual").about("Writes the man pages and shell completions into a folder").arg(
        Arg::new("folder")
            .value_name("DIR")
            .required(true)
            .value_parser(value_parser!(PathBuf))
            .help("Where to write them"),
    )
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let folder = arguments.get_one::<PathBuf>("folder").cloned().unwrap_or_default();
    let write = || {
        std::fs::create_dir_all(&folder)?;
        for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
            clap_complete::generate_to(shell, &mut super::command(), "meshplan", &folder)?;
        }
        clap_mangen::generate_to(super::command().disable_help_subcommand(true), &folder)
    };
    write().map_err(|cause| {
        Error::in_file(&folder, format!("cannot be written: {cause}"), "name a folder that you can write to.")
    })?;
    Ok(ExitCode::SUCCESS)
}
