//! Building the catalogue of devices, and working out how their radios hear each other on each channel.

use super::device_file::PROFILE_NAME;
use crate::model::Channel;
use crate::radio::{
    Access, AccessAir, Airtime, Attenuation, Backhaul, Carrier, CarrierSense, CarrierSenseTable, ChannelSense,
    ClientRadio, DeviceCatalogue, DeviceModel, LinkBudget, RainFade, Rainfall, Transceiver, frequency_mhz, is_60_ghz,
    oxygen_db_per_km,
};

/// What an obstacle takes from an interfering signal at 60 GHz.
const WALL_AT_60_GHZ_DB: f64 = 30.0;
/// How far below detection a signal at 60 GHz still counts in part.
const TAPER_AT_60_GHZ_DB: f64 = 3.0;

/// What the planner's settings add to a profile's own radios.
pub struct Additions {
    pub models: Vec<DeviceModel>,
    /// The channels at 60 GHz, each with the most that may be radiated on it.
    pub limits_at_60_ghz_dbm: Vec<(Channel, f64)>,
    pub detect_at_60_ghz_dbm: Option<f64>,
    pub rainfall: Rainfall,
}

impl Additions {
    pub const NONE: Self = Self {
        models: Vec::new(),
        limits_at_60_ghz_dbm: Vec::new(),
        detect_at_60_ghz_dbm: None,
        rainfall: Rainfall { mm_per_h: 0.0, availability_percent: 99.9 },
    };
}

/// The catalogue whose first device has the profile's own radios.
pub fn of(backhaul: &Backhaul, access: &Access, additions: Additions) -> DeviceCatalogue {
    let air = access.air.as_ref();
    let (eirp_dbm, gain_dbi) =
        air.map_or(AccessAir::USUAL_EIRP_AND_GAIN, |air| (air.budget.eirp_dbm, air.antenna_gain_dbi));
    let own = DeviceModel {
        name: PROFILE_NAME.into(),
        mesh: backhaul.airtime().map(|airtime| airtime.radio.clone()),
        mesh_radios: 2,
        access: Some(ClientRadio { eirp_dbm, gain_dbi, rates: air.map(|air| air.rates.clone()) }),
        ..DeviceModel::default()
    };
    let models = [&[own], &additions.models[..]].concat();

    let mut carriers = Vec::new();
    if let Some(airtime) = backhaul.airtime() {
        let of_backhaul = airtime.channels.iter().copied().zip(airtime.limits_dbm.iter().copied());
        for (channel, limit_dbm) in of_backhaul.chain(additions.limits_at_60_ghz_dbm.iter().copied()) {
            carriers.push(carrier(channel, limit_dbm, &models, airtime, &additions));
        }
    }
    let access_sense = air.map(|air| {
        let table = CarrierSenseTable::new(|loudness_db| {
            air.hearing.louder_by(loudness_db - eirp_dbm - gain_dbi, air.budget.path_loss_exponent)
        });
        let radios = models.iter().filter_map(|model| model.access.as_ref());
        let radios = Vec::from_iter(radios.map(|radio| (radio.eirp_dbm, radio.gain_dbi)));
        ChannelSense::new(table, Some(air.hearing), &radios, &[])
    });
    DeviceCatalogue { models, carriers, access_sense, rainfall: additions.rainfall, cautions: Vec::new() }
}

fn carrier(
    channel: Channel,
    limit_dbm: f64,
    models: &[DeviceModel],
    airtime: &Airtime,
    additions: &Additions,
) -> Carrier {
    let (plain, ghz) = (&airtime.strongest, frequency_mhz(channel) / 1000.0);
    let budget = if is_60_ghz(channel) {
        LinkBudget { frequency_mhz: frequency_mhz(channel), path_loss_exponent: 2.0, ..plain.budget }
    } else {
        plain.budget
    };
    let plain_loudness_db = budget.eirp_dbm + budget.receive_gain_dbi;
    let path = Attenuation {
        first_metre_db: plain_loudness_db - budget.signal_dbm(1.0),
        path_loss_exponent: budget.path_loss_exponent,
        oxygen_db_per_km: oxygen_db_per_km(ghz),
    };
    let table = match additions.detect_at_60_ghz_dbm.filter(|_| is_60_ghz(channel)) {
        Some(detect_dbm) => CarrierSenseTable::new(|loudness_db| {
            let reach_m = |signal_dbm: f64| path.reach_m(loudness_db - signal_dbm);
            CarrierSense::by_reach(reach_m, detect_dbm, TAPER_AT_60_GHZ_DB, WALL_AT_60_GHZ_DB)
        }),
        None => CarrierSenseTable::new(|loudness_db| {
            plain.hearing.louder_by(loudness_db - plain_loudness_db, path.path_loss_exponent)
        }),
    };

    let power_and_gain = |radio: &Transceiver| (radio.eirp_dbm(limit_dbm), radio.gain_dbi);
    let (mut all_round, mut aimed) = (Vec::new(), Vec::new());
    for model in models {
        let feeder = model.feeder.as_ref().filter(|feeder| feeder.is_60_ghz == is_60_ghz(channel));
        aimed.extend(feeder.map(|feeder| power_and_gain(&feeder.radio)));
        if !is_60_ghz(channel) {
            all_round.extend(model.mesh.as_ref().map(power_and_gain));
            all_round.extend(model.access_on(Some(channel)).map(|radio| (radio.eirp_dbm, radio.gain_dbi)));
        }
    }
    let of_profile = (!is_60_ghz(channel)).then(|| airtime.on(channel).hearing);
    let sense = ChannelSense::new(table, of_profile, &all_round, &aimed);
    Carrier { channel, limit_dbm, path, rain: RainFade::new(additions.rainfall, ghz), sense }
}
