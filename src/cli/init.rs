//! `meshplan init`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::terminal::print;
use crate::base::error::{Error, Result};
use crate::project::{DEVICES_FILE, GENERIC_DEVICES, ProfileText, project_template};

pub fn command() -> Command {
    Command::new("init")
        .about("Writes a commented project file to fill in, and a catalogue of devices to edit")
        .arg(
            Arg::new("file")
                .value_name("PROJECT.toml")
                .value_parser(value_parser!(PathBuf))
                .default_value("meshplan.toml")
                .help("Where to write it"),
        )
        .arg(
            Arg::new("profile")
                .long("profile")
                .value_name("NAME")
                .help("Also write a copy of this radio profile to edit, and use it"),
        )
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode> {
    let path = arguments.get_one::<PathBuf>("file").cloned().unwrap_or_default();
    let profile = arguments.get_one::<String>("profile").map(|name| ProfileText::find(Path::new(name))).transpose()?;
    let mut files = vec![(path.clone(), project_template(profile.is_some().then_some("radios.toml")))];
    files.extend(profile.map(|profile| (path.with_file_name("radios.toml"), profile.toml)));
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.exists()) {
        return Err(Error::in_file(
            taken,
            "this file exists already",
            "move it away, or give another name: meshplan init OTHER.toml.",
        ));
    }
    // Several projects may share one catalogue.
    let catalogue = path.with_file_name(DEVICES_FILE);
    files.extend(
        (catalogue != path && catalogue.symlink_metadata().is_err()).then(|| (catalogue, GENERIC_DEVICES.into())),
    );
    for (path, text) in files {
        let written = std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(|cause| {
            Error::in_file(&path, format!("cannot be written: {cause}"), "choose a folder that you can write to.")
        })?;
        print(&format!("Wrote {}.\n", path.display()));
    }
    print(&format!("Next: name your layers in it, then run: meshplan plan {}\n", path.display()));
    Ok(ExitCode::SUCCESS)
}
