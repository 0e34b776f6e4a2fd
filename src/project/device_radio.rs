//! One `[[device.radio]]` of a catalogue.

use serde::Deserialize;

use super::device_file::RateTables;
use super::ranges::{MAX_REACH_M, within, within_if_given};
use crate::base::error::{Error, Result};
use crate::radio::{
    AccessAir, Airtime, ClientRadio, ClientRates, DeviceModel, Feeder, LinkBudget, Pattern, Profile, RateStep,
    Transceiver, WIDTH_AT_60_GHZ_MHZ, band_ghz, frequency_mhz,
};

/// What a feeder has unless its entry says otherwise.
const USUAL_MOST_PER_SITE: f64 = 4.0;
const USUAL_MARGIN_AT_60_GHZ_DB: f64 = 3.0;

#[derive(Deserialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Use {
    Access,
    Mesh,
    Feeder,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RadioEntry {
    #[serde(rename = "use")]
    pub purpose: Use,
    count: Option<u32>,
    pub band_ghz: f64,
    widths_mhz: Vec<u16>,
    power_dbm: f64,
    antenna: AntennaEntry,
    streams: Option<f64>,
    rates: String,
    // The rest is for feeders.
    longest_link_m: Option<f64>,
    max_hops: Option<u32>,
    most_per_site: Option<u32>,
    least_angle_deg: Option<f64>,
    efficiency: Option<f64>,
    fade_margin_db: Option<f64>,
    pub detect_dbm: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AntennaEntry {
    gain_dbi: f64,
    beam_width_deg: Option<f64>,
    side_lobe_db: Option<f64>,
    back_lobe_db: Option<f64>,
    scan_deg: Option<f64>,
}

fn needed<T>(name: &str, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| Error::new(format!("it has no {name}"), "give every feeder one."))
}

/// The radios of one use in one device must be alike.
fn join<T: PartialEq>(radio: &mut Option<T>, another: T) -> Result<()> {
    if radio.as_ref().is_some_and(|radio| *radio != another) {
        return Err(Error::new(
            "it differs from an earlier radio of the same use",
            "make them alike, or list them as two devices.",
        ));
    }
    *radio = Some(another);
    Ok(())
}

impl RadioEntry {
    pub fn add_to(&self, model: &mut DeviceModel, tables: &RateTables, profile: &Profile) -> Result<()> {
        let airtime = profile.backhaul.airtime().ok_or_else(|| Error::internal("devices need a link budget"))?;
        let count = within("count", self.count.unwrap_or(1).into(), 1.0, 16.0)? as usize;
        let radio = self.transceiver(tables, self.width_mhz(airtime)?)?;
        self.refuse_stray_keys()?;
        match self.purpose {
            Use::Mesh => join(&mut model.mesh, radio).map(|()| model.mesh_radios += count),
            Use::Feeder => join(&mut model.feeder, self.feeder(radio, airtime)?).map(|()| model.feeder_radios += count),
            Use::Access
                if count > 1
                    || if self.band_ghz == 5.0 { !model.access_5ghz.is_empty() } else { model.access.is_some() } =>
            {
                Err(Error::new("it is a second access radio of its band", "keep one for each band."))
            }
            Use::Access => self.add_access(model, &radio, airtime, profile.access.air.as_ref()),
        }
    }

    /// The one that the job uses in its band.
    fn width_mhz(&self, airtime: &Airtime) -> Result<u16> {
        let backhaul_ghz = band_ghz(airtime.channels[0]);
        let width_mhz = match (self.purpose, self.band_ghz) {
            (Use::Access, 2.4) => AccessAir::WIDTH_MHZ,
            (Use::Feeder, 60.0) => WIDTH_AT_60_GHZ_MHZ,
            (_, ghz) if ghz == backhaul_ghz => airtime.width_mhz,
            (_, ghz) => {
                let remedy = format!(
                    "use the band of the profile's backhaul, which is {backhaul_ghz}; or 2.4 for access, or 60 for a feeder."
                );
                return Err(Error::new(format!("band_ghz is {ghz}"), remedy));
            }
        };
        self.widths_mhz.contains(&width_mhz).then_some(width_mhz).ok_or_else(|| {
            Error::new(
                format!("widths_mhz lacks {width_mhz}, which this band is planned with"),
                "add it, or use a profile with another width.",
            )
        })
    }

    fn transceiver(&self, tables: &RateTables, width_mhz: u16) -> Result<Transceiver> {
        Ok(Transceiver {
            power_dbm: within("power_dbm", self.power_dbm, -20.0, 40.0)?,
            gain_dbi: within("gain_dbi", self.antenna.gain_dbi, -10.0, 50.0)?,
            rates: tables.rates(&self.rates, width_mhz, within("streams", self.streams.unwrap_or(1.0), 1.0, 8.0)?)?,
        })
    }

