//! The candidate graph and the coverage lists, built from R-tree range queries.

mod reasons;
mod size;

pub use reasons::unserved_reasons;
pub use size::refuse_if_too_dense;

use rayon::prelude::*;

use crate::model::{DemandId, Node, NodeId, PointIndex, Xy};
use crate::radio::Problem;

pub const UNREACHABLE: u32 = u32::MAX;

/// Loads are whole bits per second, so that adding and removing them never drifts.
pub fn to_bps(mbps: f64) -> i64 {
    (mbps * 1e6 - 1e-6).ceil() as i64
}

/// Something the solver should serve: a demand point, or an anchor that only one required site can serve.
#[derive(Debug, Clone, Copy)]
pub struct Client {
    pub at: Xy,
    pub load_bps: i64,
    /// Demand times priority, in bits per second.
    pub worth: i64,
    pub is_anchor: bool,
}

impl Client {
    /// Whether serving it justifies a router.
    pub fn matters(&self) -> bool {
        self.is_anchor || self.worth > 0
    }
}

/// Only nodes that can reach a gateway within the hop limit have links and clients.
pub struct Network<'a> {
    pub problem: &'a Problem,
    /// The demand points in their order, then the anchors.
    pub clients: Vec<Client>,
    /// The paper's level: fewest hops to a gateway among all candidates.
    pub level: Vec<u32>,
    /// The nodes that each node can link to, sorted.
    pub neighbours: Vec<Box<[NodeId]>>,
    /// The clients that each node can serve, sorted.
    pub covers: Vec<Vec<DemandId>>,
    /// The nodes that can serve each client, sorted.
    pub covered_by: Vec<Box<[NodeId]>>,
    /// Every node that is not excluded.
    pub index: PointIndex<NodeId>,
}

impl<'a> Network<'a> {
    pub fn build(problem: &'a Problem) -> Self {
        let instance = &problem.instance;
        let usable = instance.node_ids().filter(|&id| instance.nodes[id].is_usable());
        let mut network = Self {
            problem,
            clients: Vec::new(),
            level: vec![UNREACHABLE; instance.nodes.len()],
            neighbours: vec![Box::default(); instance.nodes.len()],
            covers: vec![Vec::new(); instance.nodes.len()],
            covered_by: Vec::new(),
            index: PointIndex::new(usable.map(|id| (instance.nodes[id].at, id))),
        };
        network.link_outwards_from_gateways();
        network.list_coverage();
        network
    }

    /// Takes these points out of the search.
    pub fn set_aside(&mut self, points: impl Iterator<Item = DemandId>) {
        for point in points {
            std::mem::take(&mut self.covered_by[point])
                .iter()
                .for_each(|&node| self.covers[node].retain(|&other| other != point));
        }
    }

