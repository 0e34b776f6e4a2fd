//! From settings as text to settings in their own types. The only place where one is found by its name.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::setting::{Usage, Value};
use super::values::{OwnOptions, own_options, split_options};
use super::{Kind, ReadingSettings, Setting, Settings, Source, Spec};
use crate::base::error::{Error, Result};

/// The file whose reading options are being looked up.
struct File {
    layer: String,
    path: String,
    own: OwnOptions,
}

pub struct Lookup<'a> {
    settings: &'a Settings,
    file: Option<File>,
    /// By the way that the planner wrote each. A layer's option has one entry for all its files.
    usages: BTreeMap<String, Arc<Usage>>,
}

/// The type of a whole setting.
pub(super) trait Typed: Sized {
    fn from_values(values: &[String], spec: &Spec, lookup: &mut Lookup) -> Result<Self>;
}

fn parsed<T: Value>(text: Option<&String>, spec: &Spec) -> Result<T> {
    text.and_then(|text| T::parse(text))
        .ok_or_else(|| Error::internal(format!("the setting {} does not fit its type", spec.name)))
}

impl<T: Value> Typed for T {
    fn from_values(values: &[String], spec: &Spec, _: &mut Lookup) -> Result<Self> {
        parsed(values.first(), spec)
    }
}

impl<T: Value> Typed for Option<T> {
    fn from_values(values: &[String], spec: &Spec, _: &mut Lookup) -> Result<Self> {
        values.first().map(|text| parsed(Some(text), spec)).transpose()
    }
}

impl<T: Value> Typed for Vec<T> {
    fn from_values(values: &[String], spec: &Spec, _: &mut Lookup) -> Result<Self> {
        values.iter().map(|text| parsed(Some(text), spec)).collect()
    }
}

impl Typed for Vec<Source> {
    fn from_values(values: &[String], spec: &Spec, lookup: &mut Lookup) -> Result<Self> {
        let sources = values.iter().map(|value| lookup.source(&spec.name, value, values.len() > 1)).collect();
        // Notices the layer's options that no file has taken up.
        lookup.reading(File { layer: spec.name.clone(), path: String::new(), own: OwnOptions::new() })?;
        sources
    }
}

impl<'a> Lookup<'a> {
    pub(super) fn new(settings: &'a Settings) -> Self {
        Self { settings, file: None, usages: BTreeMap::new() }
    }

    pub(super) fn into_usages(self) -> Vec<Arc<Usage>> {
        self.usages.into_values().collect()
    }

    /// From a path with options of its own, as in `city.gpkg|layer=poles`. They win over the layer's.
    pub(super) fn source(&mut self, layer: &str, value: &str, has_company: bool) -> Result<Source> {
        let (path, options) = split_options(value);
        let own = own_options(options)?;
        let shares_crs = has_company && !own.contains_key("crs");
        let reading = self.reading(File { layer: layer.into(), path: path.into(), own })?;
        Ok(Source {
            path: path.into(),
            layer: layer.into(),
            reading,
            shares_crs,
            is_inspected: false,
            reads_as_first_release: false,
        })
    }

    fn reading(&mut self, file: File) -> Result<ReadingSettings> {
        self.file = Some(file);
        let reading = ReadingSettings::read(self);
        self.file = None;
        reading
    }

    pub(super) fn setting<T: Typed>(&mut self, spec: &Spec) -> Result<Setting<T>> {
        let usage = self.usage(spec);
        Ok(Setting { value: T::from_values(&usage.values, spec, self)?, usage })
    }

    fn usage(&mut self, spec: &Spec) -> Arc<Usage> {
        let (name, needs) = match &self.file {
            Some(file) if file.path.is_empty() && !file.layer.is_empty() => {
                let lacking = if self.settings.all(&file.layer).is_empty() { "" } else { " without its own" };
                (format!("{}-{}", file.layer, spec.name), Some(format!("a --{} file{lacking}", file.layer)))
            }
            Some(file) if !file.layer.is_empty() => {
                (format!("{}-{}", file.layer, spec.name), spec.needs.map(String::from))
            }
            _ => (spec.name.clone(), spec.needs.map(String::from)),
        };
        let shared = self.settings.all(&name).to_vec();
        let mut register = |spelling: String, values: Vec<String>, needs: Option<String>| {
            let is_chosen = values.first().is_some_and(|value| !is_default(spec, value));
            let usage = Usage {
                if_unused: needs
                    .filter(|_| is_chosen)
                    .map(|needs| format!("{spelling} is not used: it needs {needs}.")),
                name: name.clone(),
                values: if values.is_empty() { Vec::from_iter(spec.default.map(String::from)) } else { values },
                is_used: false.into(),
            };
            self.usages.entry(spelling).or_insert(usage.into()).clone()
        };
        let Some((file, own)) = self.file.as_ref().and_then(|file| Some((file, file.own.get(&spec.name)?))) else {
            return register(format!("--{name}"), shared, needs);
        };
        let spelling = format!("the option {}={own} of {} in --{}", spec.name, file.path, file.layer);
        register(spelling, vec![own.clone()], needs)
    }
}

/// A plan's saved settings spell their defaults out, and those are no choice of the planner's.
fn is_default(spec: &Spec, value: &str) -> bool {
    spec.default.is_some_and(|default| match spec.kind {
        Kind::Number { .. } => value.parse::<f64>().ok() == default.parse().ok(),
        _ => value == default,
    })
}

impl Source {
    /// One layer of a file that no setting names.
    pub fn of_layer(path: &Path, layer: &str) -> Result<Self> {
        let mut settings = Settings::new();
        settings.values.insert("layer".into(), vec![layer.into()]);
        Ok(Self { path: path.into(), ..Lookup::new(&settings).source("", "", false)? })
    }
}