    /// A figure that is given must take effect.
    fn refuse_stray_keys(&self) -> Result<()> {
        let AntennaEntry { beam_width_deg, side_lobe_db, back_lobe_db, scan_deg, .. } = self.antenna;
        let of_feeders = [
            ("beam_width_deg", beam_width_deg.filter(|&deg| deg != 360.0)),
            ("side_lobe_db", side_lobe_db),
            ("back_lobe_db", back_lobe_db),
            ("scan_deg", scan_deg),
            ("longest_link_m", self.longest_link_m),
            ("max_hops", self.max_hops.map(f64::from)),
            ("most_per_site", self.most_per_site.map(f64::from)),
            ("least_angle_deg", self.least_angle_deg),
            ("efficiency", self.efficiency),
            ("fade_margin_db", self.fade_margin_db),
        ];
        match of_feeders.into_iter().find(|(_, value)| value.is_some() && self.purpose != Use::Feeder) {
            Some((key, _)) => Err(Error::new(
                format!(
                    "{key} is for feeders only. Access and mesh radios send all round, and take their limits from the profile"
                ),
                "leave it out, or write use = \"feeder\".",
            )),
            None if self.detect_dbm.is_some() && self.band_ghz != 60.0 => {
                Err(Error::new("detect_dbm is for 60 GHz only", "set it in the profile."))
            }
            None => within_if_given("detect_dbm", self.detect_dbm, -120.0, -20.0).map(drop),
        }
    }

    fn feeder(&self, radio: Transceiver, airtime: &Airtime) -> Result<Feeder> {
        let (antenna, is_60_ghz) = (&self.antenna, self.band_ghz == 60.0);
        let given = |name, value, least, most| within(name, needed(name, value)?, least, most);
        let beam_width_deg = given("beam_width_deg", antenna.beam_width_deg, 2.0, 180.0)?;
        let usual_margin_db =
            if is_60_ghz { USUAL_MARGIN_AT_60_GHZ_DB } else { airtime.strongest.budget.fade_margin_db };
        Ok(Feeder {
            radio,
            is_60_ghz,
            pattern: Pattern::new(
                beam_width_deg,
                given("side_lobe_db", antenna.side_lobe_db, 3.0, 60.0)?,
                given("back_lobe_db", antenna.back_lobe_db, 3.0, 60.0)?,
            ),
            scan_deg: within_if_given(
                "scan_deg",
                antenna.scan_deg.filter(|&deg| deg != 0.0),
                beam_width_deg.min(150.0),
                150.0,
            )?
            .unwrap_or(0.0),
            longest_m: given("longest_link_m", self.longest_link_m, 1.0, MAX_REACH_M)?,
            max_hops: given("max_hops", self.max_hops.map(f64::from), 1.0, 100.0)? as usize,
            most_per_site: within(
                "most_per_site",
                self.most_per_site.map_or(USUAL_MOST_PER_SITE, f64::from),
                1.0,
                16.0,
            )? as usize,
            least_angle_deg: within("least_angle_deg", self.least_angle_deg.unwrap_or(beam_width_deg), 1.0, 180.0)?,
            efficiency: within("efficiency", self.efficiency.unwrap_or(airtime.efficiency), 0.01, 1.0)?,
            fade_margin_db: within("fade_margin_db", self.fade_margin_db.unwrap_or(usual_margin_db), 0.0, 60.0)?,
        })
    }

    fn add_access(
        &self,
        model: &mut DeviceModel,
        radio: &Transceiver,
        airtime: &Airtime,
        air: Option<&AccessAir>,
    ) -> Result<()> {
        if self.band_ghz == 2.4 {
            let permits = airtime.region.common_limit_dbm(false);
            let rates =
                air.map(|air| client_rates(radio, &air.budget, air.limit_dbm, air.obstacle_loss_db)).transpose()?;
            model.access = Some(ClientRadio {
                eirp_dbm: radio.eirp_dbm(air.map_or(permits, |air| air.limit_dbm)),
                gain_dbi: radio.gain_dbi,
                rates,
            });
        } else if let Some(air) = air {
            for (&channel, &limit_dbm) in airtime.channels.iter().zip(&airtime.limits_dbm) {
                let budget = LinkBudget { frequency_mhz: frequency_mhz(channel), ..air.budget };
                let rates = Some(client_rates(radio, &budget, limit_dbm, airtime.obstacle_loss_db)?);
                model.access_5ghz.push((
                    channel,
                    ClientRadio { eirp_dbm: radio.eirp_dbm(limit_dbm), gain_dbi: radio.gain_dbi, rates },
                ));
            }
        }
        Ok(())
    }
}

/// Over the same path as `budget`.
fn client_rates(radio: &Transceiver, budget: &LinkBudget, limit_dbm: f64, wall_db: f64) -> Result<ClientRates> {
    let client = Transceiver { gain_dbi: 0.0, ..radio.clone() };
    let steps = RateStep::best_of(radio.signals(&client, limit_dbm).filter_map(|(mcs, eirp_dbm)| {
        let reach_m =
            LinkBudget { eirp_dbm, ..*budget }.reach_m(mcs.sensitivity_dbm + budget.fade_margin_db).min(MAX_REACH_M);
        (reach_m >= 1.0).then_some(RateStep { reach_m, rate_mbps: mcs.rate_mbps })
    }));
    if steps.is_empty() {
        return Err(Error::new("no signal would reach even a metre", "check the power and the gain."));
    }
    Ok(ClientRates::new(&steps, budget.reach_m(0.0) / budget.reach_m(wall_db)))
}
