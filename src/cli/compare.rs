//! `meshplan compare`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::terminal::{Terminal, print, say};
use super::{UNUSABLE_INPUT, flags};
use crate::base::error::Result;
use crate::project::{Config, specs};

pub fn command() -> Command {
    let repeated = |name: &'static str| Arg::new(name).long(name).action(ArgAction::Append);
    Command::new("compare")
        .about("Plans each scenario of a project file or a sweep, and compares them in a table and a plot")
        .after_help("Takes every flag of `plan`. A scenario's own settings win over them.")
        .args_override_self(true)
        .arg(flags::project().required_unless_present_any(["sweep", "with"]))
        .arg(
            Arg::new("sweep")
                .long("sweep")
                .value_name("SETTING")
                .requires("value")
                .help("Try this setting at each --value"),
        )
        .arg(
            repeated("value")
                .value_name("TEXT")
                .requires("sweep")
                .allow_hyphen_values(true)
                .help("One value of the sweep"),
        )
        .arg(
            repeated("with")
                .value_name("DIR")
                .value_parser(value_parser!(PathBuf))
                .help("A finished plan to set beside them"),
        )
        .args(Terminal::flags())
        .args(specs().iter().map(|spec| flags::flag(spec).hide(spec.name != "out")))
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let mut settings = flags::settings(arguments)?;
    if let Some(name) = arguments.get_one::<String>("sweep") {
        settings.sweep(name, arguments.get_many::<String>("value").into_iter().flatten())?;
    }
    let finished = Vec::from_iter(arguments.get_many::<PathBuf>("with").into_iter().flatten().cloned());
    let comparison = crate::run::compare(&settings, &finished, &Terminal::new(arguments))?;
    print(&format!("{comparison}Next: open compare.html in {}.\n", Config::of(&settings)?.out()?.display()));
    let failures: Vec<_> =
        comparison.scenarios.iter().filter_map(|s| Some((&s.name, s.outcome.as_ref().err()?))).collect();
    failures.iter().for_each(|(name, error)| say(&format!("error: scenario \"{name}\": {error}")));
    Ok(if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(UNUSABLE_INPUT) })
}
