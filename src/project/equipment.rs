//! From the equipment settings to the kit that a job plans with.

use super::device_file::{Devices, GENERIC_DEVICES, PROFILE_NAME};
use super::device_radio::{RadioEntry, Use};
use super::toml_text::read_text;
use super::{Config, EquipmentSettings};
use crate::base::error::{Error, Result};
use crate::base::wording::listed;
use crate::model::{Channel, DeviceId};
use crate::radio::{
    Access, AccessAir, Airtime, Carrier, CarrierSense, CarrierSenseTable, ClientRadio, ClientRates, DeviceCatalogue,
    DeviceModel, LinkBudget, Profile, RainFade, Rainfall, RateStep, Transceiver, channel_at_60_ghz, frequency_mhz,
    is_60_ghz, oxygen_db_per_km,
};

/// A built-in feeder radio's price, in routers, unless one is given.
const FEEDER_PRICE_IN_ROUTERS: f64 = 0.5;
/// At 60 GHz: what an obstacle takes from an interfering signal, and how far below detection one counts in part.
const WALL_AT_60_GHZ_DB: f64 = 30.0;
const TAPER_AT_60_GHZ_DB: f64 = 3.0;
/// For a country that the table lists no such band for: three channels, at the power that most allow.
const CAUTIOUS_60_GHZ: (u16, f64) = (3, 40.0);

impl Config {
    pub fn devices_text(&self) -> Result<Option<String>> {
        self.equipment.devices.get().as_deref().map(read_text).transpose()
    }

    pub(super) fn equip(&self, mut profile: Profile) -> Result<Profile> {
        let (settings, toml) = (&self.equipment, self.devices_text()?);
        let bands_ghz = bands_ghz(settings)?;
        if toml.is_none() && bands_ghz.as_ref().is_none_or(Vec::is_empty) {
            return Ok(profile);
        }
        let Some(airtime) = profile.backhaul.airtime() else {
            let name = if toml.is_some() { settings.devices.name() } else { settings.feeders.name() };
            let cause =
                format!("--{name} needs a profile with a link budget and channels, and this one has a table of rates");
            return Err(Error::new(cause, "leave it out, or use --profile wifi6-outdoor.").blaming(name));
        };
        let mut devices = match toml.zip(settings.devices.peek().as_ref()) {
            Some((toml, path)) => {
                Devices::parse(&toml, &profile, |_| true).map_err(|error| error.within(path.display()))?
            }
            None => Devices::default(),
        };
        bands_ghz.iter().try_for_each(|bands_ghz| self.choose_feeders(&mut devices, bands_ghz, &profile))?;
        if devices.models.len() >= DeviceId::COUNT {
            return Err(Error::new(
                format!("there are {} devices", devices.models.len()),
                format!("keep {} at most.", DeviceId::COUNT - 1),
            ));
        }
        let kit = kit(devices, &profile, airtime, settings);
        if kit.lists_routers() {
            profile.backhaul.steps = best_steps(&kit, airtime);
            profile.access = best_access(&kit, profile.access);
        }
        Ok(Profile { kit: Some(kit.into()), ..profile })
    }

    /// Leaves the catalogue's feeders of these bands, and adds the built-in one for a band that it lacks.
    fn choose_feeders(&self, devices: &mut Devices, bands_ghz: &[f64], profile: &Profile) -> Result<()> {
        let is_of = |model: &DeviceModel, ghz: f64| {
            model.feeder.as_ref().is_some_and(|feeder| feeder.is_60_ghz == (ghz == 60.0))
        };
        for model in &mut devices.models {
            if !bands_ghz.iter().any(|&ghz| is_of(model, ghz)) {
                model.feeder = None;
            }
        }
        for &ghz in bands_ghz {
            if devices.models.iter().any(|model| is_of(model, ghz)) {
                continue;
            }
            let is_wanted = |radios: &[RadioEntry]| {
                radios.iter().all(|radio| radio.purpose == Use::Feeder && radio.band_ghz == ghz)
            };
            let generic = Devices::parse(GENERIC_DEVICES, profile, is_wanted)
                .map_err(|error| error.within(self.equipment.feeders.flag()))?;
            let cheapest =
                devices.models.iter().filter(|model| model.is_router()).map(|model| model.price).reduce(f64::min);
            let usual = || FEEDER_PRICE_IN_ROUTERS * cheapest.unwrap_or_else(|| self.router_cost());
            let price = self.equipment.feeder_cost.get().unwrap_or_else(usual);
            for mut model in generic.models {
                while devices.models.iter().any(|other| other.name.to_lowercase() == model.name.to_lowercase()) {
                    model.name.insert_str(0, "built-in ");
                }
                devices.models.push(DeviceModel { price, ..model });
            }
            devices.detect_at_60_ghz_dbm = generic.detect_at_60_ghz_dbm.or(devices.detect_at_60_ghz_dbm);
        }
        Ok(())
    }
}