    pub fn node(&self, id: NodeId) -> &'a Node {
        &self.problem.instance.nodes[id]
    }

    pub fn client_ids(&self) -> impl Iterator<Item = DemandId> + use<> {
        DemandId::all(self.clients.len())
    }

    pub fn max_hops(&self) -> u32 {
        self.problem.profile.max_hops.map_or(UNREACHABLE - 1, |hops| hops as u32)
    }

    pub fn is_reachable(&self, node: NodeId) -> bool {
        self.level[node] != UNREACHABLE
    }

    /// The rate between two reachable nodes, if they can be linked.
    pub fn rate_mbps(&self, a: NodeId, b: NodeId) -> Option<f64> {
        let rate_mbps = self.problem.rate_mbps(a, b)?;
        let length_decides = !self.problem.has_obstacles() && self.problem.instance.rejected_links.is_empty();
        (length_decides || self.neighbours[a].binary_search(&b).is_ok()).then_some(rate_mbps)
    }

    /// The most that the link carries when alone on its channel; zero where there is no link.
    pub fn capacity_bps(&self, a: NodeId, b: NodeId) -> i64 {
        self.rate_mbps(a, b)
            .map_or(0, |rate_mbps| (self.problem.profile.backhaul.capacity_mbps(rate_mbps) * 1e6) as i64)
    }

    pub fn can_serve(&self, node: NodeId, client: DemandId) -> bool {
        self.covers[node].binary_search(&client).is_ok()
    }

    /// Like `can_serve`, but faster, for a reachable site and a client that some router can serve.
    #[inline]
    pub fn can_take_over(&self, site: NodeId, id: DemandId) -> bool {
        let client = &self.clients[id];
        if self.problem.has_obstacles() || client.is_anchor {
            return self.can_serve(site, id);
        }
        self.node(site).at.distance_m(client.at) <= self.problem.profile.access.range_m
    }

    /// Whether the client matters and something could serve it.
    pub fn is_wanted(&self, client: DemandId) -> bool {
        self.clients[client].matters() && !self.covered_by[client].is_empty()
    }

    /// Breadth first, so that no sight line is tested among sites that no gateway can reach.
    fn link_outwards_from_gateways(&mut self) {
        let mut frontier: Vec<_> = self.problem.instance.gateways().collect();
        frontier.iter().for_each(|&gateway| self.level[gateway] = 0);
        let mut level = 0;
        while !frontier.is_empty() {
            let found: Vec<_> = frontier.par_iter().map(|&node| self.find_neighbours(node, level)).collect();
            let mut next = Vec::new();
            for (node, neighbours) in frontier.into_iter().zip(found) {
                for &neighbour in &neighbours {
                    if self.level[neighbour] == UNREACHABLE {
                        self.level[neighbour] = level + 1;
                        next.push(neighbour);
                    }
                }
                self.neighbours[node] = neighbours;
            }
            frontier = next;
            level += 1;
        }
    }

    fn find_neighbours(&self, node: NodeId, level: u32) -> Box<[NodeId]> {
        let problem = self.problem;
        let in_range = self.index.within(self.node(node).at, problem.profile.backhaul.longest_link_m());
        let mut found: Vec<_> = in_range
            .filter(|&other| {
                // Gateways do not link to each other, and the last level has no children.
                let useless =
                    level == self.level[other] && level == 0 || level == self.max_hops() && self.level[other] > level;
                if other == node || useless || problem.rate_mbps(node, other).is_none() {
                    false
                } else if problem.has_obstacles() && self.level[other] < level {
                    self.neighbours[other].binary_search(&node).is_ok()
                } else {
                    !problem.instance.is_rejected(node, other) && !problem.is_obstructed(node, other)
                }
            })
            .collect();
        found.sort_unstable();
        found.into()
    }

    fn list_coverage(&mut self) {
        let Problem { instance, profile, .. } = self.problem;
        let heaviest_at_router_mbps = profile.backhaul.capacity_mbps(profile.backhaul.steps[0].rate_mbps);
        let serving_nodes = |point: DemandId| {
            let demand = &instance.demand[point];
            let fits = |node: NodeId| {
                demand.mbps <= profile.access.capacity_mbps.unwrap_or(f64::MAX)
                    && (self.node(node).is_gateway() || demand.mbps <= heaviest_at_router_mbps)
            };
            let mut nodes: Vec<_> = (self.index.within(demand.at, profile.access.range_m))
                .filter(|&node| self.is_reachable(node) && self.problem.has_access_radio(node) && fits(node))
                .filter(|&node| self.problem.reaches(node, point))
                .collect();
            nodes.sort_unstable();
            nodes.into_boxed_slice()
        };
        self.covered_by = (0..instance.demand.len() as u32).into_par_iter().map(DemandId).map(serving_nodes).collect();
        self.clients = (instance.demand.iter())
            .map(|point| Client {
                at: point.at,
                load_bps: to_bps(point.mbps),
                worth: to_bps(point.worth()),
                is_anchor: false,
            })
            .collect();
        for site in instance.node_ids().filter(|&site| instance.nodes[site].must_have_router()) {
            self.clients.push(Client { at: self.node(site).at, load_bps: 0, worth: 0, is_anchor: true });
            self.covered_by.push(if self.is_reachable(site) { Box::new([site]) } else { Box::default() });
        }
        for client in self.client_ids() {
            self.covered_by[client].iter().for_each(|&node| self.covers[node].push(client));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_problem;

    #[test]
    fn range_queries_match_brute_force() {
        for seed in 0..5 {
            let problem = random_problem(seed, 150, 40, 1200.0, 0.5);
            let (network, instance) = (Network::build(&problem), &problem.instance);
            let reachable: Vec<_> = instance.node_ids().filter(|&node| network.is_reachable(node)).collect();
            assert!(reachable.len() > 20);
            let near = |at: Xy, radius_m: f64| -> Vec<NodeId> {
                reachable.iter().copied().filter(|&n| instance.nodes[n].at.distance_m(at) <= radius_m).collect()
            };
            for &node in reachable.iter().filter(|&&node| !instance.nodes[node].is_gateway()) {
                let mut expected = near(instance.nodes[node].at, 198.0);
                expected.retain(|&other| other != node);
                assert_eq!(*network.neighbours[node], expected);
                assert_eq!(network.level[node], expected.iter().map(|&n| network.level[n]).min().unwrap() + 1);
            }
            for point in instance.demand_ids() {
                let mut expected = near(instance.demand[point].at, 100.0);
                expected.retain(|&node| !instance.nodes[node].is_gateway());
                assert_eq!(*network.covered_by[point], expected);
            }
        }
    }
}
