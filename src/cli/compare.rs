//! `meshplan compare`

use std::process::ExitCode;

use clap::{ArgMatches, Command};

use super::terminal::{Terminal, print, say};
use super::{UNUSABLE_INPUT, flags};
use crate::base::error::Result;
use crate::project::{Config, specs};

pub fn command() -> Command {
    Command::new("compare")
        .about("Plans each scenario of a project file, and compares them in a table and a plot")
        .after_help("Takes every flag of `plan`. A scenario's own settings win over them.")
        .args_override_self(true)
        .arg(flags::project().required(true))
        .args(Terminal::flags())
        .args(specs().iter().map(|spec| flags::flag(spec).hide(spec.name != "out")))
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let settings = flags::settings(arguments)?;
    let comparison = crate::run::compare(&settings, &Terminal::new(arguments))?;
    print(&format!(
        "{comparison}Next: open compare.svg and compare.csv in {}.\n",
        Config::of(&settings)?.out()?.display()
    ));
    let failures: Vec<_> =
        comparison.scenarios.iter().filter_map(|s| Some((&s.name, s.outcome.as_ref().err()?))).collect();
    failures.iter().for_each(|(name, error)| say(&format!("error: scenario \"{name}\": {error}")));
    Ok(if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(UNUSABLE_INPUT) })
}
