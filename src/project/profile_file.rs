//! Radio profiles as TOML, and the settings that adjust them.

use std::path::Path;

use serde::Deserialize;

use super::RadioSettings;
use super::access_section::AccessSection;
use super::catalogue::{self, Additions};
use super::radio_section::RadioSection;
use super::ranges::{MAX_REACH_M, within, within_if_given};
use super::toml_text::{parse_toml, read_text};
use crate::base::error::{Error, Result};
use crate::base::wording::listed;

use crate::radio::{Backhaul, Profile, RateStep, Sharing, wavelength_m};

/// Saved QGIS models hold a profile by its place here, so new ones go last.
const BUILT_IN: [(&str, &str); 6] = [
    ("wifi6", include_str!("../../data/profiles/wifi6.toml")),
    ("wifi5", include_str!("../../data/profiles/wifi5.toml")),
    ("paper", include_str!("../../data/profiles/paper.toml")),
    ("wifi6-outdoor", include_str!("../../data/profiles/wifi6-outdoor.toml")),
    ("wifi5-outdoor", include_str!("../../data/profiles/wifi5-outdoor.toml")),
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

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields)]
struct LimitsSection {
    max_hops: Option<u32>,
    gateway_radios: Option<u32>,
    gateway_uplink_mbps: Option<f64>,
    headroom_percent: Option<f64>,
}

impl ProfileText {
    pub fn built_in_names() -> Vec<&'static str> {
        BUILT_IN.map(|profile| profile.0).into()
    }

    pub fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|profile| profile.0 == name)
    }

    pub fn find(name: &Path) -> Result<Self> {
        let toml = match BUILT_IN.iter().find(|profile| Path::new(profile.0) == name) {
            Some(profile) => profile.1.into(),
            None if name.exists() => read_text(name)?,
            None => {
                let remedy = format!("name a profile file, or one of: {}.", listed(&Self::built_in_names()));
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
    fn compile(&self, settings: &RadioSettings) -> Result<Backhaul> {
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
        let sharing = Sharing::ByLevel { rho: within("rho", self.rho, 0.0, 10.0)? };
        Ok(Backhaul { steps, sharing, wavelength_m: wavelength_m(TABLE_FREQUENCY_MHZ) })
    }
}

impl ProfileFile {
    fn compile(self, settings: &RadioSettings) -> Result<Profile> {
        let limits = self.limits;
        let headroom_percent =
            self.radio.as_ref().and_then(|_| settings.headroom_percent.get().or(limits.headroom_percent));
        let headroom = within("headroom_percent", headroom_percent.unwrap_or(0.0), 0.0, 90.0)? / 100.0;
        let backhaul = match (&self.table, &self.radio) {
            (Some(table), None) => table.compile(settings)?,
            (None, Some(radio)) => radio.compile(settings, headroom)?,
            _ => {
                return Err(Error::new(
                    "it needs a [radio] or a [table] section, and not both",
                    "start from: meshplan init --profile wifi6-outdoor.",
                ));
            }
        };
        let count = |name, value: Option<u32>, most| {
            Ok(within_if_given(name, value.map(f64::from), 1.0, most)?.map(|count| count as usize))
        };
        let whole = |count: Option<usize>| count.map(|count| count as u32);
        // Where levels are channels, all the links into a gateway share one.
        let gateway_radios = self.radio.as_ref().and_then(|_| settings.gateway_radios.get());
        let access = self.access.compile(backhaul.airtime(), headroom)?;
        Ok(Profile {
            devices: catalogue::of(&backhaul, &access, Additions::NONE).into(),
            access,
            backhaul,
            headroom,
            max_hops: count("max_hops", whole(settings.max_hops.get()).or(limits.max_hops), 1000.0)?,
            gateway_radios: count("gateway_radios", whole(gateway_radios).or(limits.gateway_radios), 16.0)?
                .unwrap_or(1),
            gateway_uplink_mbps: within_if_given(
                "gateway_uplink_mbps",
                settings.gateway_uplink_mbps.get().or(limits.gateway_uplink_mbps),
                0.0,
                1e9,
            )?,
        })
    }
}