/// Sorted. `None` if the planner has named none, which leaves those of the catalogue.
fn bands_ghz(settings: &EquipmentSettings) -> Result<Option<Vec<f64>>> {
    let words = settings.feeders.get();
    let bands_ghz = Vec::from_iter([5.0, 60.0].into_iter().filter(|ghz| words.contains(&format!("{ghz}ghz"))));
    if !bands_ghz.is_empty() && words.iter().any(|word| word == "none") {
        return Err(Error::new(format!("{} names both none and a band", settings.feeders.flag()), "keep one of them."));
    }
    Ok((!words.is_empty()).then_some(bands_ghz))
}

fn kit(devices: Devices, profile: &Profile, airtime: &Airtime, settings: &EquipmentSettings) -> DeviceCatalogue {
    let air = profile.access.air.as_ref();
    let (eirp_dbm, gain_dbi) =
        air.map_or(AccessAir::USUAL_EIRP_AND_GAIN, |air| (air.budget.eirp_dbm, air.antenna_gain_dbi));
    let access = Some(ClientRadio { eirp_dbm, gain_dbi, rates: air.map(|air| air.rates.clone()) });
    let own = DeviceModel {
        name: PROFILE_NAME.into(),
        mesh: Some(airtime.radio.clone()),
        mesh_radios: 2,
        access,
        ..DeviceModel::default()
    };
    let (models, mut cautions) = ([vec![own], devices.models].concat(), Vec::new());
    let feeders = || models.iter().filter_map(|model| model.feeder.as_ref());
    let rainfall = match feeders().next() {
        Some(_) => Rainfall {
            mm_per_h: settings.rain_mm_per_h.get(),
            availability_percent: settings.availability_percent.get(),
        },
        None => Rainfall { mm_per_h: 0.0, availability_percent: *settings.availability_percent.peek() },
    };
    let mut limits_dbm = Vec::from_iter(airtime.channels.iter().copied().zip(airtime.limits_dbm.iter().copied()));
    if feeders().any(|feeder| feeder.is_60_ghz) {
        limits_dbm.extend(airtime.region.limits_at_60_ghz_dbm().unwrap_or_else(|| {
            let (channels, dbm) = CAUTIOUS_60_GHZ;
            cautions.push(format!(
                "meshplan's table has no outdoor band at 60 GHz for {}, so the feeders are planned on channels 1 to {channels} at {dbm} dBm. Ask your regulator.",
                airtime.region.name
            ));
            (1..=channels).map(|number| (channel_at_60_ghz(number), dbm)).collect()
        }));
    }
    if air.is_none()
        && models[1..].iter().any(|model| model.has_access() || devices.idle_at_5_ghz.contains(&model.name))
    {
        let idle = if devices.idle_at_5_ghz.is_empty() {
            String::new()
        } else {
            format!(", and those at 5 GHz ({}) are not used", listed(&devices.idle_at_5_ghz))
        };
        cautions.push(format!("this profile does not count the clients' airtime, so all the devices' access radios have its range and capacity{idle}. Use --profile wifi6-outdoor to plan with their own figures."));
    }
    let carrier =
        |(channel, limit_dbm)| carrier(channel, limit_dbm, &models, airtime, rainfall, devices.detect_at_60_ghz_dbm);
    DeviceCatalogue {
        carriers: limits_dbm.into_iter().map(carrier).collect(),
        access_carrier_sense: air.map(|air| {
            CarrierSenseTable::new(|loudness_db| {
                air.hearing.louder_by(loudness_db - eirp_dbm - gain_dbi, air.budget.path_loss_exponent)
            })
        }),
        models,
        rainfall,
        cautions,
    }
}

