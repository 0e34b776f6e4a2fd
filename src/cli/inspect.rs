//! `meshplan inspect`

use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::flags;
use super::terminal::{Terminal, print};
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::project::{Config, Kind, ReadingSettings, Settings, Spec, real_path, specs};

/// Their options are the file's, whichever of the three it is, so that any remedy can be tried as it is written.
const MAIN_LAYERS: [&str; 3] = ["sites", "gateways", "demand"];

fn layers() -> impl Iterator<Item = &'static str> {
    specs().iter().filter(|spec| spec.kind == Kind::Sources).map(|spec| spec.name.as_str())
}

fn is_setting(name: &str) -> bool {
    specs().iter().any(|spec| spec.name == name)
}

pub fn command() -> Command {
    let option = |spec: Spec| {
        let aliases =
            MAIN_LAYERS.map(|layer| format!("{layer}-{}", spec.name)).into_iter().filter(|name| !is_setting(name));
        flags::flag(&Spec { group: "Reading the file", ..spec }).aliases(aliases)
    };
    let layer = Arg::new("as").long("as").value_name("LAYER").value_parser(Vec::from_iter(layers()));
    Command::new("inspect")
        .about("Shows what meshplan sees in a file: layers, CRS, extent, usable features, fields and warnings")
        .after_help("Every flag of `plan` works too, such as --demand-field or --dem.")
        .args_override_self(true)
        .arg(Arg::new("file").value_name("FILE").required(true).help("Any file that `plan` reads as a layer"))
        .arg(Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print JSON"))
        .arg(layer.help("The layer to read it as, where its options and its features do not tell"))
        .args(ReadingSettings::specs().into_iter().map(option))
        .args(specs().iter().map(|spec| flags::flag(spec).hide(true)))
}

/// The layer that the flags name the file as, or else the first that they give an option of.
fn named_layer(arguments: &ArgMatches, file: &str) -> Option<&'static str> {
    let names_file = |layer: &&str| {
        arguments
            .get_many::<String>(layer)
            .into_iter()
            .flatten()
            .any(|path| real_path(path.as_ref()) == real_path(file.as_ref()))
    };
    let has_option = |layer: &&str| {
        let is_own = |spec: &&Spec| {
            spec.name.starts_with(&format!("{layer}-")) || spec.name.starts_with("gateway-") && *layer == "gateways"
        };
        !arguments.contains_id(layer) && specs().iter().filter(is_own).any(|spec| arguments.contains_id(&spec.name))
    };
    let named = layers().find(|layer| arguments.get_one::<String>("as").is_some_and(|named| named == layer));
    named.or_else(|| layers().find(names_file)).or_else(|| layers().find(has_option))
}

/// The settings of `plan`, with the file as the layer's only one.
fn settings_for(arguments: &ArgMatches, file: &str, layer: &str, observer: &dyn Observer) -> Result<Settings> {
    let mut settings = flags::with_flags(Settings::new(), arguments, observer)?;
    settings.set(layer, file)?;
    for option in ReadingSettings::specs() {
        let own = format!("{layer}-{}", option.name);
        let is_for_file = |other: &&str| {
            MAIN_LAYERS.contains(&layer) && !arguments.contains_id("as") && !arguments.contains_id(other)
        };
        let others = MAIN_LAYERS.into_iter().filter(is_for_file).map(|other| format!("{other}-{}", option.name));
        let mut spellings = [option.name.clone()]
            .into_iter()
            .chain([own.clone()].into_iter().chain(others).filter(|name| is_setting(name)));
        match spellings.find_map(|name| arguments.get_many::<String>(&name)?.next_back()) {
            Some(value) if is_setting(&own) => drop(settings.set(&own, value)?),
            Some(_) => {
                observer.warning(&format!("--{} is not used: a layer of {layer} has no such option.", option.name))
            }
            None => {}
        }
    }
    Ok(settings)
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let (file, terminal) = (arguments.get_one::<String>("file").map_or("", String::as_str), Terminal::for_messages());
    let config_for = |layer: &str| Config::of(&settings_for(arguments, file, layer, &terminal)?);
    let inspection = crate::input::inspect(named_layer(arguments, file), &config_for, &terminal)?;
    if arguments.get_flag("json") {
        print(&(serde_json::to_string_pretty(&inspection).map_err(Error::internal)? + "\n"));
    } else {
        print(&inspection.to_string());
    }
    inspection.problem.map_or(Ok(ExitCode::SUCCESS), Err)
}
