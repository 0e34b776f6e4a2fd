//! The `[radio]` section of a profile: from a link budget to a table of rates by length.

use serde::Deserialize;

use super::RadioSettings;
use super::channel_plan::{ChannelPlan, ChannelWishes};
use super::ranges::{MAX_REACH_M, within};
use super::rate_table::{RateTable, width_penalty_db};
use crate::base::error::Result;
use crate::model::Channel;
use crate::radio::{Airtime, Backhaul, LinkBudget, Reach, Sharing, Transceiver, frequency_mhz, wavelength_m};

/// Every Wi-Fi radio defers to a signal this weak at 20 MHz, whichever rates it is set to use.
const STANDARD_DETECT_DBM: f64 = -82.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RadioSection {
    band_ghz: f64,
    width_mhz: u16,
    streams: f64,
    region: String,
    channels: Option<Vec<Channel>>,
    max_eirp_dbm: Option<f64>,
    #[serde(default)]
    enforce_region: bool,
    power_dbm: f64,
    antenna_gain_dbi: f64,
    fade_margin_db: f64,
    path_loss_exponent: f64,
    obstacle_loss_db: f64,
    longest_link_m: f64,
    efficiency: f64,
    airtime_ceiling: f64,
    detect_dbm: Option<f64>,
    #[serde(default)]
    hearing_taper_db: f64,
    mcs: Vec<(f64, f64)>,
}

impl RadioSection {
    /// `headroom` is the share of the usable airtime to keep free.
    pub fn compile(&self, settings: &RadioSettings, headroom: f64) -> Result<Backhaul> {
        let wishes = ChannelWishes {
            band_ghz: self.band_ghz,
            width_mhz: self.width_mhz,
            region: &self.region,
            channels: self.channels.as_deref(),
            max_eirp_dbm: self.max_eirp_dbm,
            enforce_region: self.enforce_region,
        };
        let plan = ChannelPlan::new(&wishes, settings)?;
        let (channels, table) =
            (plan.channels(), RateTable::new(&self.mcs, self.width_mhz, within("streams", self.streams, 1.0, 8.0)?)?);
        // The highest channel loses the most, and the lowest has the widest Fresnel zone.
        let [lowest_mhz, highest_mhz] = [channels[0], channels[channels.len() - 1]].map(frequency_mhz);
        let limit_dbm = plan.limits_dbm.iter().map(|limit| limit.1).fold(0.0, f64::max);
        let strongest = self.reach(&table, limit_dbm, highest_mhz)?;
        let weaker = plan.limits_dbm.iter().filter(|limit| limit.1 < strongest.budget.eirp_dbm);
        let weaker = weaker.map(|&(channel, limit_dbm)| Ok((channel, self.reach(&table, limit_dbm, highest_mhz)?)));
        let airtime = Airtime {
            breaches: plan.breaches(strongest.budget.eirp_dbm).into_iter().chain(self.deafness(&table)).collect(),
            channels,
            ceiling: within("airtime_ceiling", self.airtime_ceiling, 0.01, 1.0)? * (1.0 - headroom),
            efficiency: within("efficiency", self.efficiency, 0.01, 1.0)?,
            width_mhz: self.width_mhz,
            weaker: weaker.collect::<Result<_>>()?,
            limit_dbm,
            limits_dbm: plan.limits_dbm.iter().map(|limit| limit.1).collect(),
            radio: Transceiver { power_dbm: self.power_dbm, gain_dbi: self.antenna_gain_dbi, rates: table.rates() },
            longest_m: self.longest_link_m,
            obstacle_loss_db: self.obstacle_loss_db,
            strongest,
            spares_weather_radar: plan.is_enforced,
            region: plan.region,
        };
        let steps = airtime.strongest.steps.clone();
        Ok(Backhaul { steps, sharing: Sharing::Airtime(airtime.into()), wavelength_m: wavelength_m(lowest_mhz) })
    }

    fn reach(&self, table: &RateTable, limit_dbm: f64, frequency_mhz: f64) -> Result<Reach> {
        let gain_dbi = within("antenna_gain_dbi", self.antenna_gain_dbi, -10.0, 40.0)?;
        let budget = LinkBudget {
            eirp_dbm: (within("power_dbm", self.power_dbm, -20.0, 40.0)? + gain_dbi).min(limit_dbm),
            receive_gain_dbi: gain_dbi,
            frequency_mhz,
            path_loss_exponent: within("path_loss_exponent", self.path_loss_exponent, 1.5, 6.0)?,
            fade_margin_db: within("fade_margin_db", self.fade_margin_db, 0.0, 60.0)?,
        };
        let (steps, sensitivities_dbm) =
            table.steps(&budget, within("longest_link_m", self.longest_link_m, 1.0, MAX_REACH_M)?)?;
        let hearing = table.hearing(&budget, self.detect_dbm, self.hearing_taper_db, self.obstacle_loss_db)?;
        Ok(Reach { budget, steps, sensitivities_dbm, hearing })
    }

