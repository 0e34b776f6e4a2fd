//! The `[access]` section of a profile, and its `[access.air]`.

use serde::Deserialize;

use super::channel_plan::refusal;
use super::ranges::{MAX_REACH_M, within, within_if_given};
use super::rate_table::RateTable;
use crate::base::error::{Error, Result};
use crate::model::Channel;
use crate::radio::{Access, AccessAir, AccessLimits, Airtime, ClientRates, LinkBudget, frequency_mhz, is_5_ghz};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AccessSection {
    range_m: f64,
    obstructed_range_m: Option<f64>,
    capacity_mbps: Option<f64>,
    max_clients: Option<u32>,
    #[serde(default)]
    channels: Vec<Channel>,
    #[serde(default)]
    at_gateways: bool,
    air: Option<AirSection>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AirSection {
    power_dbm: f64,
    antenna_gain_dbi: f64,
    fade_margin_db: f64,
    path_loss_exponent: f64,
    obstacle_loss_db: f64,
    airtime_ceiling: f64,
    own_airtime_ceiling: Option<f64>,
    detect_dbm: Option<f64>,
    #[serde(default)]
    hearing_taper_db: f64,
    mcs: Vec<(f64, f64)>,
}

impl AccessSection {
    /// `headroom` is the share of the usable airtime to keep free.
    pub fn compile(mut self, backhaul: Option<&Airtime>, headroom: f64) -> Result<Access> {
        let air = self.air.take().map(|air| air.compile(&self.channels, backhaul, headroom));
        let air = air.transpose().map_err(|error| error.within("[access.air]"))?;
        let range_m = within("range_m", self.range_m, 1.0, MAX_REACH_M)?;
        let obstructed_m =
            within_if_given("obstructed_range_m", self.obstructed_range_m, 0.0, range_m)?.unwrap_or(range_m);
        let capacity_mbps = within_if_given("capacity_mbps", self.capacity_mbps, 0.01, 1e6)?;
        let most_mbps = air.as_ref().map(|air| air.rates.rates_mbps[0] * air.own_ceiling);
        let access = Access {
            range_m,
            obstructed_range_m: obstructed_m,
            capacity_mbps,
            stated: AccessLimits { range_m, obstructed_range_m: obstructed_m, capacity_mbps },
            max_clients: within_if_given("max_clients", self.max_clients.map(f64::from), 1.0, 1e6)?
                .map(|most| most as usize),
            channels: self.channels,
            at_gateways: self.at_gateways,
            air,
        };
        Ok(access.held_to(most_mbps))
    }
}

impl AirSection {
    fn compile(&self, channels: &[Channel], backhaul: Option<&Airtime>, headroom: f64) -> Result<AccessAir> {
        let gain_dbi = within("antenna_gain_dbi", self.antenna_gain_dbi, -10.0, 40.0)?;
        let limit_dbm = limit_dbm(channels, backhaul)?;
        let to_client = LinkBudget {
            eirp_dbm: (within("power_dbm", self.power_dbm, -20.0, 40.0)? + gain_dbi).min(limit_dbm),
            receive_gain_dbi: 0.0,
            frequency_mhz: frequency_mhz(channels.iter().copied().max().unwrap_or(1)),
            path_loss_exponent: within("path_loss_exponent", self.path_loss_exponent, 1.5, 6.0)?,
            fade_margin_db: within("fade_margin_db", self.fade_margin_db, 0.0, 60.0)?,
        };
        let (table, to_radio) = (
            RateTable::new(&self.mcs, AccessAir::WIDTH_MHZ, 1.0)?,
            LinkBudget { receive_gain_dbi: gain_dbi, ..to_client },
        );
        let wall_stretch = to_client.reach_m(0.0) / to_client.reach_m(self.obstacle_loss_db);
        let ceiling = within("airtime_ceiling", self.airtime_ceiling, 0.01, 1.0)?;
        let own_ceiling = within_if_given("own_airtime_ceiling", self.own_airtime_ceiling, 0.01, ceiling)?;
        Ok(AccessAir {
            budget: to_client,
            limit_dbm,
            obstacle_loss_db: self.obstacle_loss_db,
            antenna_gain_dbi: gain_dbi,
            rates: ClientRates::new(&table.steps(&to_client, MAX_REACH_M)?.0, wall_stretch),
            hearing: table.hearing(&to_radio, self.detect_dbm, self.hearing_taper_db, self.obstacle_loss_db)?,
            ceiling: ceiling * (1.0 - headroom),
            own_ceiling: own_ceiling.unwrap_or(ceiling) * (1.0 - headroom),
        })
    }
}

/// The power that is lawful on all the access channels, which must be able to work side by side.
fn limit_dbm(channels: &[Channel], backhaul: Option<&Airtime>) -> Result<f64> {
    let Some(backhaul) = backhaul else {
        return Err(Error::new("it needs a [radio] section", "start from: meshplan init --profile wifi6-outdoor."));
    };
    let mut all = [channels, &backhaul.channels].concat();
    all.sort_unstable();
    if channels.is_empty() || channels.iter().copied().any(is_5_ghz) || !all.is_sorted_by(|a, b| b.abs_diff(*a) >= 4) {
        return Err(Error::new(
            "the access channels are not all of the 2.4 GHz band, or overlap each other or the backhaul's",
            "list them under [access], such as channels = [1, 6, 11]. With a backhaul at 2.4 GHz, share them out: \
             [1] there, and [6, 11] under [radio].",
        ));
    }
    channels.iter().try_fold(f64::MAX, |limit_dbm, &channel| {
        match backhaul.region.permit(channel, AccessAir::WIDTH_MHZ) {
            Some(permit) => Ok(limit_dbm.min(permit.eirp_dbm)),
            None => Err(Error::new(
                refusal(&backhaul.region, &[channel], AccessAir::WIDTH_MHZ),
                "change the channels under [access], or --region.",
            )),
        }
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::{edited_profile, profile_with};

    #[test]
    fn a_clients_rate_falls_with_distance_and_behind_a_wall() {
        // Channel 11 is 2462 MHz, whose first metre loses 40.27 dB. At 30 m: 20 - 40.27 - 27 × 1.477 = -60.15 dBm.
        // Less 3 dB of margin that clears MCS 7 (-64 dBm); less a wall's 11 dB too, MCS 2 (-77). At 100 m it is -74.27.
        let air = profile_with(&[]).unwrap().access.air.unwrap();
        let rates = [(30.0, false), (30.0, true), (100.0, false), (100.0, true)]
            .map(|(m, walled)| air.rates.rate_mbps(m * m, walled));
        assert_eq!(rates, [Some(86.0), Some(25.8), Some(17.2), None]);
    }

    #[test]
    fn access_channels_must_be_lawful_and_apart_and_the_range_within_reach() {
        let with = |to| edited_profile("wifi6-outdoor", "channels = [1, 6, 11]", to);
        assert!(with("channels = [1, 5, 9, 13]").unwrap_err().cause().contains("does not allow channel 13"));
        for channels in ["channels = [1, 3]", "channels = [36]", ""] {
            assert!(with(channels).unwrap_err().cause().contains("overlap"));
        }
        let far = edited_profile("wifi6-outdoor", "range_m = 100", "range_m = 1000").unwrap().access;
        assert_eq!(far.range_m, far.air.unwrap().rates.reach_m());
    }
}
