//! `meshplan inspect`

use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::flags;
use super::terminal::print;
use crate::base::error::{Error, Result};
use crate::project::{READING, Source, Spec};

pub fn command() -> Command {
    let option = |&(name, kind, help): &(&str, _, &str)| {
        // The flags of `plan` work too, so that a remedy can be tried here as it is written.
        let aliases = ["sites", "gateways", "demand"].map(|layer| format!("{layer}-{name}"));
        flags::flag(&Spec { name: name.into(), kind, default: None, group: "Reading the file", help: help.into() })
            .aliases(aliases)
    };
    Command::new("inspect")
        .about("Shows what meshplan sees in a file: layers, CRS, extent, usable features and fields")
        .arg(Arg::new("file").value_name("FILE").required(true).help("Any file that `plan` reads as a layer"))
        .arg(Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print JSON"))
        .args(READING.iter().map(option))
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let mut source = Source::parse("", arguments.get_one::<String>("file").map_or("", String::as_str))?;
    for &(name, ..) in READING {
        if let Some(value) = arguments.get_one::<String>(name) {
            source.set_default(name, value)?;
        }
    }
    let inspection = crate::input::inspect(&source)?;
    if arguments.get_flag("json") {
        print(&(serde_json::to_string_pretty(&inspection).map_err(Error::internal)? + "\n"));
    } else {
        print(&inspection.to_string());
    }
    inspection.problem.map_or(Ok(ExitCode::SUCCESS), Err)
}
