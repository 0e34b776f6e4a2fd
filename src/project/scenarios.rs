//! The scenarios of a project file: named overrides, or a sweep over one setting.

use std::path::Path;

use toml::{Table, Value};

use super::Settings;
use super::settings::spec_named;
use super::toml_text::texts;
use crate::base::error::{Error, Result};

const REMEDY: &str =
    "write [scenario.NAME] with settings below it, or [sweep] with setting = 'budget' and values = [1, 2, 3].";

/// Each scenario's name and overrides, in the file's order.
pub(super) fn parse(key: &str, value: &Value) -> Result<Vec<(String, Table)>> {
    let malformed = || Error::new(format!("its [{key}] section is not understood"), REMEDY);
    let table = |value: &Value| value.as_table().cloned().ok_or_else(malformed);
    if key == "sweep" {
        let sweep = table(value)?;
        let (Some(Value::String(setting)), Some(Value::Array(values)), 2) =
            (sweep.get("setting"), sweep.get("values"), sweep.len())
        else {
            return Err(malformed());
        };
        let name = &spec_named(setting)?.name;
        let step = |value: &Value| {
            Ok((format!("{name} {}", texts(name, value)?.join(" ")), Table::from_iter([(name.clone(), value.clone())])))
        };
        return values.iter().map(step).collect();
    }
    let named = |value: &Value| {
        let mut overrides = table(value)?;
        Ok((texts("name", &overrides.remove("name").ok_or_else(malformed)?)?.concat(), overrides))
    };
    match value {
        Value::Array(scenarios) => scenarios.iter().map(named).collect(),
        _ => table(value)?.iter().map(|(name, overrides)| Ok((name.clone(), table(overrides)?))).collect(),
    }
}

impl Settings {
    /// Adds a scenario for each value. Paths are relative to the working directory.
    pub(crate) fn sweep<'v>(&mut self, name: &str, values: impl Iterator<Item = &'v String>) -> Result<()> {
        let name = &spec_named(name)?.name;
        for value in values {
            let whole = Settings::new().set(name, value)?.all(name).concat();
            self.scenarios.push((format!("{name} {value}"), Table::from_iter([(name.clone(), whole.into())])));
        }
        Ok(())
    }

    pub(crate) fn has_scenarios(&self) -> bool {
        !self.scenarios.is_empty()
    }

    /// A mistake in one scenario is that scenario's error alone.
    pub(crate) fn scenarios(&self) -> Result<Vec<(String, Result<Settings>)>> {
        if self.scenarios.is_empty() {
            return Err(Error::new("the project file has no scenarios", REMEDY));
        }
        let folder = self.project_file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let scenario = |(name, overrides): &(String, Table)| {
            let mut settings = self.clone();
            (name.clone(), settings.apply(folder, overrides).map(|()| settings))
        };
        Ok(self.scenarios.iter().map(scenario).collect())
    }
}
