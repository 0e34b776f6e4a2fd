//! What the search pays for an unserved client and for overload.
//!
//! Both are allowed while it searches, at prices that move: a client that stays unserved grows dearer
//! until it is worth a router, and all grow cheaper while they are served, until a router is dropped.

use super::{Aim, Goal};
use crate::model::DemandId;
use crate::network::{Client, Network, Weight};
use crate::solve::rules::{Measure, Tolerance};
use crate::solve::state::State;
use crate::solve::trees::CHANGES_PER_STATION;
use crate::solve::tuning::TUNING;

struct Range {
    client: DemandId,
    floor: f64,
    ceiling: f64,
    /// What it may rise to while its district is short.
    when_owed: f64,
}

pub struct Prices<'w> {
    /// For every client of the city; zero outside the window.
    of_client: &'w mut Vec<f64>,
    ranges: Vec<Range>,
    /// What a typical router serves.
    router_load: f64,
    overload_price: f64,
    load_price: f64,
}

impl<'w> Prices<'w> {
    pub fn new(state: &State, goal: &Goal, clients: &[DemandId], routers: usize, of_client: &'w mut Vec<f64>) -> Self {
        let (network, tuning) = (state.network, &TUNING.prices);
        let mean = |of: fn(&Client) -> f64| {
            (clients.iter().map(|&client| of(&network.clients[client])).sum::<f64>() / clients.len() as f64).max(1.0)
        };
        let (mean_value, mean_load) = (mean(|client| client.value.as_f64()), mean(|client| client.load.as_f64()));
        let share_of_router = (routers.max(1) as f64 / clients.len() as f64).min(1.0);
        let per_hop =
            goal.dear + goal.dearest_extras + if state.earlier.is_some() { CHANGES_PER_STATION as f64 } else { 0.0 };
        let range = |&id: &DemandId| {
            let client = &network.clients[id];
            // Enough for a chain of dear routers all the way to a gateway, and the dearest among them.
            if let Aim::Priced { price } = goal.aim
                && !client.is_anchor
            {
                of_client[id] = price * client.value.as_f64();
                return Range {
                    client: id,
                    floor: of_client[id],
                    ceiling: of_client[id],
                    when_owed: TUNING.districts.most_favour * of_client[id],
                };
            }
            let hops = network.covered_by[id].iter().map(|&node| network.least_hops[node]).min().unwrap_or(0);
            let hops = hops.max(
                state.serving(id).filter(|_| !network.fibre_points.is_empty()).map_or(0, |node| state.depth(node)),
            );
            let chain = f64::from(hops + 2) * per_hop + goal.dearest - goal.dear;
            let (first, floor, ceiling) = match client.value.as_f64() / mean_value {
                _ if client.is_anchor => [tuning.anchor_factor * chain; 3].into(),
                _ if let Aim::Limited { price } = goal.aim => {
                    let fair = price * client.value.as_f64();
                    (fair, tuning.limited_range.0 * fair, tuning.limited_range.1 * fair)
                }
                weight => (
                    tuning.first * share_of_router * weight.max(tuning.least_weight),
                    tuning.floor * share_of_router,
                    chain * weight.max(1.0),
                ),
            };
            of_client[id] = first.min(ceiling);
            Range { client: id, floor, ceiling, when_owed: ceiling.max(chain) }
        };
        let ranges = clients.iter().map(range).collect();
        let load_price = match goal.aim {
            Aim::Priced { price } | Aim::Limited { price } => price * mean_value / mean_load,
            Aim::ServeMost => 0.0,
        };
        Self {
            load_price,
            of_client,
            ranges,
            router_load: mean_load / share_of_router,
            overload_price: tuning.first_overload,
        }
    }

    /// Multiplies each client's price by its district's factor. Overload grows as much dearer as the clients do.
    pub fn favour(&mut self, network: &Network, factors: &[f64]) {
        let sum = |prices: &[f64]| self.ranges.iter().map(|range| prices[range.client]).sum::<f64>();
        let before = sum(self.of_client);
        for range in &self.ranges {
            self.of_client[range.client] *=
                factors.get(usize::from(network.clients[range.client].district)).unwrap_or(&1.0);
        }
        self.load_price *= if before > 0.0 { sum(self.of_client) / before } else { 1.0 };
    }

    pub fn of(&self, client: DemandId) -> f64 {
        self.of_client[client]
    }

    pub fn of_overload(&self, overload: Weight) -> f64 {
        self.overload_price * overload.as_f64() / self.router_load
    }

    /// The overload that `energy` pays for.
    pub fn tolerance(&self, energy: f64) -> Tolerance {
        Tolerance {
            overload: Weight((energy * self.router_load / self.overload_price) as i64).min(Weight::UNLIMITED),
            measure: Measure::Excess { margin: Weight((TUNING.prices.margin * self.router_load) as i64) },
        }
    }

    /// What a unit of load is worth, on average.
    pub fn of_load(&self) -> f64 {
        self.load_price
    }

    /// What the clients of a typical router are worth together.
    pub fn of_router_load(&self) -> f64 {
        self.load_price * self.router_load
    }

    /// `valid_share` is the share of recent moves that ended without overload; `progress` runs from 0 to 1.
    pub fn adjust(&mut self, state: &State, goal: &Goal, valid_share: f64, progress: f64, pace: f64) {
        let tuning = &TUNING.prices;
        let fall = 1.0 - (tuning.fall.0 + (tuning.fall.1 - tuning.fall.0) * progress) * pace;
        let is_too_large = goal.is_too_large(state.totals());
        for range in &self.ranges {
            let factor = match goal.aim {
                Aim::ServeMost if state.serving(range.client).is_none() => 1.0 + tuning.rise * pace,
                Aim::ServeMost => fall,
                Aim::Priced { .. } => 1.0,
                // Moving all prices together keeps the plan hovering about its limit.
                Aim::Limited { .. } if is_too_large => tuning.limited_steps.1,
                Aim::Limited { .. } => tuning.limited_steps.0,
            };
            let price = &mut self.of_client[range.client];
            *price = match *price {
                // All of a district's clients rise together, so that the cheapest to serve are won first.
                old if state.is_owed(range.client) && goal.aim != Aim::ServeMost => {
                    (old * (1.0 + TUNING.districts.rise)).min(range.when_owed)
                }
                old if state.is_owed(range.client) => {
                    (old * factor.max(1.0)).min(range.when_owed * TUNING.districts.most_favour)
                }
                old if old > range.ceiling => (old * (1.0 - TUNING.districts.fall)).max(range.ceiling),
                old => (old * factor).clamp(range.floor, range.ceiling),
            };
        }
        let (factor, (low, high)) =
            (1.0 + tuning.overload_gain * (tuning.valid_share - valid_share), tuning.overload_range);
        self.overload_price =
            (self.overload_price * factor).clamp(low * tuning.first_overload, high * tuning.first_overload);
    }
}

impl Drop for Prices<'_> {
    fn drop(&mut self) {
        self.ranges.iter().for_each(|range| self.of_client[range.client] = 0.0);
    }
}
