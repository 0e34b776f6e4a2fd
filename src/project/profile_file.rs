//! Radio profiles as TOML.

use std::path::Path;

use serde::Deserialize;

use super::file::{parse_toml, read_text};
use crate::error::{Error, Result};
use crate::radio::{Access, Profile, RateStep, Sharing};
use crate::wording::listed;

const BUILT_IN: [(&str, &str); 2] = [
    ("paper", include_str!("../../data/profiles/paper.toml")),
    ("paper-table1", include_str!("../../data/profiles/paper-table1.toml")),
];

/// No Wi-Fi link or client is further away than this.
const MAX_REACH_M: f64 = 20_000.0;

#[derive(Debug, Clone)]
pub struct ProfileText {
    /// A built-in name, or a path.
    pub name: String,
    pub toml: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProfileFile {
    table: TableSection,
    access: AccessSection,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TableSection {
    rates: Vec<(f64, f64)>,
    rho: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AccessSection {
    range_m: f64,
}

impl ProfileText {
    pub fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|profile| profile.0 == name)
    }

    pub fn find(name: &Path) -> Result<Self> {
        let toml = match BUILT_IN.iter().find(|profile| Path::new(profile.0) == name) {
            Some(profile) => profile.1.into(),
            None if name.exists() => read_text(name)?,
            None => {
                let remedy = format!("name a profile file, or one of: {}.", listed(&BUILT_IN.map(|profile| profile.0)));
                return Err(Error::in_file(name, "there is no such radio profile", remedy));
            }
        };
        Ok(Self { name: name.display().to_string(), toml })
    }

    pub fn parse(&self) -> Result<Profile> {
        parse_toml(&self.toml).and_then(ProfileFile::compile).map_err(|error| error.within(&self.name))
    }
}

#[cfg(test)]
pub fn load_profile(name: &Path) -> Result<Profile> {
    ProfileText::find(name)?.parse()
}

fn within(name: &str, value: f64, least: f64, most: f64) -> Result<f64> {
    if (least..=most).contains(&value) {
        Ok(value)
    } else {
        Err(Error::new(format!("{name} is {value}"), format!("give a value from {least} to {most}.")))
    }
}

impl TableSection {
    fn compile(&self) -> Result<(Vec<RateStep>, Sharing)> {
        let step = |&(reach_m, rate_mbps): &(f64, f64)| {
            Ok(RateStep {
                reach_m: within("a length", reach_m, 1.0, MAX_REACH_M)?,
                rate_mbps: within("a rate", rate_mbps, 0.01, 1e5)?,
            })
        };
        let steps = self.rates.iter().map(step).collect::<Result<Vec<_>>>()?;
        if steps.is_empty() || !steps.is_sorted_by(|a, b| a.reach_m < b.reach_m && a.rate_mbps >= b.rate_mbps) {
            return Err(Error::new(
                "the rate table is empty or out of order",
                "list the shortest and fastest step first.",
            ));
        }
        Ok((steps, Sharing::ByLevel { rho: within("rho", self.rho, 0.0, 10.0)? }))
    }
}

impl ProfileFile {
    fn compile(self) -> Result<Profile> {
        let (steps, sharing) = self.table.compile()?;
        let range_m = within("range_m", self.access.range_m, 1.0, MAX_REACH_M)?;
        let access = Access {
            range_m,
            obstructed_range_m: range_m,
            capacity_mbps: None,
            max_clients: None,
            channels: Vec::new(),
            at_gateways: false,
        };
        Ok(Profile { steps, sharing, access, max_hops: None, gateway_radios: 1, gateway_uplink_mbps: None })
    }
}