fn carrier(
    channel: Channel,
    limit_dbm: f64,
    models: &[DeviceModel],
    airtime: &Airtime,
    rainfall: Rainfall,
    detect_at_60_ghz_dbm: Option<f64>,
) -> Carrier {
    let (plain, ghz) = (&airtime.strongest, frequency_mhz(channel) / 1000.0);
    let path = match is_60_ghz(channel) {
        true => LinkBudget { frequency_mhz: frequency_mhz(channel), path_loss_exponent: 2.0, ..plain.budget },
        false => plain.budget,
    };
    let plain_loudness_db = path.eirp_dbm + path.receive_gain_dbi;
    let mut carrier = Carrier {
        channel,
        limit_dbm,
        first_metre_db: plain_loudness_db - path.signal_dbm(1.0),
        path_loss_exponent: path.path_loss_exponent,
        oxygen_db_per_km: oxygen_db_per_km(ghz),
        rain: RainFade::new(rainfall, ghz),
        carrier_sense: CarrierSenseTable::new(|loudness_db| {
            plain.hearing.louder_by(loudness_db - plain_loudness_db, path.path_loss_exponent)
        }),
        earshot_m: 0.0,
        all_round_earshot_m: 0.0,
    };
    if let Some(detect_dbm) = detect_at_60_ghz_dbm.filter(|_| is_60_ghz(channel)) {
        let hearing = |loudness_db: f64| {
            CarrierSense::by_reach(
                |dbm| carrier.reach_m(loudness_db - dbm),
                detect_dbm,
                TAPER_AT_60_GHZ_DB,
                WALL_AT_60_GHZ_DB,
            )
        };
        carrier.carrier_sense = CarrierSenseTable::new(hearing);
    }
    let aimed =
        models.iter().filter_map(|model| model.feeder.as_ref()).filter(|feeder| feeder.is_60_ghz == is_60_ghz(channel));
    let all_round = models.iter().filter(|_| !is_60_ghz(channel));
    let linking = |radio: &Transceiver| (radio.eirp_dbm(limit_dbm), radio.gain_dbi);
    let serving = all_round
        .clone()
        .filter_map(|model| model.access_on(Some(channel)))
        .map(|radio| (radio.eirp_dbm, radio.gain_dbi));
    let all_round = all_round.filter_map(|model| model.mesh.as_ref()).map(linking).chain(serving);
    let loudest = |most: (f64, f64), radio: (f64, f64)| (most.0.max(radio.0), most.1.max(radio.1));
    let all_round = all_round.fold((-1e3, -1e3), loudest);
    let [earshot_m, all_round_earshot_m] =
        [aimed.map(|feeder| linking(&feeder.radio)).fold(all_round, loudest), all_round].map(|(eirp_dbm, gain_dbi)| {
            carrier.carrier_sense.hearing((eirp_dbm + gain_dbi) as f32 + 0.01).open.faint_m + 1e-3
        });
    Carrier { earshot_m, all_round_earshot_m, ..carrier }
}

/// No two mesh radios of the kit do better.
fn best_steps(kit: &DeviceCatalogue, airtime: &Airtime) -> Vec<RateStep> {
    let (radios, budget) = (kit.models.iter().filter_map(|model| model.mesh.as_ref()), airtime.strongest.budget);
    let signals = radios.clone().flat_map(|from| radios.clone().flat_map(|to| from.signals(to, airtime.limit_dbm)));
    let steps = signals.map(|(mcs, eirp_dbm)| {
        let reach_m = LinkBudget { eirp_dbm, receive_gain_dbi: 0.0, ..budget }
            .reach_m(mcs.sensitivity_dbm + budget.fade_margin_db);
        RateStep { reach_m: (reach_m + 1e-6).min(airtime.longest_m), rate_mbps: mcs.rate_mbps }
    });
    RateStep::best_of(steps.filter(|step| step.reach_m >= 1.0))
}

/// No router of the kit does better.
fn best_access(kit: &DeviceCatalogue, mut access: Access) -> Access {
    let Some(air) = &mut access.air else { return access };
    let radios =
        kit.models.iter().flat_map(|model| model.access.iter().chain(model.access_5ghz.iter().map(|radio| &radio.1)));
    air.rates = ClientRates::best_of(radios.filter_map(|radio| radio.rates.as_ref()));
    let top_mbps = |radio: &ClientRadio| radio.rates.as_ref().map_or(0.0, |rates| rates.rates_mbps[0]);
    let both_bands = |model: &DeviceModel| {
        model.access.as_ref().map_or(0.0, top_mbps)
            + model.access_5ghz.iter().map(|radio| top_mbps(&radio.1)).fold(0.0, f64::max)
    };
    let most_mbps = kit.models.iter().map(both_bands).fold(0.0, f64::max) * air.own_ceiling;
    access.held_to(Some(most_mbps))
}