    /// Leaving the slow rates out of the list does not make a radio deaf to its neighbours.
    fn deafness(&self, table: &RateTable) -> Option<String> {
        let standard_dbm = STANDARD_DETECT_DBM + width_penalty_db(self.width_mhz);
        (self.detect_dbm.is_none() && table.lowest_dbm() > standard_dbm).then(|| {
            format!(
                "the profile's radios hear down to {} dBm only, and real ones defer to {standard_dbm} dBm, so the plan \
                 promises too much. Add detect_dbm = {standard_dbm} to its [radio] section.",
                table.lowest_dbm()
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::radio::Backhaul;
    use crate::testing::{edited_profile, profile_with};

    fn backhaul(profile: &str, region: &str, channels: &str) -> crate::base::error::Result<Backhaul> {
        let given = [("profile", profile), ("region", region), ("channels", channels)];
        Ok(profile_with(&Vec::from_iter(given.into_iter().filter(|(_, value)| !value.is_empty())))?.backhaul)
    }

    #[test]
    fn the_budget_matches_the_case_worked_on_paper() {
        // Channel 134 is 5670 MHz, whose first metre loses 47.52 dB. At 100 m: 24 + 8 - 47.52 - 22 × 2 = -59.52 dBm.
        // Less 10 dB of margin that clears MCS 3 (-74 + 3 dBm) and not MCS 4 (-70 + 3), so 2 × 68.8 Mbps.
        let radio = backhaul("wifi6", "", "").unwrap();
        let (signal_dbm, margin_db) = radio.signal(102, 100.0).unwrap();
        assert!((signal_dbm + 59.52).abs() < 0.005 && (margin_db - 11.48).abs() < 0.005);
        assert_eq!([100.0, 250.0, 250.1].map(|metres| radio.rate_mbps(metres)), [Some(137.6), Some(34.4), None]);
        // Heard down to -79 dBm: 10^(63.48 / 22) m, and 10^(43.48 / 22) m through an obstacle.
        let hearing = radio.airtime().unwrap().strongest.hearing;
        let reaches_m = [hearing.open.full_m, hearing.open.faint_m, hearing.obstructed.faint_m];
        assert_eq!(reaches_m.map(f64::round), [768.0, 768.0, 95.0]);
    }

    #[test]
    fn wifi6_only_points_out_channels_beyond_the_regions_rules() {
        let breaches =
            |region, channels| backhaul("wifi6", region, channels).unwrap().airtime().unwrap().breaches.concat();
        assert!(breaches("eu", "102,151,159").contains("allows 14 dBm on channel 151, 159, and the plan needs 24"));
        assert!(breaches("eu", "38,102").contains("does not allow channel 38 outdoors"));
        assert!(breaches("us-no-dfs", "102").contains("does not allow channel 102"));
        // Its upper half is channel 144.
        assert!(breaches("us-eu", "142").contains("does not allow channel 142"));
        assert!(breaches("us-eu", "104").contains("there is no channel 104"));
        assert_eq!(breaches("us", "38,142,159") + &breaches("eu", "102,134"), "");
    }

    #[test]
    fn wifi6_holds_all_channels_to_one_limit_and_own_channels_may_not_overlap() {
        assert_eq!(backhaul("wifi6", "us", "").unwrap().airtime().unwrap().on(159).budget.eirp_dbm, 23.0);
        assert_eq!(backhaul("wifi6", "", "159, 151").unwrap().airtime().unwrap().channels, [151, 159]);
        assert!(backhaul("wifi6", "", "100,104").unwrap_err().cause().contains("overlap"));
    }

    #[test]
    fn each_channel_has_its_own_power_and_so_its_own_reach() {
        let radio = backhaul("wifi6-outdoor", "eu", "102,151").unwrap();
        let airtime = radio.airtime().unwrap();
        assert_eq!([102, 151].map(|channel| airtime.on(channel).budget.eirp_dbm), [24.0, 14.0]);
        // At 80 m and 5755 MHz: 14 + 8 - 47.65 - 41.87 = -67.52 dBm, which less 10 dB clears only MCS 0.
        assert_eq!([102, 151].map(|channel| radio.rate_on_mbps(channel, 80.0)), [Some(137.6), Some(34.4)]);
        assert_eq!((radio.rate_on_mbps(151, 100.0), airtime.breaches.len()), (None, 0));
        let us = backhaul("wifi6-outdoor", "us", "").unwrap();
        assert_eq!([38, 159].map(|channel| us.airtime().unwrap().on(channel).budget.eirp_dbm), [23.0, 24.0]);
    }

    #[test]
    fn indoor_and_imaginary_channels_and_regions_are_refused() {
        let cause = |profile, region, channels| backhaul(profile, region, channels).unwrap_err().cause().to_owned();
        assert!(cause("wifi6-outdoor", "eu", "38,102").contains("does not allow channel 38 outdoors"));
        assert!(cause("wifi6", "de", "54").contains("does not allow channel 54 outdoors"));
        assert!(cause("wifi5-outdoor", "us", "104").contains("there is no channel 104 at 40 MHz"));
        assert!(cause("wifi6-outdoor", "mars", "").contains("the region \"mars\""));
    }

    #[test]
    fn channels_that_are_often_for_indoors_are_used_only_on_request_and_with_a_warning() {
        let airtime = |channels| backhaul("wifi6-outdoor", "hr", channels).unwrap().airtime().unwrap().clone();
        assert_eq!((airtime("").channels[0], airtime("").breaches.len()), (102, 0));
        assert!(airtime("38,102").breaches.concat().contains("channel 38 for indoors"));
    }

    #[test]
    fn hearing_does_not_depend_on_which_rates_are_listed_or_in_what_order() {
        let airtime = |name, from, to| edited_profile(name, from, to).unwrap().backhaul.airtime().unwrap().clone();
        let slow = "[-82, 17.2], [-79, 34.4],";
        for (name, rows) in [("wifi6", "[-79, 34.4], [-82, 17.2],"), ("wifi6-outdoor", "")] {
            assert_eq!(airtime(name, slow, rows).strongest.hearing, airtime(name, slow, slow).strongest.hearing);
        }
        let keener = airtime("wifi6-outdoor", slow, "[-79, 34.4], [-94, 17.2],");
        assert_eq!(keener.strongest.budget.signal_dbm(keener.strongest.hearing.open.full_m).round(), -91.0);
        assert!(airtime("wifi6", slow, "").breaches.concat().contains("detect_dbm = -79"));
    }
}
