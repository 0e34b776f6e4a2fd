//! Radio profiles as TOML, and the settings that adjust them.

use std::path::Path;

use serde::Deserialize;

use super::RadioSettings;
use super::radio_section::RadioSection;
use super::ranges::{MAX_REACH_M, within};
use super::toml_text::{parse_toml, read_text};
use crate::base::error::{Error, Result};
use crate::base::wording::listed;
use crate::model::Channel;
use crate::radio::{Access, Backhaul, Profile, RateStep, Sharing, wavelength_m};

const BUILT_IN: [(&str, &str); 4] = [
    ("wifi6", include_str!("../../data/profiles/wifi6.toml")),
    ("wifi5", include_str!("../../data/profiles/wifi5.toml")),
    ("paper", include_str!("../../data/profiles/paper.toml")),
    ("paper-table1", include_str!("../../data/profiles/paper-table1.toml")),
];

/// A rate table names no band. The paper's example uses 802.11a for its backhaul.
const TABLE_FREQUENCY_MHZ: f64 = 5180.0;

#[derive(Debug, Clone)]
pub struct ProfileText {
    /// A built-in name, or a path.
    pub name: String,
    pub toml: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProfileFile {
    table: Option<TableSection>,
    radio: Option<RadioSection>,
    access: AccessSection,
    #[serde(default)]
    limits: LimitsSection,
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
    obstructed_range_m: Option<f64>,
    capacity_mbps: Option<f64>,
    max_clients: Option<u32>,
    #[serde(default)]
    channels: Vec<Channel>,
    #[serde(default)]
    at_gateways: bool,
}

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields)]
struct LimitsSection {
    max_hops: Option<u32>,
    gateway_radios: Option<u32>,
    gateway_uplink_mbps: Option<f64>,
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

    /// The settings win over the file.
    pub fn parse(&self, settings: &RadioSettings) -> Result<Profile> {
        let profile = parse_toml(&self.toml).and_then(|file: ProfileFile| file.compile(settings));
        profile.map_err(|error| error.within(format!("radio profile {}", self.name)))
    }
}

impl TableSection {
    fn compile(&self, settings: &RadioSettings) -> Result<(Vec<RateStep>, Sharing, f64)> {
        if let Some(setting) =
            [&settings.region, &settings.channels].into_iter().find(|setting| setting.peek().is_some())
        {
            let cause = format!("{} does not apply, as this profile's channels are levels", setting.flag());
            return Err(Error::new(cause, "leave it out.").blaming(setting.name()));
        }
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
        Ok((steps, Sharing::ByLevel { rho: within("rho", self.rho, 0.0, 10.0)? }, TABLE_FREQUENCY_MHZ))
    }
}

impl ProfileFile {
    fn compile(self, settings: &RadioSettings) -> Result<Profile> {
        let (steps, sharing, lowest_frequency_mhz) = match (&self.table, &self.radio) {
            (Some(table), None) => table.compile(settings)?,
            (None, Some(radio)) => radio.compile(settings)?,
            _ => {
                return Err(Error::new(
                    "it needs a [radio] or a [table] section, and not both",
                    "start from: meshplan init --profile wifi6.",
                ));
            }
        };
        let optional =
            |name, value: Option<f64>, least, most| value.map(|value| within(name, value, least, most)).transpose();
        let count = |name, value: Option<u32>, most| {
            Ok(optional(name, value.map(f64::from), 1.0, most)?.map(|count| count as usize))
        };
        let whole = |count: Option<usize>| count.map(|count| count as u32);
        // Where levels are channels, all the links into a gateway share one.
        let gateway_radios = self.radio.as_ref().and_then(|_| settings.gateway_radios.get());
        let (access, limits) = (self.access, self.limits);
        let range_m = within("range_m", access.range_m, 1.0, MAX_REACH_M)?;
        Ok(Profile {
            backhaul: Backhaul { steps, sharing, wavelength_m: wavelength_m(lowest_frequency_mhz) },
            access: Access {
                range_m,
                obstructed_range_m: optional("obstructed_range_m", access.obstructed_range_m, 0.0, range_m)?
                    .unwrap_or(range_m),
                capacity_mbps: optional("capacity_mbps", access.capacity_mbps, 0.01, 1e6)?,
                max_clients: count("max_clients", access.max_clients, 1e6)?,
                channels: access.channels,
                at_gateways: access.at_gateways,
            },
            max_hops: count("max_hops", whole(settings.max_hops.get()).or(limits.max_hops), 1000.0)?,
            gateway_radios: count("gateway_radios", whole(gateway_radios).or(limits.gateway_radios), 16.0)?
                .unwrap_or(1),
            gateway_uplink_mbps: optional(
                "gateway_uplink_mbps",
                settings.gateway_uplink_mbps.get().or(limits.gateway_uplink_mbps),
                0.0,
                1e9,
            )?,
        })
    }
}
