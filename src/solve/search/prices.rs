//! What the search pays for an unserved client and for overload.
//!
//! Both are allowed while it searches, at prices that move: a client that stays unserved grows dearer
//! until it is worth a router, and all grow cheaper while they are served, until a router is dropped.

use super::{Goal, tune};
use crate::model::DemandId;
use crate::solve::state::State;

pub struct Prices<'w> {
    /// In typical routers, for every client of the city; zero outside the window.
    of_client: &'w mut Vec<f64>,
    clients: Vec<(DemandId, f64)>,
    /// In typical routers per bit per second.
    pub of_overload: f64,
    overload_range: (f64, f64),
}

impl<'w> Prices<'w> {
    pub fn new(state: &State, goal: &Goal, clients: &[DemandId], routers: usize, of_client: &'w mut Vec<f64>) -> Self {
        let network = state.network;
        let mean = |of: fn(&crate::network::Client) -> i64| {
            (clients.iter().map(|&client| of(&network.clients[client]) as f64).sum::<f64>() / clients.len() as f64)
                .max(1.0)
        };
        let (mean_worth, mean_load_bps) = (mean(|client| client.worth), mean(|client| client.load_bps));
        let share_of_router = (routers.max(1) as f64 / clients.len() as f64).min(1.0);
        let mut ceilings = Vec::with_capacity(clients.len());
        for &id in clients {
            let client = &network.clients[id];
            // Enough for a chain of the dearest routers all the way to a gateway.
            let hops = network.covered_by[id].iter().map(|&node| network.level[node]).min().unwrap_or(0);
            let chain = f64::from(hops + 2) * (goal.dearest + if state.is_replanning() { 2.0 } else { 0.0 });
            let weight = if client.is_anchor { 10.0 } else { (client.worth as f64 / mean_worth).max(1.0) };
            ceilings.push((id, chain * weight));
            of_client[id] = if client.is_anchor { chain * weight } else { tune(1, 2.0) * share_of_router };
        }
        let of_overload = tune(2, 0.1) / mean_load_bps;
        Self {
            of_client,
            clients: ceilings,
            of_overload,
            overload_range: (of_overload * tune(3, 0.1), of_overload * 1e3),
        }
    }

    pub fn of(&self, client: DemandId) -> f64 {
        self.of_client[client]
    }

    /// `valid_share` is the share of recent moves that ended without overload.
    pub fn adjust(&mut self, state: &State, valid_share: f64) {
        let (rise, fall) = (1.0 + tune(4, 0.05), 1.0 - tune(5, 0.002));
        for &(client, ceiling) in &self.clients {
            let price = &mut self.of_client[client];
            if state.serving(client).is_none() {
                *price = (*price * rise).min(ceiling);
            } else if !state.network.clients[client].is_anchor {
                *price = (*price * fall).max(tune(19, 0.02));
            }
        }
        let factor = 1.0 + tune(6, 0.02) * (tune(7, 0.3) - valid_share);
        self.of_overload = (self.of_overload * factor).clamp(self.overload_range.0, self.overload_range.1);
    }
}

impl Drop for Prices<'_> {
    fn drop(&mut self) {
        self.clients.iter().for_each(|&(client, _)| self.of_client[client] = 0.0);
    }
}
