//! The radio that serves clients.

use std::collections::BTreeMap;

use super::{CarrierSense, LinkBudget, Problem, RateStep};
use crate::model::{Channel, NodeId, Plan, PointIndex};

#[derive(Debug, Clone, PartialEq)]
pub struct Access {
    pub range_m: f64,
    pub obstructed_range_m: f64,
    pub capacity_mbps: Option<f64>,
    pub max_clients: Option<usize>,
    pub channels: Vec<Channel>,
    pub at_gateways: bool,
    /// Where airtime is counted. There are then channels to choose from.
    pub air: Option<AccessAir>,
    pub stated: AccessLimits,
}

/// As the profile states them, before they are held to what the radios can do.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AccessLimits {
    pub range_m: f64,
    pub obstructed_range_m: f64,
    pub capacity_mbps: Option<f64>,
}

impl Access {
    /// Holds the stated limits to the rates, and to what the clients of one station can take together.
    pub fn held_to(self, most_mbps: Option<f64>) -> Self {
        let range_m = self.air.as_ref().map_or(self.stated.range_m, |air| self.stated.range_m.min(air.rates.reach_m()));
        let capacity_mbps = self.stated.capacity_mbps.into_iter().chain(most_mbps).reduce(f64::min);
        Self { range_m, obstructed_range_m: self.stated.obstructed_range_m.min(range_m), capacity_mbps, ..self }
    }
}

/// Over access radios that hear each other, each client's demand divided by its rate adds up to at most `ceiling`.
#[derive(Debug, Clone, PartialEq)]
pub struct AccessAir {
    /// From the profile's own radio to a client.
    pub budget: LinkBudget,
    pub antenna_gain_dbi: f64,
    /// The most that a radio may radiate on all the channels.
    pub limit_dbm: f64,
    pub obstacle_loss_db: f64,
    /// From the best device.
    pub rates: ClientRates,
    /// Between two of the profile's own radios.
    pub hearing: CarrierSense,
    pub ceiling: f64,
    /// For one radio's own clients; no higher than `ceiling`.
    pub own_ceiling: f64,
}

impl AccessAir {
    pub const WIDTH_MHZ: u16 = 20;
    /// For a profile that gives its access radios no power: the dBm that are lawful everywhere, and a usual antenna's dBi.
    pub const USUAL_EIRP_AND_GAIN: (f64, f64) = (20.0, 5.0);
    /// For the same profiles, to map the signal by: the outdoor ones' budget on channel 11, and their dB for a wall.
    pub const USUAL_BUDGET_AND_WALL: (LinkBudget, f64) = (
        LinkBudget {
            eirp_dbm: Self::USUAL_EIRP_AND_GAIN.0,
            receive_gain_dbi: 0.0,
            frequency_mhz: 2462.0,
            path_loss_exponent: 2.7,
            fade_margin_db: 3.0,
        },
        11.0,
    );
}

/// A client's rate by its distance.
#[derive(Debug, Clone, PartialEq)]
pub struct ClientRates {
    /// Nearest and fastest first; never empty.
    pub rates_mbps: Vec<f64>,
    reaches_sq: Vec<f64>,
    wall_stretch_sq: f64,
}

impl ClientRates {
    /// A client behind a wall has the signal of one that is `wall_stretch` times as far away.
    pub fn new(steps: &[RateStep], wall_stretch: f64) -> Self {
        let (rates_mbps, reaches_sq) = steps.iter().map(|step| (step.rate_mbps, step.reach_m.powi(2))).unzip();
        Self { rates_mbps, reaches_sq, wall_stretch_sq: wall_stretch.powi(2) }
    }

