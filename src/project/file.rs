//! Project files: reading them, and saving a run's settings as one.

use std::path::{Component, Path, PathBuf};

use toml::{Table, Value};

use super::toml_text::{read_toml, texts};
use super::values::split_path;
use super::{FORMAT_VERSION, Kind, Settings, specs};
use crate::base::error::{Error, Result};
use crate::base::windows_paths;

impl Settings {
    /// Reads a project file. Its paths are relative to the file itself.
    ///
    /// # Errors
    /// If the file cannot be read, or holds an unknown setting or an unsuitable value.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_file_in(path, path.parent().unwrap_or(Path::new("")))
    }

    /// Reads a project file as if it stood in `folder`.
    pub(crate) fn from_file_in(path: &Path, folder: &Path) -> Result<Self> {
        let mut settings = Self { project_file: Some(path.into()), ..Self::default() };
        let table = read_toml(path)?;
        settings.apply(folder, &table).map_err(|error| error.within(path.display()))?;
        Ok(settings)
    }

    pub(super) fn apply(&mut self, folder: &Path, table: &Table) -> Result<()> {
        for (key, value) in table {
            match key.as_str() {
                "format-version" | "format_version" => {
                    check_version(value.as_integer().and_then(|v| v.try_into().ok()))?
                }
                "scenario" | "scenarios" | "sweep" => self.scenarios.extend(super::scenarios::parse(key, value)?),
                "category-cost" | "category_cost" if let Some(costs) = value.as_table() => {
                    let entries =
                        costs.iter().map(|(name, cost)| Ok(format!("{name}={}", texts(name, cost)?.concat())));
                    self.set_relative_to(folder, key, &entries.collect::<Result<Vec<_>>>()?)?;
                }
                _ => self.set_relative_to(folder, key, &texts(key, value)?)?,
            }
        }
        Ok(())
    }

    /// A project file that makes the same plan again from `folder`. Defaults are written out,
    /// so that it keeps its meaning if they change.
    pub(crate) fn to_toml(&self, folder: &Path) -> String {
        let mut table = Table::from_iter([("format-version".into(), Value::Integer(FORMAT_VERSION as i64))]);
        for spec in specs().iter().filter(|spec| !["out", "threads"].contains(&spec.name.as_str())) {
            let typed = |text: &str| match (spec.kind, split_path(spec.kind, text)) {
                (_, Some((path, options))) => Value::String(relative_path(Path::new(path), folder) + options),
                (Kind::Number { .. }, _) => text.parse().map_or_else(|_| text.into(), Value::Float),
                (Kind::Whole { .. }, _) => text.parse().map_or_else(|_| text.into(), Value::Integer),
                (Kind::Flag, _) => Value::Boolean(text == "true"),
                _ => text.into(),
            };
            match (self.all(&spec.name), self.first_or_default(spec)) {
                (several @ [_, _, ..], _) => {
                    table.insert(spec.name.clone(), Value::Array(several.iter().map(|v| typed(v)).collect()))
                }
                (_, Some(only)) => table.insert(spec.name.clone(), typed(only)),
                _ => None,
            };
        }
        format!(
            "# The settings that made this plan. To make it again: meshplan plan settings.toml --out FOLDER\n{table}"
        )
    }
}

pub fn check_version(version: Option<u64>) -> Result<()> {
    match version {
        Some(1..=FORMAT_VERSION) => Ok(()),
        Some(newer @ 1..) => {
            Err(Error::new(format!("format version {newer} is newer than this meshplan"), "update meshplan."))
        }
        _ => Err(Error::new("the format version is missing or not a number", format!("set it to {FORMAT_VERSION}."))),
    }
}

/// The path with its links and `..` resolved, as far as it exists.
pub fn real_path(path: &Path) -> PathBuf {
    match (path.canonicalize(), path.parent(), path.file_name()) {
        (Ok(real), ..) => windows_paths::plain(real),
        (_, Some(parent), Some(name)) => real_path(parent).join(name),
        (_, Some(parent), None) => real_path(parent).parent().unwrap_or(parent).into(),
        _ => path.into(),
    }
}

/// Relative where the two have a folder in common, so that they can be moved together.
fn relative_path(path: &Path, folder: &Path) -> String {
    // The file keeps its own name even if it is a link: its ending and its companion files matter.
    let path = path.parent().zip(path.file_name()).map_or(path.into(), |(parent, name)| real_path(parent).join(name));
    let folder = real_path(folder);
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if !path.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return path.display().to_string();
    }
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    Some(up.chain(down).collect::<Vec<_>>().join("/")).filter(|text| !text.is_empty()).unwrap_or(".".into())
}
