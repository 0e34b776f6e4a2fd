//! A catalogue of devices as TOML.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::device_radio::{RadioEntry, Use};
use super::ranges::within;
use super::rate_table::RateTable;
use super::toml_text::parse_toml;
use crate::base::error::{Error, Result};
use crate::base::wording::near_matches;
use crate::radio::{DeviceModel, Mcs, Profile, WIDTH_AT_60_GHZ_MHZ};

/// What `meshplan init` writes, and where the built-in feeders come from.
pub const GENERIC_DEVICES: &str = include_str!("../../data/devices/generic.toml");
/// What separates the names in a site's field.
pub const NAME_SEPARATORS: [char; 3] = [';', ',', '|'];
/// What that field says of a site that may have no aimed radio.
pub const NO_FEEDERS: &str = "no feeders";
/// What the plan calls a station that has the profile's radios.
pub(super) const PROFILE_NAME: &str = "profile";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DeviceFile {
    #[serde(default)]
    device: Vec<DeviceEntry>,
    #[serde(default)]
    rates: RateTables,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DeviceEntry {
    name: String,
    price: f64,
    #[serde(default)]
    radio: Vec<RadioEntry>,
}

#[derive(Deserialize, Default)]
pub(super) struct RateTables(BTreeMap<String, RatesEntry>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RatesEntry {
    widths_mhz: Vec<u16>,
    mcs: Vec<Vec<f64>>,
    less_power_db: Option<Vec<f64>>,
}

/// A catalogue's devices, fitted to a profile.
#[derive(Default)]
pub(super) struct Devices {
    pub models: Vec<DeviceModel>,
    /// The weakest signal that any of its radios at 60 GHz defers to.
    pub detect_at_60_ghz_dbm: Option<f64>,
    /// Those whose access radios at 5 GHz the profile cannot plan with.
    pub idle_at_5_ghz: Vec<String>,
}

impl Devices {
    /// Only those for which `is_wanted` holds, by their radios, are read.
    pub fn parse(toml: &str, profile: &Profile, is_wanted: impl Fn(&[RadioEntry]) -> bool) -> Result<Self> {
        let (file, mut devices) = (parse_toml::<DeviceFile>(toml)?, Self::default());
        if file.device.is_empty() {
            return Err(Error::new("it lists no device", "start from the devices.toml that meshplan init writes."));
        }
        for entry in file.device.iter().filter(|entry| is_wanted(&entry.radio)) {
            devices
                .add(entry, &file.rates, profile)
                .map_err(|error| error.within(format!("device \"{}\"", entry.name)))?;
        }
        Ok(devices)
    }

    fn add(&mut self, entry: &DeviceEntry, tables: &RateTables, profile: &Profile) -> Result<()> {
        let name = entry.name.trim();
        let taken = self.models.iter().map(|model| model.name.as_str());
        if taken.chain(["", PROFILE_NAME, NO_FEEDERS]).any(|other| other.to_lowercase() == name.to_lowercase())
            || name.contains(NAME_SEPARATORS)
        {
            return Err(Error::new(
                "its name is empty or taken, or holds a comma, a semicolon or a bar",
                "give it another.",
            ));
        }
        let mut model =
            DeviceModel { name: name.into(), price: within("price", entry.price, 0.0, 1e9)?, ..DeviceModel::default() };
        for (number, radio) in (1..).zip(&entry.radio) {
            radio.add_to(&mut model, tables, profile).map_err(|error| error.within(format!("radio {number}")))?;
            if radio.purpose == Use::Access && radio.band_ghz == 5.0 && model.access_5ghz.is_empty() {
                self.idle_at_5_ghz.push(name.into());
            }
            if let Some(feeder) =
                model.feeder.as_ref().filter(|feeder| feeder.is_60_ghz && radio.purpose == Use::Feeder)
            {
                let detect_dbm = feeder.radio.rates[0].sensitivity_dbm.min(radio.detect_dbm.unwrap_or(0.0));
                self.detect_at_60_ghz_dbm = Some(self.detect_at_60_ghz_dbm.unwrap_or(0.0).min(detect_dbm));
            }
        }
        if entry.radio.is_empty() {
            return Err(Error::new("it has no radio", "add a [[device.radio]] section below it."));
        }
        self.models.push(model);
        Ok(())
    }
}

impl RateTables {
    /// At one width, slowest first.
    pub fn rates(&self, name: &str, width_mhz: u16, streams: f64) -> Result<Vec<Mcs>> {
        let Some(entry) = self.0.get(name) else {
            return Err(Error::new(
                format!("there is no [rates.{name}]"),
                near_matches(name, &Vec::from_iter(self.0.keys())),
            ));
        };
        entry.rates(width_mhz, streams).map_err(|error| error.within(format!("[rates.{name}]")))
    }
}

impl RatesEntry {
    fn rates(&self, width_mhz: u16, streams: f64) -> Result<Vec<Mcs>> {
        let Some(column) = self.widths_mhz.iter().position(|&width| width == width_mhz) else {
            return Err(Error::new(
                format!("it has no rates for {width_mhz} MHz"),
                "add that width, and its rate to each row.",
            ));
        };
        let backoffs_db = self.less_power_db.clone().unwrap_or(vec![0.0; self.mcs.len()]);
        if self.mcs.iter().any(|row| row.len() != self.widths_mhz.len() + 1) || backoffs_db.len() != self.mcs.len() {
            return Err(Error::new(
                "its lists do not match",
                "give each row of mcs a sensitivity and a rate for each width, and less_power_db a figure for each row.",
            ));
        }
        // A width that an MCS lacks is written as a rate of zero.
        let rows = Vec::from_iter(
            self.mcs.iter().map(|row| (row[0], row[column + 1])).zip(backoffs_db).filter(|(row, _)| row.1 != 0.0),
        );
        let listed_for_mhz = if width_mhz == WIDTH_AT_60_GHZ_MHZ { 20 } else { width_mhz };
        let mut rates = RateTable::new(&Vec::from_iter(rows.iter().map(|row| row.0)), listed_for_mhz, streams)?.rates();
        for mcs in &mut rates {
            let own = rows
                .iter()
                .filter(|(row, _)| row.1 * streams == mcs.rate_mbps)
                .map(|row| within("less_power_db", row.1, 0.0, 30.0));
            mcs.backoff_db = own.collect::<Result<Vec<_>>>()?.into_iter().fold(0.0, f64::max);
        }
        Ok(rates)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::testing::{catalogue, fuzz::fuzz, profile_with};

    #[test]
    fn a_faulty_catalogue_is_refused_with_its_place() {
        for (from, to, words) in [
            ("price = 1200", "price = -1", "device \"router\": price is -1"),
            ("name = \"end router\"", "name = \"Router\"", "empty or taken"),
            ("widths_mhz = [20, 40, 80]", "widths_mhz = [20]", "device \"router\": radio 2: widths_mhz lacks 40"),
            ("band_ghz = 2.4", "band_ghz = 6", "radio 1: band_ghz is 6"),
            ("gain_dbi = 8 }", "gain_dbi = 8, beam_width_deg = 90 }", "beam_width_deg is for feeders only"),
            ("max_hops = 15", "", "\"60 GHz feeder\": radio 1: it has no max_hops"),
            ("rates = \"wigig\"", "rates = \"wigi\"", "did you mean \"wigig\""),
            ("[-82, 8.6, 17.2, 36.0]", "[-82, 8.6]", "[rates.wifi6]: its lists do not match"),
            ("power_dbm = 15", "power = 15", "unknown field `power`"),
            ("scan_deg = 70", "scan_deg = nan", "scan_deg is NaN"),
        ] {
            let file = catalogue(&[(from, to)]);
            let error = profile_with(&[("devices", &file.to_string_lossy())]).unwrap_err().to_string();
            assert!(error.contains(words) && error.contains(&*file.to_string_lossy()), "{error}");
        }
    }

    #[test]
    fn the_generic_router_has_the_default_profiles_radios() {
        let profile = profile_with(&[("devices", &catalogue(&[]).to_string_lossy())]).unwrap();
        let models = &profile.given_devices().unwrap().models;
        assert_eq!((&models[1].mesh, &models[1].access), (&models[0].mesh, &models[0].access));
    }

    #[test]
    fn no_damaged_catalogue_panics() {
        let toml = Vec::from_iter(GENERIC_DEVICES.lines().filter(|line| !line.starts_with('#'))).join("\n");
        let file = catalogue(&[]);
        fuzz(&[&toml], 1.0, |bytes| {
            std::fs::write(&file, bytes).unwrap();
            let _ = profile_with(&[("devices", &file.to_string_lossy())]);
        });
    }
}
