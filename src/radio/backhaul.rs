//! The radio that links stations: its rates by length, and how its links share the air.

use super::{CarrierSense, LinkBudget, Region, Transceiver, is_shared_with_weather_radar};
use crate::model::Channel;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RateStep {
    pub reach_m: f64,
    pub rate_mbps: f64,
}

/// `steps` are shortest first. `None` beyond the last.
#[inline]
fn rate_at(steps: &[RateStep], distance_m: f64) -> Option<f64> {
    // Counting has no branch to mispredict, and this is the search's innermost call.
    steps.get(steps.iter().filter(|step| distance_m > step.reach_m).count()).map(|step| step.rate_mbps)
}

impl RateStep {
    /// The best rate at each distance, of all these. Shortest and fastest first.
    pub fn best_of(steps: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut steps = Vec::from_iter(steps);
        steps.sort_by(|a, b| b.rate_mbps.total_cmp(&a.rate_mbps).then(b.reach_m.total_cmp(&a.reach_m)));
        steps.dedup_by(|step, faster| step.reach_m <= faster.reach_m);
        steps
    }
}

/// How links on one channel share it.
#[derive(Debug, Clone, PartialEq)]
pub enum Sharing {
    /// The paper's rule: a link's channel is its level, and the loads within `rho` lengths fit its rate.
    ByLevel {
        rho: f64,
    },
    Airtime(Box<Airtime>),
}

/// Over links that hear each other, load divided by throughput adds up to at most `ceiling`.
#[derive(Debug, Clone, PartialEq)]
pub struct Airtime {
    pub channels: Vec<Channel>,
    pub ceiling: f64,
    /// Throughput as a share of the rate.
    pub efficiency: f64,
    pub width_mhz: u16,
    pub region: Region,
    /// The most that any of the channels may radiate.
    pub limit_dbm: f64,
    /// The same for each channel, in their order.
    pub limits_dbm: Vec<f64>,
    /// The profile's own mesh radio.
    pub radio: Transceiver,
    /// No link of the mesh is longer, whatever its radios.
    pub longest_m: f64,
    pub obstacle_loss_db: f64,
    /// At the power of the strongest channel.
    pub strongest: Reach,
    /// The channels that are held to less.
    pub weaker: Vec<(Channel, Reach)>,
    /// Whether the channels of weather radar are used only where no other will do.
    pub spares_weather_radar: bool,
    /// What the planner should be warned of, such as channels beyond the region's rules, a sentence each.
    pub breaches: Vec<String>,
}

/// What a radio does at one power.
#[derive(Debug, Clone, PartialEq)]
pub struct Reach {
    pub budget: LinkBudget,
    pub steps: Vec<RateStep>,
    /// For each step.
    pub sensitivities_dbm: Vec<f64>,
    pub hearing: CarrierSense,
}

impl Airtime {
    #[inline]
    pub fn on(&self, channel: Channel) -> &Reach {
        self.weaker.iter().find(|weaker| weaker.0 == channel).map_or(&self.strongest, |weaker| &weaker.1)
    }

    pub fn is_weather_channel(&self, channel: Channel) -> bool {
        is_shared_with_weather_radar(channel, self.width_mhz)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Backhaul {
    /// On the strongest channel, between the best devices. Shortest and fastest first; never empty.
    pub steps: Vec<RateStep>,
    pub sharing: Sharing,
    /// For the Fresnel zone.
    pub wavelength_m: f64,
}

impl Backhaul {
    pub fn longest_link_m(&self) -> f64 {
        self.steps.last().map_or(0.0, |step| step.reach_m)
    }

    /// On the strongest channel.
    #[inline]
    pub fn rate_mbps(&self, length_m: f64) -> Option<f64> {
        rate_at(&self.steps, length_m)
    }

    #[inline]
    pub fn rate_on_mbps(&self, channel: Channel, length_m: f64) -> Option<f64> {
        rate_at(self.steps_on(channel), length_m)
    }

    #[inline]
    pub fn steps_on(&self, channel: Channel) -> &[RateStep] {
        self.airtime().map_or(&self.steps, |airtime| &airtime.on(channel).steps)
    }

    /// A link's signal in dBm, and its margin in dB above what its rate needs. Only a link budget gives them.
    pub fn signal(&self, channel: Channel, length_m: f64) -> Option<(f64, f64)> {
        let reach = self.airtime()?.on(channel);
        let (step, signal_dbm) =
            (reach.steps.iter().position(|step| length_m <= step.reach_m)?, reach.budget.signal_dbm(length_m));
        Some((signal_dbm, signal_dbm - reach.sensitivities_dbm[step]))
    }

    #[inline]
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

    pub fn is_last_resort(&self, channel: Channel) -> bool {
        self.airtime().is_some_and(|airtime| airtime.spares_weather_radar && airtime.is_weather_channel(channel))
    }

    /// The share of the time that links which hear each other may fill.
    pub fn ceiling(&self) -> f64 {
        self.airtime().map_or(1.0, |airtime| airtime.ceiling)
    }

    /// The most that a link of this rate carries when it has its channel to itself.
    #[inline]
    pub fn capacity_mbps(&self, rate_mbps: f64) -> f64 {
        self.airtime().map_or(rate_mbps, |airtime| rate_mbps * airtime.efficiency * airtime.ceiling)
    }

    pub fn best_capacity_mbps(&self) -> f64 {
        self.capacity_mbps(self.steps[0].rate_mbps)
    }

    /// Beyond this, a link counts for another in part at most.
    pub fn full_interference_reach_m(&self) -> f64 {
        self.airtime().map_or(self.interference_reach_m(), |airtime| airtime.strongest.hearing.open.full_m)
    }

    /// No link disturbs another whose ends are all further than this from its own.
    pub fn interference_reach_m(&self) -> f64 {
        match &self.sharing {
            Sharing::ByLevel { rho } => rho * self.longest_link_m(),
            Sharing::Airtime(airtime) => airtime.strongest.hearing.open.faint_m,
        }
    }
}
