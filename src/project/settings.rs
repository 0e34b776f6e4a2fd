//! The settings of one run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::values::{split_path, validated};
use super::{Kind, ProfileText, Spec, real_path, specs};
use crate::base::error::{Error, Result};
use crate::base::wording::near_matches;

/// The settings of one run, named as the flags of `meshplan plan` are, without the leading dashes.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Settings {
    /// Validated when set. Paths are absolute.
    pub(super) values: BTreeMap<String, Vec<String>>,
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
        self.values.insert(spec.name.clone(), values);
        Ok(())
    }

    pub(crate) fn all(&self, name: &str) -> &[String] {
        self.values.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn gives(&self, name: &str) -> bool {
        !self.all(name).is_empty()
    }

    pub(crate) fn unset(&mut self, name: &str) {
        self.values.remove(name);
    }

    pub(super) fn first_or_default(&self, spec: &Spec) -> Option<&str> {
        self.all(&spec.name).first().map(String::as_str).or(spec.default)
    }

    pub(super) fn names_a_cost(&self) -> bool {
        self.values.iter().any(|(name, values)| {
            name.contains("-cost") && !name.contains("yearly") && !values.is_empty()
                || values.iter().any(|value| value.contains("|cost"))
        })
    }

    /// These settings, with those that `other` gives in their place.
    pub(crate) fn overridden_by(&self, other: &Settings) -> Settings {
        let mut merged = other.clone();
        merged.values = self.values.clone().into_iter().chain(merged.values).collect();
        merged
    }

    /// Whether the two give the setting the same value, however it is spelt.
    pub(crate) fn means_the_same(&self, other: &Settings, spec: &Spec) -> bool {
        let meaning = |settings: &Settings| {
            let rest = settings.all(&spec.name).iter().skip(1).map(String::as_str);
            let meaning = |value: &str| match spec.kind {
                Kind::Profile => ProfileText::find(value.as_ref()).map_or(value.into(), |profile| profile.toml),
                Kind::Number { .. } => value.parse::<f64>().map_or(value.into(), |number| number.to_string()),
                _ => real_path(value.as_ref()).display().to_string(),
            };
            settings.first_or_default(spec).into_iter().chain(rest).map(meaning).collect::<Vec<_>>()
        };
        meaning(self) == meaning(other)
    }

    /// Takes `other`'s paths for each setting whose own files are missing and whose files there are not.
    pub(crate) fn fall_back_on(&mut self, other: &Settings) {
        for spec in specs() {
            let all_exist = |values: &[String]| {
                values.iter().filter_map(|value| split_path(spec.kind, value)).all(|(path, _)| Path::new(path).exists())
            };
            if !all_exist(self.all(&spec.name)) && all_exist(other.all(&spec.name)) {
                self.values.insert(spec.name.clone(), other.all(&spec.name).to_vec());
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

pub fn spec_named(name: &str) -> Result<&'static Spec> {
    let dashed = name.trim().to_lowercase().replace('_', "-");
    specs().iter().find(|spec| spec.name == dashed).ok_or_else(|| {
        let names: Vec<_> = specs().iter().map(|spec| &spec.name).collect();
        Error::new(format!("there is no setting \"{name}\""), near_matches(&dashed, &names))
    })
}
