//! From the equipment settings to the devices that a job plans with.

use super::catalogue::{self, Additions};
use super::device_file::{Devices, GENERIC_DEVICES};
use super::device_radio::{RadioEntry, Use};
use super::toml_text::read_text;
use super::{Config, EquipmentSettings};
use crate::base::error::{Error, Result};
use crate::base::wording::listed;
use crate::model::DeviceId;
use crate::radio::{
    Access, Airtime, ClientRadio, ClientRates, DeviceCatalogue, DeviceModel, LinkBudget, Profile, Rainfall, RateStep,
    channel_at_60_ghz,
};

/// A built-in feeder radio's price, in routers, unless one is given.
const FEEDER_PRICE_IN_ROUTERS: f64 = 0.5;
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
        let catalogue = catalogue_with(devices, &profile, airtime, settings);
        if catalogue.lists_routers() {
            profile.backhaul.steps = best_steps(&catalogue, airtime);
            profile.access = best_access(&catalogue, profile.access);
        }
        Ok(Profile { devices: catalogue.into(), ..profile })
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

fn catalogue_with(
    devices: Devices,
    profile: &Profile,
    airtime: &Airtime,
    settings: &EquipmentSettings,
) -> DeviceCatalogue {
    let feeders = || devices.models.iter().filter_map(|model| model.feeder.as_ref());
    let rainfall = match feeders().next() {
        Some(_) => Rainfall {
            mm_per_h: settings.rain_mm_per_h.get(),
            availability_percent: settings.availability_percent.get(),
        },
        None => Rainfall { mm_per_h: 0.0, availability_percent: *settings.availability_percent.peek() },
    };
    let (mut cautions, mut limits_at_60_ghz_dbm) = (Vec::new(), Vec::new());
    if feeders().any(|feeder| feeder.is_60_ghz) {
        limits_at_60_ghz_dbm = airtime.region.limits_at_60_ghz_dbm().unwrap_or_else(|| {
            let (channels, dbm) = CAUTIOUS_60_GHZ;
            cautions.push(format!(
                "meshplan's table has no outdoor band at 60 GHz for {}, so the feeders are planned on channels 1 to {channels} at {dbm} dBm. Ask your regulator.",
                airtime.region.name
            ));
            (1..=channels).map(|number| (channel_at_60_ghz(number), dbm)).collect()
        });
    }
    let has_access = |model: &DeviceModel| model.has_access() || devices.idle_at_5_ghz.contains(&model.name);
    if profile.access.air.is_none() && devices.models.iter().any(has_access) {
        let idle = if devices.idle_at_5_ghz.is_empty() {
            String::new()
        } else {
            format!(", and those at 5 GHz ({}) are not used", listed(&devices.idle_at_5_ghz))
        };
        cautions.push(format!("this profile does not count the clients' airtime, so all the devices' access radios have its range and capacity{idle}. Use --profile wifi6-outdoor to plan with their own figures."));
    }
    let additions = Additions {
        models: devices.models,
        limits_at_60_ghz_dbm,
        detect_at_60_ghz_dbm: devices.detect_at_60_ghz_dbm,
        rainfall,
    };
    DeviceCatalogue { cautions, ..catalogue::of(&profile.backhaul, &profile.access, additions) }
}

/// No two mesh radios of the catalogue do better.
fn best_steps(catalogue: &DeviceCatalogue, airtime: &Airtime) -> Vec<RateStep> {
    let (radios, budget) = (catalogue.models.iter().filter_map(|model| model.mesh.as_ref()), airtime.strongest.budget);
    let signals = radios.clone().flat_map(|from| radios.clone().flat_map(|to| from.signals(to, airtime.limit_dbm)));
    let steps = signals.map(|(mcs, eirp_dbm)| {
        let reach_m = LinkBudget { eirp_dbm, receive_gain_dbi: 0.0, ..budget }
            .reach_m(mcs.sensitivity_dbm + budget.fade_margin_db);
        RateStep { reach_m: (reach_m + 1e-6).min(airtime.longest_m), rate_mbps: mcs.rate_mbps }
    });
    RateStep::best_of(steps.filter(|step| step.reach_m >= 1.0))
}

/// No router of the catalogue does better.
fn best_access(catalogue: &DeviceCatalogue, mut access: Access) -> Access {
    let Some(air) = &mut access.air else { return access };
    let radios = catalogue
        .models
        .iter()
        .flat_map(|model| model.access.iter().chain(model.access_5ghz.iter().map(|radio| &radio.1)));
    air.rates = ClientRates::best_of(radios.filter_map(|radio| radio.rates.as_ref()));
    let top_mbps = |radio: &ClientRadio| radio.rates.as_ref().map_or(0.0, |rates| rates.rates_mbps[0]);
    let both_bands = |model: &DeviceModel| {
        model.access.as_ref().map_or(0.0, top_mbps)
            + model.access_5ghz.iter().map(|radio| top_mbps(&radio.1)).fold(0.0, f64::max)
    };
    let most_mbps = catalogue.models.iter().map(both_bands).fold(0.0, f64::max) * air.own_ceiling;
    access.held_to(Some(most_mbps))
}
