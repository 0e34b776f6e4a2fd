//! What the search pays for an unserved client and for overload.
//!
//! Both are allowed while it searches, at prices that move: a client that stays unserved grows dearer
//! until it is worth a router, and all grow cheaper while they are served, until a router is dropped.
//! Prices are in typical routers. The constants were tuned on random cities; results are flat around them.

use super::{Aim, Goal};
use crate::model::DemandId;
use crate::network::Client;
use crate::solve::state::{State, Tolerance};

/// What the clients of one typical router are worth together at the start.
const FIRST_PRICE: f64 = 2.9;
const RISE: f64 = 0.03;
/// Each epoch, at the start of a search and at its end.
const FALL: (f64, f64) = (0.00115, 0.00045);
/// What an overload of one typical router's load costs at the start.
const FIRST_OVERLOAD_PRICE: f64 = 1.8;
/// The price of overload moves until this share of all moves end without any.
const VALID_SHARE: f64 = 0.45;

struct Range {
    client: DemandId,
    floor: f64,
    ceiling: f64,
}

pub struct Prices<'w> {
    /// For every client of the city; zero outside the window.
    of_client: &'w mut Vec<f64>,
    ranges: Vec<Range>,
    router_load_bps: f64,
    overload_price: f64,
}

impl<'w> Prices<'w> {
    pub fn new(state: &State, goal: &Goal, clients: &[DemandId], routers: usize, of_client: &'w mut Vec<f64>) -> Self {
        let network = state.network;
        let mean = |of: fn(&Client) -> i64| {
            (clients.iter().map(|&client| of(&network.clients[client]) as f64).sum::<f64>() / clients.len() as f64)
                .max(1.0)
        };
        let (mean_worth, mean_load_bps) = (mean(|client| client.worth), mean(|client| client.load_bps));
        let share_of_router = (routers.max(1) as f64 / clients.len() as f64).min(1.0);
        let range = |&id: &DemandId| {
            let client = &network.clients[id];
            // Enough for a chain of the dearest routers all the way to a gateway.
            let hops = network.covered_by[id].iter().map(|&node| network.level[node]).min().unwrap_or(0);
            let chain = f64::from(hops + 2) * (goal.dearest + if state.is_replanning() { 3.0 } else { 0.0 });
            let (first, floor, ceiling) = match client.worth as f64 / mean_worth {
                _ if client.is_anchor => (10.0 * chain, 10.0 * chain, 10.0 * chain),
                _ if let Aim::Priced { price } | Aim::Limited { price } = goal.aim => {
                    let fair = price * goal.value_of(client) as f64;
                    (fair, 0.2 * fair, 20.0 * fair)
                }
                weight => {
                    (FIRST_PRICE * share_of_router * weight.max(0.3), 0.07 * share_of_router, chain * weight.max(1.0))
                }
            };
            of_client[id] = first.min(ceiling);
            Range { client: id, floor, ceiling }
        };
        let ranges = clients.iter().map(range).collect();
        Self {
            of_client,
            ranges,
            router_load_bps: mean_load_bps / share_of_router,
            overload_price: FIRST_OVERLOAD_PRICE,
        }
    }

    pub fn of(&self, client: DemandId) -> f64 {
        self.of_client[client]
    }

    pub fn of_overload(&self, overload: i64) -> f64 {
        self.overload_price * overload as f64 / self.router_load_bps
    }

    /// The overload that `energy` pays for.
    pub fn tolerance(&self, energy: f64) -> Tolerance {
        Tolerance {
            overload: (energy * self.router_load_bps / self.overload_price) as i64,
            margin: (0.8 * self.router_load_bps) as i64,
        }
    }

    /// `valid_share` is the share of recent moves that ended without overload; `progress` runs from 0 to 1.
    pub fn adjust(&mut self, state: &State, goal: &Goal, valid_share: f64, progress: f64, pace: f64) {
        let fall = 1.0 - (FALL.0 + (FALL.1 - FALL.0) * progress) * pace;
        let is_too_large = goal.is_too_large(state.totals());
        for range in &self.ranges {
            let factor = match goal.aim {
                Aim::ServeMost if state.serving(range.client).is_none() => 1.0 + RISE * pace,
                Aim::ServeMost => fall,
                Aim::Priced { .. } => 1.0,
                // Moving all prices together keeps the plan hovering about its limit.
                Aim::Limited { .. } if is_too_large => 0.99,
                Aim::Limited { .. } => 1.004,
            };
            self.of_client[range.client] = (self.of_client[range.client] * factor).clamp(range.floor, range.ceiling);
        }
        let factor = 1.0 + 0.05 * (VALID_SHARE - valid_share);
        self.overload_price =
            (self.overload_price * factor).clamp(0.1 * FIRST_OVERLOAD_PRICE, 1e3 * FIRST_OVERLOAD_PRICE);
    }
}

impl Drop for Prices<'_> {
    fn drop(&mut self) {
        self.ranges.iter().for_each(|range| self.of_client[range.client] = 0.0);
    }
}
