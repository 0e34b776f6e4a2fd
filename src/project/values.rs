//! Checking a setting's value as it is given, and the options written after a file's name.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Kind, ProfileText, ReadingSettings, real_path};
use crate::base::error::{Error, Result};
use crate::base::wording::{listed, near_matches};

/// What is written after a file's name, by option.
pub(super) type OwnOptions = BTreeMap<String, String>;

/// The path in a value, and what follows it.
pub(super) fn split_path(kind: Kind, value: &str) -> Option<(&str, &str)> {
    match kind {
        Kind::Sources => Some(split_options(value)),
        Kind::Path | Kind::Paths => Some((value, "")),
        Kind::Profile if !ProfileText::is_built_in(value) => Some((value, "")),
        _ => None,
    }
}

pub(super) fn validated(kind: Kind, value: &str, folder: &Path) -> Result<String> {
    let value = value.trim();
    let wrong = |remedy: String| Error::new(format!("\"{value}\" is not a possible value"), remedy);
    if value.is_empty() {
        return Err(Error::new("the value is empty", "give a value, or leave the setting out."));
    }
    if kind == Kind::Profile && ProfileText::is_built_in(&value.to_lowercase()) {
        return Ok(value.to_lowercase());
    }
    if let Some((path, options)) = split_path(kind, value) {
        own_options(options)?;
        // A project file written on Windows should work elsewhere too.
        let path = if folder.join(path).exists() { path.into() } else { path.replace('\\', "/") };
        let path = std::path::absolute(folder.join(path)).map_err(|_| wrong("name a file.".into()))?;
        // The folder may be gone, as when a moved plan's paths are taken from where it was.
        let path = if path.exists() { path } else { real_path(&path) };
        return Ok(format!("{}{options}", path.display()));
    }
    match kind {
        Kind::Choice(choices) | Kind::Choices(choices) if !choices.contains(&value.to_lowercase().as_str()) => {
            Err(wrong(format!("choose from: {}.", listed(choices))))
        }
        Kind::Flag => match value.to_lowercase().as_str() {
            "true" | "yes" => Ok("true".into()),
            "false" | "no" => Ok("false".into()),
            _ => Err(wrong("give true or false.".into())),
        },
        Kind::Choice(_) | Kind::Choices(_) => Ok(value.to_lowercase()),
        Kind::Number { least, most } if !value.parse().is_ok_and(|number: f64| (least..=most).contains(&number)) => {
            Err(wrong(format!("give a number from {least} to {most}, with a point for decimals and nothing else.")))
        }
        Kind::Whole { least, most } if !value.parse().is_ok_and(|number: u64| (least..=most).contains(&number)) => {
            Err(wrong(format!("give a whole number from {least} to {most}.")))
        }
        _ => Ok(value.into()),
    }
}

/// The path, and the options that follow it.
pub(super) fn split_options(value: &str) -> (&str, &str) {
    let first_option = value.find('|').filter(|_| !Path::new(value).exists());
    value.split_at(first_option.unwrap_or(value.len()))
}

pub(super) fn own_options(text: &str) -> Result<OwnOptions> {
    let options = text.split('|').skip(1).map(|part| part.split_once('=').unwrap_or((part, "true")));
    options.map(|(key, value)| checked_option(key, value)).collect()
}

fn checked_option(key: &str, value: &str) -> Result<(String, String)> {
    // QGIS writes `layername` in its data sources.
    let (key, options) = (key.trim().replace('_', "-").replace("layername", "layer"), ReadingSettings::specs());
    let Some(option) = options.iter().find(|option| option.name == key) else {
        let names: Vec<_> = options.iter().map(|option| &option.name).collect();
        return Err(Error::new(format!("a file has no option \"{key}\""), near_matches(&key, &names)));
    };
    Ok((key, validated(option.kind, value, Path::new(""))?))
}
