//! The radio that links stations: its rates by length, and how its links share the air.

use super::LinkBudget;
use crate::model::Channel;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RateStep {
    pub reach_m: f64,
    pub rate_mbps: f64,
}

/// How links on one channel share it.
#[derive(Debug, Clone, PartialEq)]
pub enum Sharing {
    /// The paper's rule: a link's channel is its level, and the loads within `rho` lengths fit its rate.
    ByLevel {
        rho: f64,
    },
    Airtime(Airtime),
}

/// Over links that hear each other, load divided by throughput adds up to at most `ceiling`.
#[derive(Debug, Clone, PartialEq)]
pub struct Airtime {
    pub channels: Vec<Channel>,
    pub ceiling: f64,
    /// Throughput as a share of the rate.
    pub efficiency: f64,
    pub hearing_m: f64,
    pub obstructed_hearing_m: f64,
    pub budget: LinkBudget,
    /// For each of the profile's rate steps.
    pub sensitivities_dbm: Vec<f64>,
    /// Where the planner's own channels or power go beyond the region's rules, a sentence each.
    pub breaches: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Backhaul {
    /// Shortest and fastest first; never empty.
    pub steps: Vec<RateStep>,
    pub sharing: Sharing,
    /// For the Fresnel zone.
    pub wavelength_m: f64,
}

impl Backhaul {
    pub fn longest_link_m(&self) -> f64 {
        self.steps.last().map_or(0.0, |step| step.reach_m)
    }

    #[inline]
    pub fn rate_mbps(&self, length_m: f64) -> Option<f64> {
        // Counting has no branch to mispredict, and this is the search's innermost call.
        self.steps.get(self.steps.iter().filter(|step| length_m > step.reach_m).count()).map(|step| step.rate_mbps)
    }

    /// A link's signal in dBm, and its margin in dB above what its rate needs. Only a link budget gives them.
    pub fn signal(&self, length_m: f64) -> Option<(f64, f64)> {
        let (airtime, step) = (self.airtime()?, self.steps.iter().position(|step| length_m <= step.reach_m)?);
        let signal_dbm = airtime.budget.signal_dbm(length_m);
        Some((signal_dbm, signal_dbm - airtime.sensitivities_dbm[step]))
    }

    pub fn airtime(&self) -> Option<&Airtime> {
        match &self.sharing {
            Sharing::ByLevel { .. } => None,
            Sharing::Airtime(airtime) => Some(airtime),
        }
    }

    /// Where levels are channels, any will do.
    pub fn has_channel(&self, channel: Channel) -> bool {
        self.airtime().is_none_or(|airtime| airtime.channels.contains(&channel))
    }

    /// The most that a link of this rate carries when it has its channel to itself.
    #[inline]
    pub fn capacity_mbps(&self, rate_mbps: f64) -> f64 {
        self.airtime().map_or(rate_mbps, |airtime| rate_mbps * airtime.efficiency * airtime.ceiling)
    }

    pub fn best_capacity_mbps(&self) -> f64 {
        self.capacity_mbps(self.steps[0].rate_mbps)
    }

    /// No link disturbs another whose ends are all further than this from its own.
    pub fn interference_reach_m(&self) -> f64 {
        match &self.sharing {
            Sharing::ByLevel { rho } => rho * self.longest_link_m(),
            Sharing::Airtime(airtime) => airtime.hearing_m,
        }
    }
}
