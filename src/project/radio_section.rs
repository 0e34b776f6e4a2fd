//! The `[radio]` section of a profile: from a link budget to a table of rates by length.

use serde::Deserialize;

use super::RadioSettings;
use super::ranges::{MAX_REACH_M, within};
use crate::base::error::{Error, Result};
use crate::base::wording::near_matches;
use crate::model::Channel;
use crate::radio::{
    Airtime, LinkBudget, REGIONS, RateStep, Sharing, frequency_mhz, outdoor_limit_dbm, regional_channels,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RadioSection {
    band_ghz: f64,
    width_mhz: u16,
    streams: f64,
    region: String,
    channels: Option<Vec<Channel>>,
    max_eirp_dbm: Option<f64>,
    power_dbm: f64,
    antenna_gain_dbi: f64,
    fade_margin_db: f64,
    path_loss_exponent: f64,
    obstacle_loss_db: f64,
    longest_link_m: f64,
    efficiency: f64,
    airtime_ceiling: f64,
    mcs: Vec<(f64, f64)>,
}

impl RadioSection {
    /// The rates, the capacity rule, and the lowest frequency, whose Fresnel zone is the widest.
    pub fn compile(&self, settings: &RadioSettings) -> Result<(Vec<RateStep>, Sharing, f64)> {
        let region = settings.region.get().unwrap_or(self.region.to_lowercase());
        let (channels, max_eirp_dbm) = self.channels(&region, settings)?;
        let gain_dbi = within("antenna_gain_dbi", self.antenna_gain_dbi, -10.0, 40.0)?;
        let budget = LinkBudget {
            eirp_dbm: (within("power_dbm", self.power_dbm, -20.0, 40.0)? + gain_dbi).min(max_eirp_dbm),
            receive_gain_dbi: gain_dbi,
            // The highest channel loses the most.
            frequency_mhz: frequency_mhz(channels[channels.len() - 1]),
            path_loss_exponent: within("path_loss_exponent", self.path_loss_exponent, 1.5, 6.0)?,
            fade_margin_db: within("fade_margin_db", self.fade_margin_db, 0.0, 60.0)?,
        };
        if self.mcs.is_empty() || !self.mcs.is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1) {
            return Err(Error::new(
                "the mcs list is empty or out of order",
                "list the most sensitive and slowest first.",
            ));
        }
        let (longest_m, streams) = (
            within("longest_link_m", self.longest_link_m, 1.0, MAX_REACH_M)?,
            within("streams", self.streams, 1.0, 8.0)?,
        );
        let width_penalty_db = 3.0 * (f64::from(self.width_mhz) / 20.0).log2();
        let (mut steps, mut sensitivities_dbm) = (Vec::<RateStep>::new(), Vec::new());
        for &(sensitivity_dbm, stream_mbps) in self.mcs.iter().rev() {
            let sensitivity_dbm = within("a sensitivity", sensitivity_dbm, -120.0, -20.0)? + width_penalty_db;
            let reach_m = budget.reach_m(sensitivity_dbm + budget.fade_margin_db).min(longest_m);
            if reach_m >= 1.0 && steps.last().is_none_or(|step| step.reach_m < reach_m) {
                steps.push(RateStep { reach_m, rate_mbps: within("a rate", stream_mbps, 0.01, 1e4)? * streams });
                sensitivities_dbm.push(sensitivity_dbm);
            }
        }
        if steps.is_empty() {
            return Err(Error::new("no link would reach even a metre", "check the power, gain and fade margin."));
        }
        // A radio defers to any signal that it could decode at all, with no margin.
        let faintest_dbm = self.mcs[0].0 + width_penalty_db;
        let hearing_m = |loss_db: f64| budget.reach_m(faintest_dbm + loss_db).min(10.0 * MAX_REACH_M);
        let lowest_frequency_mhz = frequency_mhz(channels[0]);
        let airtime = Airtime {
            breaches: self.breaches(&region, &channels, budget.eirp_dbm),
            channels,
            ceiling: within("airtime_ceiling", self.airtime_ceiling, 0.01, 1.0)?,
            efficiency: within("efficiency", self.efficiency, 0.01, 1.0)?,
            hearing_m: hearing_m(0.0),
            obstructed_hearing_m: hearing_m(within("obstacle_loss_db", self.obstacle_loss_db, 0.0, 100.0)?),
            budget,
            sensitivities_dbm,
        };
        Ok((steps, Sharing::Airtime(airtime), lowest_frequency_mhz))
    }

    fn breaches(&self, region: &str, channels: &[Channel], eirp_dbm: f64) -> Vec<String> {
        let limit_dbm = |channel: &Channel| outdoor_limit_dbm(region, *channel, self.width_mhz);
        let breach = |alike: &[Channel]| {
            let names = alike.iter().map(Channel::to_string).collect::<Vec<_>>().join(", ");
            let rule = match limit_dbm(&alike[0]) {
                Some(limit_dbm) if limit_dbm >= eirp_dbm => return None,
                Some(limit_dbm) => {
                    format!("allows {limit_dbm} dBm on channel {names}, and the plan needs {eirp_dbm} dBm")
                }
                None => format!("does not allow channel {names} outdoors at {} MHz wide", self.width_mhz),
            };
            Some(format!(
                "the region {region} {rule}. Change --channels or --region, unless you hold a licence for this."
            ))
        };
        channels.chunk_by(|a, b| limit_dbm(a) == limit_dbm(b)).filter_map(breach).collect()
    }

    /// Sorted and never empty, with the limit on power.
    fn channels(&self, region: &str, settings: &RadioSettings) -> Result<(Vec<Channel>, f64)> {
        let is_5_ghz = self.band_ghz == 5.0;
        if !(is_5_ghz && [20, 40, 80].contains(&self.width_mhz) || self.band_ghz == 2.4 && self.width_mhz == 20) {
            return Err(Error::new(
                "band_ghz and width_mhz do not go together",
                "use 5 with 20, 40 or 80, or 2.4 with 20.",
            ));
        }
        if !REGIONS.contains(&region) {
            return Err(Error::new(format!("there is no region \"{region}\""), near_matches(region, REGIONS)));
        }
        let (regional, limit_dbm) = regional_channels(region, is_5_ghz, self.width_mhz);
        let named = settings
            .channels
            .get()
            .map(|list| list.split(',').map(|channel| channel.trim().parse().unwrap_or(0)).collect());
        let own = named.or(self.channels.clone().filter(|_| settings.region.peek().is_none()));
        let limit_dbm = match self.max_eirp_dbm.map(|dbm| within("max_eirp_dbm", dbm, 0.0, 60.0)).transpose()? {
            Some(own_dbm) if own.is_some() => own_dbm,
            own_dbm => own_dbm.unwrap_or(limit_dbm).min(limit_dbm),
        };
        let mut channels = own.unwrap_or(regional);
        channels.sort_unstable();
        let band = if is_5_ghz { 32..=177 } else { 1..=13 };
        if channels.is_empty()
            || !channels.iter().all(|channel| band.contains(channel))
            || !channels.is_sorted_by(|a, b| b.abs_diff(*a) >= self.width_mhz / 5)
        {
            let cause = format!(
                "the channels are not all of the {} GHz band, or overlap at {} MHz",
                self.band_ghz, self.width_mhz
            );
            return Err(Error::new(cause, "list centre channels with commas, such as 102,110,118 at 40 MHz.")
                .blaming(settings.channels.name()));
        }
        Ok((channels, limit_dbm))
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::profile_with;

    #[test]
    fn the_default_budget_matches_the_case_worked_on_paper() {
        // Channel 134 is 5670 MHz, whose first metre loses 47.52 dB. At 100 m: 24 + 8 - 47.52 - 22 × 2 = -59.52 dBm.
        // Less 10 dB of margin that clears MCS 3 (-74 + 3 dBm) and not MCS 4 (-70 + 3), so 2 × 68.8 Mbps.
        let profile = profile_with(&[]).unwrap();
        let (signal_dbm, margin_db) = profile.backhaul.signal(100.0).unwrap();
        assert!((signal_dbm + 59.52).abs() < 0.005 && (margin_db - 11.48).abs() < 0.005);
        assert_eq!(
            [100.0, 250.0, 250.1].map(|metres| profile.backhaul.rate_mbps(metres)),
            [Some(137.6), Some(34.4), None]
        );
        // Heard down to -79 dBm: 10^(63.48 / 22) m, and 10^(43.48 / 22) m through an obstacle.
        let airtime = profile.backhaul.airtime().unwrap();
        assert_eq!((airtime.hearing_m.round(), airtime.obstructed_hearing_m.round()), (768.0, 95.0));
    }

    #[test]
    fn own_channels_beyond_the_regions_rules_are_pointed_out() {
        let breaches = |region, channels| {
            let profile = profile_with(&[("region", region), ("channels", channels)]).unwrap();
            profile.backhaul.airtime().unwrap().breaches.concat()
        };
        assert!(breaches("eu", "102,151,159").contains("allows 14 dBm on channel 151, 159, and the plan needs 24"));
        assert!(breaches("eu", "38,102").contains("does not allow channel 38 outdoors"));
        assert!(breaches("us-no-dfs", "102").contains("does not allow channel 102"));
        // Its upper half is channel 144.
        assert!(breaches("us-eu", "142").contains("does not allow channel 142"));
        assert_eq!(breaches("us", "38,142,159") + &breaches("eu", "102,134"), "");
    }

    #[test]
    fn power_is_held_to_the_regions_limit_and_own_channels_may_not_overlap() {
        let with = |name, value| profile_with(&[(name, value)]);
        assert_eq!(with("region", "us").unwrap().backhaul.airtime().unwrap().budget.eirp_dbm, 23.0);
        assert_eq!(with("channels", "159, 151").unwrap().backhaul.airtime().unwrap().channels, [151, 159]);
        assert!(with("channels", "100,104").unwrap_err().cause().contains("overlap"));
    }
}
