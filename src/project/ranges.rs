//! The ranges within which a radio profile's figures must lie.

use crate::base::error::{Error, Result};

/// No Wi-Fi link or client is further away than this.
pub(super) const MAX_REACH_M: f64 = 20_000.0;

pub(super) fn within(name: &str, value: f64, least: f64, most: f64) -> Result<f64> {
    if (least..=most).contains(&value) {
        Ok(value)
    } else {
        Err(Error::new(format!("{name} is {value}"), format!("give a value from {least} to {most}.")))
    }
}

pub(super) fn within_if_given(name: &str, value: Option<f64>, least: f64, most: f64) -> Result<Option<f64>> {
    value.map(|value| within(name, value, least, most)).transpose()
}
