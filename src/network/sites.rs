//! What a plan can buy at each site, and the links of the mesh between sites.

use super::{Cost, Load, Network, Units};
use crate::model::{Equipment, NodeId, Xy};
use crate::radio::Problem;

/// What the search asks most often of a node, kept small so that a window's sites fit the processor's cache.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub at: Xy,
    /// The antenna's height, as far as it lengthens a link. The paper's model is flat.
    pub link_height_m: f64,
    router_cost: Cost,
    sells_router: bool,
    sells_gateway: bool,
    /// Whether a gateway stands there that costs nothing to use.
    pub has_free_gateway: bool,
    /// Whether it must hold a station.
    pub is_fixed: bool,
}

/// One step of the mesh's rate table, on the strongest channel and between the best devices.
#[derive(Debug, Clone, Copy)]
pub struct MeshRate {
    reach_m: f64,
    pub rate_mbps: f64,
    /// The most that such a link carries when it has its channel to itself.
    pub capacity: Load,
    /// The seconds that a megabit takes.
    pub airtime: f32,
}

pub(super) fn mesh_rates(problem: &Problem, units: Units) -> Vec<MeshRate> {
    let backhaul = &problem.profile.backhaul;
    let rates = backhaul.steps.iter().map(|step| MeshRate {
        reach_m: step.reach_m,
        rate_mbps: step.rate_mbps,
        capacity: units.capacity(backhaul.capacity_mbps(step.rate_mbps)),
        airtime: (1.0 / step.rate_mbps) as f32,
    });
    rates.collect()
}

impl Network<'_> {
    pub(super) fn site(&self, id: NodeId) -> Site {
        let (node, is_priced) = (self.node(id), self.equipping_cost(id) > 0.0);
        Site {
            at: node.at,
            link_height_m: if self.problem.profile.backhaul.airtime().is_some() { node.antenna_m() } else { 0.0 },
            router_cost: self.units.cost(node.router_cost),
            sells_router: self.offers(id, Equipment::Router),
            sells_gateway: is_priced || self.offers(id, Equipment::Gateway),
            has_free_gateway: node.is_existing_gateway() && !is_priced,
            is_fixed: node.must_have_station(),
        }
    }

    fn equipping_cost(&self, gateway: NodeId) -> f64 {
        self.problem.instance.gateway_costs.get(&gateway).copied().unwrap_or(0.0)
    }

    /// Whether a plan can buy this there: a router, a gateway on a fibre point, or the use of a gateway that has a price.
    #[inline]
    pub fn sells(&self, site: NodeId, equipment: Equipment) -> bool {
        match equipment {
            Equipment::Router => self.sites[site].sells_router,
            Equipment::Gateway => self.sites[site].sells_gateway,
        }
    }

    #[inline]
    pub fn cost(&self, site: NodeId, equipment: Equipment) -> Cost {
        match equipment {
            Equipment::Router => self.sites[site].router_cost,
            Equipment::Gateway => self.units.cost(self.node(site).cost(equipment) + self.equipping_cost(site)),
        }
    }

    /// The rate between two reachable nodes, if the mesh can link them.
    #[inline]
    pub fn mesh_rate(&self, a: NodeId, b: NodeId) -> Option<&MeshRate> {
        let (one, other) = (&self.sites[a], &self.sites[b]);
        let rise_m = one.link_height_m - other.link_height_m;
        let length_m = (one.at.distance_sq(other.at) + rise_m * rise_m).sqrt();
        // Counting has no branch to mispredict.
        let step = self.mesh_rates.iter().filter(|rate| length_m > rate.reach_m).count();
        let rate = self.mesh_rates.get(step)?;
        (self.length_decides_links || self.neighbours[a].binary_search(&b).is_ok()).then_some(rate)
    }

    /// The most that a link of the mesh carries when alone on its channel. It is zero where there is no link.
    #[inline]
    pub fn capacity(&self, a: NodeId, b: NodeId) -> Load {
        self.mesh_rate(a, b).map_or(Load::ZERO, |rate| rate.capacity)
    }
}
