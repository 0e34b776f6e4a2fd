//! Reading TOML as people save it.

use std::path::Path;

use toml::{Table, Value};

use crate::base::error::{Error, Result};

pub(super) fn read_toml(path: &Path) -> Result<Table> {
    parse_toml(&read_text(path)?).map_err(|error| error.within(path.display()))
}

pub(super) fn read_text(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
    Ok(crate::base::text::decode(bytes, None).0.replace("\r\n", "\n").replace('\r', "\n"))
}

pub(super) fn parse_toml<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|cause| {
        Error::new(
            format!("{:.700}", cause.to_string().trim_end()),
            "mend that line. Text goes in straight quotes, Windows paths in single ones ('C:\\data\\poles.shp'), \
             and numbers take a decimal point.",
        )
    })
}

pub(super) fn texts(key: &str, value: &Value) -> Result<Vec<String>> {
    let text = |value: &Value| match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        Value::Boolean(flag) => Ok(flag.to_string()),
        _ => Err(Error::new(
            format!("\"{key}\" holds a {}", value.type_str()),
            "write each setting as `name = value` at the top of the file, named as its flag is.",
        )),
    };
    value.as_array().map_or_else(|| Ok(vec![text(value)?]), |values| values.iter().map(text).collect())
}
