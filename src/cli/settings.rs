//! `meshplan settings`: the list from which another program, such as the QGIS plugin, builds its dialogs.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, value_parser};
use serde_json::{Value, json};

use super::terminal::print;
use crate::base::error::Result;
use crate::project::{Kind, ProfileText, Settings, Spec, specs};
use crate::radio::NAMED_REGIONS;

pub fn command() -> Command {
    Command::new("settings").about("Prints every setting as JSON: name, label, help, type and choices").arg(
        Arg::new("project")
            .value_name("PROJECT.toml")
            .value_parser(value_parser!(PathBuf))
            .help("Also print the values that this project file gives"),
    )
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let settings = arguments.get_one::<PathBuf>("project").map_or_else(|| Ok(Settings::new()), Settings::from_file)?;
    let described = specs().iter().map(|spec| described(spec, &settings).to_string());
    print(&format!("[\n{}\n]\n", Vec::from_iter(described).join(",\n")));
    Ok(ExitCode::SUCCESS)
}

/// The layer that it is an option of, or that it names a field of.
fn layer_of(spec: &Spec) -> Option<&str> {
    match spec.name.split('-').next()? {
        _ if !spec.is_reading_option() && !spec.name.ends_with("-field") => None,
        "priority" | "households" => Some("demand"),
        "gateway" => Some("gateways"),
        layer => Some(layer),
    }
}

fn described(spec: &Spec, settings: &Settings) -> Value {
    let kind = match (spec.kind, spec.name.as_str()) {
        (Kind::Sources, "area" | "districts") => "polygons",
        (Kind::Sources, _) => "layer",
        (Kind::Paths, "dsm" | "dem") => "raster",
        (_, "from" | "out") => "folder",
        (Kind::Path | Kind::Paths, _) => "file",
        (Kind::Profile, _) => "choice_or_file",
        (_, "region") => "choice_or_text",
        (_, name) if name.ends_with("-field") => "field",
        (_, name) if name.ends_with("-crs") => "crs",
        (Kind::Text | Kind::Texts, _) => "text",
        (Kind::Flag, _) => "flag",
        (Kind::Choice(_) | Kind::Choices(_), _) => "choice",
        (Kind::Number { .. }, _) => "number",
        (Kind::Whole { .. }, _) => "whole",
    };
    let (choices, range) = match spec.kind {
        Kind::Choice(choices) | Kind::Choices(choices) => (choices.to_vec(), Value::Null),
        Kind::Profile => (ProfileText::built_in_names(), Value::Null),
        Kind::Number { least, most } => (Vec::new(), json!([least, most])),
        Kind::Whole { least, most } => (Vec::new(), json!([least, most])),
        _ => (if spec.name == "region" { NAMED_REGIONS.to_vec() } else { Vec::new() }, Value::Null),
    };
    json!({
        "name": spec.name, "label": spec.label, "help": spec.help, "group": spec.group, "type": kind,
        "repeats": spec.kind.repeats(), "choices": choices, "range": range, "default": spec.default,
        "layer": layer_of(spec), "values": settings.all(&spec.name),
    })
}
