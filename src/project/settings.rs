//! The settings of one run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Kind, ProfileText, Source, Spec, real_path, specs};
use crate::base::error::{Error, Result};
use crate::base::wording::{listed, near_matches};
use crate::radio::Profile;

/// The settings of one run, named as the flags of `meshplan plan` are, without the leading dashes.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Settings {
    /// Validated when set. Paths are absolute.
    pub(super) values: BTreeMap<&'static str, Vec<String>>,
    pub(super) project_file: Option<PathBuf>,
    pub(super) scenarios: Vec<(String, toml::Table)>,
}

impl Settings {
    /// Every setting at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets one setting, such as `set("demand-mbps", "0.1")`. Paths are relative to the working directory.
    ///
    /// # Errors
    /// If the name is unknown or the value does not suit it.
    pub fn set(&mut self, name: &str, value: impl ToString) -> Result<&mut Self> {
        self.set_all(name, &[value.to_string()])
    }

    /// Sets a setting that takes several values, such as the files that make one layer.
    ///
    /// # Errors
    /// If the name is unknown or a value does not suit it.
    pub fn set_all(&mut self, name: &str, values: &[impl AsRef<str>]) -> Result<&mut Self> {
        self.set_relative_to(Path::new(""), name, values)?;
        Ok(self)
    }

    pub(super) fn set_relative_to(&mut self, folder: &Path, name: &str, values: &[impl AsRef<str>]) -> Result<()> {
        let spec = spec_named(name)?;
        if values.len() != 1 && !spec.kind.repeats() {
            return Err(Error::new(format!("the setting \"{name}\" has {} values", values.len()), "give it one."));
        }
        let values = values.iter().map(|value| validated(spec.kind, value.as_ref(), folder));
        let values = values.collect::<Result<_>>().map_err(|error| error.within(format!("setting \"{name}\"")))?;
        self.values.insert(&spec.name, values);
        Ok(())
    }

    pub(crate) fn is_given(&self, name: &str) -> bool {
        !self.all(name).is_empty()
    }

    pub(crate) fn all(&self, name: &str) -> &[String] {
        self.values.get(name).map_or(&[], Vec::as_slice)
    }

    /// The value given, or else the default.
    pub(crate) fn text(&self, name: &str) -> Option<&str> {
        let default = || specs().iter().find(|spec| spec.name == name)?.default;
        self.all(name).first().map(String::as_str).or_else(default)
    }

    pub(crate) fn number(&self, name: &str) -> Option<f64> {
        self.text(name)?.parse().ok()
    }

    pub(crate) fn whole(&self, name: &str) -> Option<u64> {
        self.text(name)?.parse().ok()
    }

    pub(crate) fn path(&self, name: &str) -> Option<&Path> {
        self.text(name).map(Path::new)
    }

    pub(crate) fn out(&self) -> Result<&Path> {
        self.path("out").ok_or_else(|| Error::new("no output folder is named", "add --out FOLDER."))
    }

    pub(crate) fn profile(&self) -> Result<ProfileText> {
        ProfileText::find(self.path("profile").unwrap_or(Path::new("")))
    }

    /// Whether costs are money, and not just a count of routers.
    pub(crate) fn has_costs(&self) -> bool {
        self.values.iter().any(|(name, values)| {
            name.contains("-cost") && !values.is_empty() || values.iter().any(|value| value.contains("|cost"))
        })
    }

    /// These settings, with those that `other` gives in their place.
    pub(crate) fn overridden_by(&self, other: &Settings) -> Settings {
        let mut merged = other.clone();
        merged.values = self.values.clone().into_iter().chain(merged.values).collect();
        merged
    }

    /// The values, with any paths among them spelt one way.
    fn resolved(&self, name: &str) -> Vec<PathBuf> {
        let values = self.text(name).into_iter().chain(self.all(name).iter().skip(1).map(String::as_str));
        values.map(|value| real_path(value.as_ref())).collect()
    }

    pub(crate) fn means_the_same(&self, other: &Settings, name: &str) -> bool {
        match (name, self.number(name)) {
            ("profile", _) => {
                self.profile().ok().map(|profile| profile.toml) == other.profile().ok().map(|profile| profile.toml)
            }
            (_, Some(number)) => Some(number) == other.number(name),
            _ => self.resolved(name) == other.resolved(name),
        }
    }

    pub(crate) fn radio_profile(&self) -> Result<Profile> {
        self.profile()?.parse(self)
    }

    /// Takes `other`'s paths for each setting whose own files are missing and whose files there are not.
    pub(crate) fn fall_back_on(&mut self, other: &Settings) {
        for spec in specs() {
            let all_exist = |values: &[String]| {
                values.iter().filter_map(|value| split_path(spec.kind, value)).all(|(path, _)| Path::new(path).exists())
            };
            if !all_exist(self.all(&spec.name)) && all_exist(other.all(&spec.name)) {
                self.values.insert(&spec.name, other.all(&spec.name).to_vec());
            }
        }
    }

    /// Every file and folder that the run reads.
    pub(crate) fn input_paths(&self) -> Vec<PathBuf> {
        let mut paths = Vec::from_iter(self.project_file.clone());
        for spec in specs().iter().filter(|spec| spec.name != "out") {
            let files = self.all(&spec.name).iter().filter_map(|value| split_path(spec.kind, value));
            paths.extend(files.map(|(path, _)| PathBuf::from(path)));
        }
        paths
    }
}

pub(super) fn spec_named(name: &str) -> Result<&'static Spec> {
    let dashed = name.trim().to_lowercase().replace('_', "-");
    specs().iter().find(|spec| spec.name == dashed).ok_or_else(|| {
        let names: Vec<_> = specs().iter().map(|spec| &spec.name).collect();
        Error::new(format!("there is no setting \"{name}\""), near_matches(&dashed, &names))
    })
}

/// The path in a value, and what follows it.
pub(super) fn split_path(kind: Kind, value: &str) -> Option<(&str, &str)> {
    match kind {
        Kind::Sources => Some(Source::split(value)),
        Kind::Path => Some((value, "")),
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
        Source::own_options(options)?;
        // A project file written on Windows should work elsewhere too.
        let path = if folder.join(path).exists() { path.into() } else { path.replace('\\', "/") };
        let path = std::path::absolute(folder.join(path)).map_err(|_| wrong("name a file.".into()))?;
        // The folder may be gone, as when a moved plan's paths are taken from where it was.
        let path = if path.exists() { path } else { real_path(&path) };
        return Ok(format!("{}{options}", path.display()));
    }
    match kind {
        Kind::Choice(choices) if !choices.contains(&value.to_lowercase().as_str()) => {
            Err(wrong(format!("choose from: {}.", listed(choices))))
        }
        Kind::Flag => match value.to_lowercase().as_str() {
            "true" | "yes" => Ok("true".into()),
            "false" | "no" => Ok("false".into()),
            _ => Err(wrong("give true or false.".into())),
        },
        Kind::Choice(_) => Ok(value.to_lowercase()),
        Kind::Number { least, most } if !value.parse().is_ok_and(|number: f64| (least..=most).contains(&number)) => {
            Err(wrong(format!("give a number from {least} to {most}, with a point for decimals and nothing else.")))
        }
        Kind::Whole { least, most } if !value.parse().is_ok_and(|number: u64| (least..=most).contains(&number)) => {
            Err(wrong(format!("give a whole number from {least} to {most}.")))
        }
        _ => Ok(value.into()),
    }
}
