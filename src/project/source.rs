//! One input file with the options for reading it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::Settings;
use super::options::READING;
use super::settings::validated;
use crate::base::error::{Error, Result};
use crate::base::wording::near_matches;

#[derive(Debug, Clone, PartialEq)]
pub struct Source {
    pub path: PathBuf,
    /// The setting that named it, such as "sites"; empty for `inspect`.
    pub layer: String,
    options: BTreeMap<&'static str, String>,
    /// The CRS is the whole layer's and the layer has other files, so it may be meant only for those.
    pub shares_crs: bool,
}

impl Source {
    /// From a path with options of its own, as in `city.gpkg|layer=poles`.
    pub fn parse(layer: &str, value: &str) -> Result<Self> {
        let (path, options) = Self::split(value);
        Ok(Self { path: path.into(), layer: layer.into(), options: Self::own_options(options)?, shares_crs: false })
    }

    pub(super) fn split(value: &str) -> (&str, &str) {
        let first_option = value.find('|').filter(|_| !Path::new(value).exists());
        value.split_at(first_option.unwrap_or(value.len()))
    }

    pub(super) fn own_options(text: &str) -> Result<BTreeMap<&'static str, String>> {
        let options = text.split('|').skip(1).map(|part| part.split_once('=').unwrap_or((part, "true")));
        options.map(|(key, value)| Self::checked_option(key, value)).collect()
    }

    fn checked_option(key: &str, value: &str) -> Result<(&'static str, String)> {
        // QGIS writes `layername` in its data sources.
        let key = key.trim().replace('_', "-").replace("layername", "layer");
        let Some(&(name, kind, _)) = READING.iter().find(|option| option.0 == key) else {
            let names: Vec<_> = READING.iter().map(|option| option.0).collect();
            return Err(Error::new(format!("a file has no option \"{key}\""), near_matches(&key, &names)));
        };
        Ok((name, validated(kind, value, Path::new(""))?))
    }

    pub fn option(&self, name: &str) -> Option<&str> {
        self.options.get(name).map(String::as_str)
    }

    /// Sets an option, unless the file has its own.
    pub fn set_default(&mut self, name: &str, value: &str) -> Result<()> {
        let (name, value) = Self::checked_option(name, value)?;
        self.options.entry(name).or_insert(value);
        Ok(())
    }

    pub fn clear(&mut self, name: &str) {
        self.options.remove(name);
    }

    /// Without the options that apply only once the file has been read.
    pub fn unfiltered(&self) -> Self {
        let mut source = self.clone();
        [
            "where",
            "id-field",
            "height-field",
            "height-unit",
            "mount",
            "cost",
            "cost-field",
            "category-field",
            "status-field",
        ]
        .iter()
        .for_each(|name| source.clear(name));
        source
    }

    pub fn is_inspected(&self) -> bool {
        self.layer.is_empty()
    }

    /// The flag that sets one of this file's options.
    pub fn flag(&self, option: &str) -> String {
        if self.is_inspected() { format!("--{option}") } else { format!("--{}-{option}", self.layer) }
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy().into()
    }

    pub fn error(&self, cause: impl Display, remedy: impl Display) -> Error {
        Error::in_file(&self.path, cause, remedy)
    }
}

impl Settings {
    /// The files of a layer. A file's own options win over the layer's.
    pub(crate) fn sources(&self, layer: &str) -> Result<Vec<Source>> {
        let values = self.all(layer);
        let source = |value: &String| {
            let mut source = Source::parse(layer, value)?;
            source.shares_crs = values.len() > 1 && source.option("crs").is_none();
            for &(option, ..) in READING {
                self.text(&format!("{layer}-{option}")).map_or(Ok(()), |value| source.set_default(option, value))?;
            }
            Ok(source)
        };
        values.iter().map(source).collect()
    }
}
