//! The settings as flags.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};

use super::terminal::Terminal;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::project::{Kind, Settings, Spec, specs};

const PROJECT: &str = "project";

pub fn project() -> Arg {
    Arg::new(PROJECT)
        .value_name("PROJECT.toml")
        .value_parser(value_parser!(PathBuf))
        .help("A project file; a flag wins over it")
}

pub fn flag(spec: &Spec) -> Arg {
    let mut help = spec.help.to_owned();
    if let Kind::Choice(choices) | Kind::Choices(choices) = spec.kind {
        help += &format!(" [{}]", choices.join(", "));
    }
    if let Some(default) = spec.default {
        help += &format!(" [default: {default}]");
    }
    let flag = Arg::new(&spec.name)
        .long(&spec.name)
        .value_name(spec.kind.placeholder())
        .allow_negative_numbers(true)
        .action(if spec.kind.repeats() || spec.kind == Kind::Text { ArgAction::Append } else { ArgAction::Set })
        .help(help)
        .help_heading(spec.group)
        // The lesser layers' options are the same as the main ones', and would drown the help.
        .hide(
            spec.is_reading_option()
                && !["sites-", "gateways-", "demand-", "buildings-"].iter().any(|layer| spec.name.starts_with(layer)),
        )
        .hide_short_help(spec.is_reading_option());
    if spec.kind == Kind::Flag { flag.num_args(0..=1).require_equals(true).default_missing_value("true") } else { flag }
}

pub fn settings(arguments: &ArgMatches) -> Result<Settings> {
    let is_data = |path: &&PathBuf| {
        path.is_dir() || path.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("toml") && ending != "txt")
    };
    if let Some(path) = arguments.get_one::<PathBuf>(PROJECT).filter(is_data) {
        return Err(Error::in_file(
            path,
            "it is not a project file (.toml)",
            "put a flag before each layer file: --sites A --sites B.",
        ));
    }
    let settings = arguments.get_one::<PathBuf>(PROJECT).map_or_else(|| Ok(Settings::new()), Settings::from_file)?;
    with_flags(settings, arguments, &Terminal::for_messages())
}

pub fn with_flags(mut settings: Settings, arguments: &ArgMatches, observer: &dyn Observer) -> Result<Settings> {
    for spec in specs() {
        let Some(mut values) = arguments.get_many::<String>(&spec.name).map(Vec::from_iter) else { continue };
        if spec.kind == Kind::Text {
            let last = values.split_off(values.len() - 1);
            // A planner with two files may well expect each filter or CRS to go to the file before it.
            if spec.is_reading_option() && values.iter().any(|value| *value != last[0]) {
                observer.warning(&format!(
                    "--{} is given more than once, and only \"{}\" is used. To give an option to one file, write it after \
                     the name: \"FILE|where=...\".",
                    spec.name, last[0]
                ));
            }
            values = last;
        }
        settings.set_all(&spec.name, &values)?;
    }
    Ok(settings)
}
