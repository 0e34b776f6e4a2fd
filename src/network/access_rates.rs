//! The airtime that a client takes of each device's access radios, by the loss of its path.

use super::{Load, Weight, round_up};
use crate::model::{AccessBand, Channel, DeviceChoice};
use crate::radio::{ClientRadio, Loss, PathLoss, Problem, Propagation};

/// The rates of one radio on one channel, the fastest first.
#[derive(Debug, Clone, Default)]
struct RateSteps {
    most_losses: Vec<Loss>,
    air_per_load: Vec<f64>,
}

impl RateSteps {
    fn of(radio: &ClientRadio, propagation: &Propagation) -> Self {
        let Some(rates) = &radio.rates else {
            return Self { most_losses: vec![Loss::MAX], air_per_load: vec![0.0] };
        };
        Self {
            most_losses: rates.reaches_m().map(|reach_m| propagation.most_loss(reach_m)).collect(),
            air_per_load: rates.rates_mbps.iter().map(|rate_mbps| Weight::REFERENCE_MBPS / rate_mbps).collect(),
        }
    }

    #[inline]
    fn air_per_load(&self, loss: Loss) -> Option<f64> {
        // Counting has no branch to mispredict.
        let step: u32 = self.most_losses.iter().map(|&most| u32::from(loss > most)).sum();
        self.air_per_load.get(step as usize).copied()
    }
}

#[derive(Debug, Clone)]
struct DeviceRates {
    /// It has no steps if the device has no such radio.
    at_2_4_ghz: RateSteps,
    at_5_ghz: Vec<(Channel, RateSteps)>,
}

/// The rates of every device of the catalogue.
#[derive(Debug, Clone)]
pub struct AccessRates(Vec<DeviceRates>);

impl AccessRates {
    pub fn of(problem: &Problem, propagation: &Propagation) -> Self {
        let steps = |radio: &ClientRadio| RateSteps::of(radio, propagation);
        let devices = problem.profile.devices.models.iter().map(|model| DeviceRates {
            at_2_4_ghz: model.access.as_ref().map(steps).unwrap_or_default(),
            at_5_ghz: model.access_5ghz.iter().map(|(channel, radio)| (*channel, steps(radio))).collect(),
        });
        Self(devices.collect())
    }

    #[inline]
    pub fn of_station(&self, choice: DeviceChoice) -> StationRates<'_> {
        let rates = &self.0[choice.device.index()];
        let on_channel = rates.at_5_ghz.iter().find(|radio| Some(radio.0) == choice.channel_5ghz);
        StationRates { at_2_4_ghz: &rates.at_2_4_ghz, at_5_ghz: on_channel.map(|radio| &radio.1) }
    }
}

/// The rates of the access radios that one station has switched on.
#[derive(Debug, Clone, Copy)]
pub struct StationRates<'a> {
    at_2_4_ghz: &'a RateSteps,
    at_5_ghz: Option<&'a RateSteps>,
}

impl StationRates<'_> {
    /// The faster band for a client, and the air that a unit of its load takes there. It is `None` out of reach.
    #[inline]
    pub fn air_per_load(&self, loss: PathLoss) -> Option<(AccessBand, f64)> {
        let lower = self.at_2_4_ghz.air_per_load(loss[AccessBand::Ghz2_4]);
        match self.at_5_ghz.and_then(|steps| steps.air_per_load(loss[AccessBand::Ghz5])) {
            Some(upper) if lower.is_none_or(|lower| upper <= lower) => Some((AccessBand::Ghz5, upper)),
            _ => Some((AccessBand::Ghz2_4, lower?)),
        }
    }

    /// The faster band for a client with this load, and the air that it takes there.
    #[inline]
    pub fn air(&self, loss: PathLoss, load: Load) -> Option<(AccessBand, Weight)> {
        let (band, air_per_load) = self.air_per_load(loss)?;
        Some((band, Weight(round_up(load.as_f64() * air_per_load))))
    }
}
