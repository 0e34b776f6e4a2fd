//! Which stations could serve each client, and at what cost in airtime.

use rayon::prelude::*;

use super::{Client, Load, Network, Weight, Worth, round_up};
use crate::model::{AccessBand, DemandId, DeviceChoice, DistrictId, Equipment, NodeId};
use crate::radio::Problem;

/// So slow that no radio has room for it. A client out of reach is turned down before its air is asked for.
const OUT_OF_REACH_MBPS: f64 = 0.01;

pub(super) fn air_per_load(problem: &Problem) -> Vec<f64> {
    let rates_mbps = problem.profile.access.air.iter().flat_map(|air| &air.rates.rates_mbps);
    rates_mbps.chain([&OUT_OF_REACH_MBPS]).map(|rate_mbps| Weight::REFERENCE_MBPS / rate_mbps).collect()
}

impl Network<'_> {
    pub fn can_serve(&self, node: NodeId, client: DemandId) -> bool {
        self.covers[node].binary_search(&client).is_ok()
    }

    /// Like `can_serve`, but faster, for a reachable site and a client that another station like its own can serve.
    #[inline]
    pub fn can_take_over(&self, site: NodeId, id: DemandId) -> bool {
        let client = &self.clients[id];
        if !self.range_decides_access || client.is_anchor {
            return self.can_serve(site, id);
        }
        self.node(site).at.distance_m(client.at) <= self.problem.profile.access.range_m
    }

    /// Whether the client matters and something could serve it.
    pub fn is_wanted(&self, client: DemandId) -> bool {
        self.clients[client].matters() && !self.covered_by[client].is_empty()
    }

    pub fn counts_access_air(&self) -> bool {
        self.problem.profile.access.air.is_some()
    }

    /// A share of the time, in the units of `access_air`.
    pub fn air_of_share(&self, share: f64) -> Weight {
        Weight::of(self.units.capacity(share * Weight::REFERENCE_MBPS))
    }

    /// What serving the client from the best device there takes of the air; zero where that is not counted.
    #[inline]
    pub fn access_air(&self, node: NodeId, id: DemandId) -> Weight {
        let (Some(air), client) = (&self.problem.profile.access.air, &self.clients[id]) else { return Weight::ZERO };
        let is_walled = self.walled.get(id.index()).is_some_and(|nodes| nodes.contains(&node));
        let step = air.rates.step(self.problem.slant_sq(node, client.at, client.ground_m), is_walled);
        Weight(round_up(client.load.as_f64() * self.air_per_load[step]))
    }

    /// The same from this device, and whether that is at 5 GHz; `None` if it does not reach the client.
    #[inline]
    pub fn reception(&self, node: NodeId, choice: DeviceChoice, id: DemandId) -> Option<(Weight, bool)> {
        let client = &self.clients[id];
        if client.is_anchor {
            return Some((Weight::ZERO, false));
        }
        let is_walled = self.walled.get(id.index()).is_some_and(|nodes| nodes.contains(&node));
        let reception = self.problem.reception(node, choice, id, is_walled)?;
        Some((
            Weight(round_up(client.load.as_f64() * (Weight::REFERENCE_MBPS / reception.rate_mbps))),
            reception.band == AccessBand::Ghz5,
        ))
    }

    pub(super) fn list_coverage(&mut self) {
        let (Problem { instance, profile, .. }, units) = (self.problem, self.units);
        let client = |point: DemandId| Client {
            at: instance.demand[point].at,
            ground_m: instance.demand[point].ground_m,
            load: units.load(instance.demand[point].mbps),
            value: units.worth(instance.value(point)),
            worth: units.worth(instance.demand[point].worth()),
            places: instance.demand[point].places,
            is_anchor: false,
            district: instance.districts.get(point.index()).copied().flatten().unwrap_or(DistrictId::MAX),
        };
        self.clients = instance.demand_ids().map(client).collect();
        let best_link_mbps = profile.best_link_mbps();
        let serving_nodes = |point: DemandId| {
            let fits = |mbps: f64| self.clients[point].load <= units.capacity(mbps);
            let could_serve = |node: NodeId| {
                self.least_hops[node] == 0 && self.problem.has_access_radio(node, Equipment::Gateway)
                    || self.offers(node, Equipment::Router) && fits(best_link_mbps)
            };
            let mut nodes: Vec<_> = (self.index.within(instance.demand[point].at, profile.access.range_m))
                .filter(|&node| could_serve(node) && profile.access.capacity_mbps.is_none_or(fits))
                .filter(|&node| self.problem.reaches(node, point))
                .collect();
            nodes.sort_unstable();
            nodes.into_boxed_slice()
        };
        self.covered_by = (0..instance.demand.len() as u32).into_par_iter().map(DemandId).map(serving_nodes).collect();
        if self.counts_access_air() && self.problem.has_obstacles() {
            let walled = |(point, nodes): (usize, &[NodeId])| {
                nodes.iter().copied().filter(|&node| self.problem.is_walled(node, DemandId(point as u32))).collect()
            };
            self.walled = self.covered_by.par_iter().map(|nodes| &nodes[..]).enumerate().map(walled).collect();
        }
        for site in instance.node_ids().filter(|&site| instance.nodes[site].must_have_station()) {
            let at = self.node(site).at;
            self.clients.push(Client {
                at,
                ground_m: 0.0,
                load: Load::ZERO,
                value: Worth::ZERO,
                worth: Worth::ZERO,
                places: 0.0,
                is_anchor: true,
                district: DistrictId::MAX,
            });
            self.covered_by.push(if self.is_reachable(site) { Box::new([site]) } else { Box::default() });
        }
        let within_reach =
            instance.district_mbps(|point| self.is_wanted(point)).into_iter().map(|mbps| mbps * (1.0 - 5e-10));
        self.owed =
            instance.owed_mbps().into_iter().zip(within_reach).map(|(owed, most)| units.load(owed.min(most))).collect();
        for client in self.client_ids() {
            self.covered_by[client].iter().for_each(|&node| self.covers[node].push(client));
        }
    }
}
