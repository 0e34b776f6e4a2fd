//! `meshplan inspect`

use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::flags;
use super::terminal::print;
use crate::base::error::{Error, Result};
use crate::project::{ReadingSettings, Source, Spec};

pub fn command() -> Command {
    let option = |spec: Spec| {
        // The flags of `plan` work too, so that a remedy can be tried here as it is written.
        let aliases = ["sites", "gateways", "demand"].map(|layer| format!("{layer}-{}", spec.name));
        flags::flag(&Spec { group: "Reading the file", ..spec }).aliases(aliases)
    };
    Command::new("inspect")
        .about("Shows what meshplan sees in a file: layers, CRS, extent, usable features and fields")
        .arg(Arg::new("file").value_name("FILE").required(true).help("Any file that `plan` reads as a layer"))
        .arg(Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print JSON"))
        .args(ReadingSettings::specs().into_iter().map(option))
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let specs = ReadingSettings::specs();
    let given = specs.iter().filter_map(|spec| Some((&*spec.name, &**arguments.get_one::<String>(&spec.name)?)));
    let source =
        Source::inspected(arguments.get_one::<String>("file").map_or("", String::as_str), &Vec::from_iter(given))?;
    let inspection = crate::input::inspect(&source)?;
    if arguments.get_flag("json") {
        print(&(serde_json::to_string_pretty(&inspection).map_err(Error::internal)? + "\n"));
    } else {
        print(&inspection.to_string());
    }
    inspection.problem.map_or(Ok(ExitCode::SUCCESS), Err)
}