    /// The best that any of these gives, as if a wall took as little from all as from any.
    pub fn best_of<'r>(all: impl Iterator<Item = &'r Self> + Clone) -> Self {
        let step = |(&rate_mbps, reach_sq): (&f64, &f64)| RateStep { reach_m: reach_sq.sqrt() + 1e-9, rate_mbps };
        let steps =
            RateStep::best_of(all.clone().flat_map(|rates| rates.rates_mbps.iter().zip(&rates.reaches_sq).map(step)));
        Self {
            wall_stretch_sq: all.map(|rates| rates.wall_stretch_sq).fold(f64::MAX, f64::min),
            ..Self::new(&steps, 1.0)
        }
    }

    /// The place of the rate in `rates_mbps`; one past the last, out of reach.
    #[inline]
    pub fn step(&self, distance_sq: f64, is_walled: bool) -> usize {
        let distance_sq = if is_walled { distance_sq * self.wall_stretch_sq } else { distance_sq };
        self.reaches_sq.iter().filter(|&&reach_sq| distance_sq > reach_sq).count()
    }

    pub fn rate_mbps(&self, distance_sq: f64, is_walled: bool) -> Option<f64> {
        self.rates_mbps.get(self.step(distance_sq, is_walled)).copied()
    }

    /// How far each rate reaches in the open.
    pub fn reaches_m(&self) -> impl Iterator<Item = f64> {
        self.reaches_sq.iter().map(|reach_sq| reach_sq.sqrt())
    }

    pub fn reach_m(&self) -> f64 {
        self.reaches_sq.last().map_or(0.0, |reach_sq| reach_sq.sqrt())
    }
}

/// A channel for each access radio of the plan. It keeps the one that it has, or else had `before`; failing that, it
/// gets the one on which it overlaps least with its neighbours.
pub fn spread_access_channels(problem: &Problem, plan: &Plan, before: Option<&Plan>) -> BTreeMap<NodeId, Channel> {
    const ROUNDS: usize = 6;
    let (instance, access) = (&problem.instance, &problem.profile.access);
    let has_radio = |&node: &NodeId| {
        plan.equipment(instance, node).is_some_and(|it| problem.has_access_radio(node, it))
            && problem.profile.has_access_at_2_4_ghz(plan.device_choice(instance, node).device)
    };
    let mut radios = Vec::from_iter(instance.node_ids().filter(has_radio));
    radios.sort_by_cached_key(|&node| {
        (plan.uplink(node).is_some(), plan.ancestry(node).last(), plan.ancestry(node).count())
    });

    let at = |node: NodeId| instance.nodes[node].at;
    let index = PointIndex::new(radios.iter().map(|&node| (at(node), node)));
    let keeps = |node: &NodeId| {
        let had = [plan].into_iter().chain(before).filter_map(|plan| plan.access_channels.get(node));
        had.copied().find(|channel| access.channels.contains(channel))
    };
    let mut channels: BTreeMap<_, _> = radios.iter().filter_map(|node| Some((*node, keeps(node)?))).collect();
    // Radios disturb each other's clients well beyond the range at which they serve them.
    let reach_m = 4.0 * access.range_m;
    for &node in std::iter::repeat_n(&radios, ROUNDS).flatten().filter(|node| keeps(node).is_none()) {
        let overlap = |channel: &&Channel| -> u64 {
            let sharing =
                index.within(at(node), reach_m).filter(|other| *other != node && channels.get(other) == Some(channel));
            sharing.map(|other| (reach_m - at(node).distance_m(at(other))).powi(3) as u64).sum()
        };
        if let Some(&channel) = access.channels.iter().min_by_key(overlap) {
            channels.insert(node, channel);
        }
    }
    channels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{plan, problem, with_access_channels, with_wifi};

    #[test]
    fn neighbouring_access_radios_get_different_channels() {
        let problem = with_wifi(problem(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0), (450.0, 0.0)], &[], 1.0));
        let chain = plan(&[(1, 0, 102), (2, 1, 110), (3, 2, 118)], &[]);
        let before = with_access_channels(chain.clone(), &[(0, 11)]);
        assert_eq!(
            Vec::from_iter(spread_access_channels(&problem, &chain, Some(&before)).into_values()),
            [11, 1, 6, 11]
        );
    }
}
