//! The command line: a file for each subcommand.

mod check;
mod compare;
mod flags;
mod init;
mod inspect;
mod manual;
mod plan;
mod settings;
mod terminal;

use std::process::ExitCode;

use clap::Command;

const UNUSABLE_INPUT: u8 = 2;

fn command() -> Command {
    Command::new("meshplan")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Plans a municipal Wi-Fi mesh from a city's GIS layers, and writes it as styled layers for QGIS")
        .after_help("Exit status: 0, done; 1, `check` found violations; 2, wrong usage or unusable input.")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            plan::command(),
            check::command(),
            inspect::command(),
            init::command(),
            compare::command(),
            settings::command(),
            manual::command(),
        ])
}

/// Runs the command that the process's arguments name. It must be the first thing that the process does.
pub fn main() -> ExitCode {
    // SAFETY: no other thread has been started yet.
    unsafe { crate::gis::bundle::use_own_data() };
    let outcome = match command().get_matches().subcommand() {
        Some(("plan", arguments)) => plan::run(arguments),
        Some(("check", arguments)) => check::run(arguments),
        Some(("inspect", arguments)) => inspect::run(arguments),
        Some(("init", arguments)) => init::run(arguments),
        Some(("compare", arguments)) => compare::run(arguments),
        Some(("settings", arguments)) => settings::run(arguments),
        Some(("manual", arguments)) => manual::run(arguments),
        _ => Ok(ExitCode::from(UNUSABLE_INPUT)),
    };
    outcome.unwrap_or_else(|error| {
        terminal::say(&format!("error: {error}"));
        ExitCode::from(UNUSABLE_INPUT)
    })
}
