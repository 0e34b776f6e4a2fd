//! The candidate graph and the coverage lists, built from R-tree range queries.

mod access_rates;
mod coverage;
mod loss_table;
mod quotas;
mod reach;
mod reasons;
mod sight_lines;
mod sites;
mod size;
mod units;

pub use access_rates::AccessRates;
pub use coverage::Client;
pub use quotas::{Quota, QuotaId, Tier};
pub use reach::Pairing;
pub use reasons::{Hindrance, unserved_reasons};
pub use sites::{MeshRate, Site};
pub use size::refuse_if_too_dense;
pub use units::{Cost, Load, Units, Weight, Worth, round_up};

use rayon::prelude::*;

use crate::model::{DemandId, Equipment, Node, NodeId, PointIndex, Xy};
use crate::radio::{Problem, Propagation};
use loss_table::LossTable;
use sight_lines::SightLines;

pub const UNREACHABLE: u32 = u32::MAX;

/// Only nodes within the hop limit of a gateway, or of a fibre point that could become one, have links and clients.
pub struct Network<'a> {
    pub problem: &'a Problem,
    pub units: Units,
    pub sites: Vec<Site>,
    /// The south-west and north-east corners about the reachable sites.
    pub extent: (Xy, Xy),
    /// The demand points in their order, then the anchors.
    pub clients: Vec<Client>,
    pub quotas: Vec<Quota>,
    /// The paper's level: fewest hops to a gateway that exists, among all candidates.
    pub level: Vec<u32>,
    /// The same, if every fibre point were a gateway.
    pub least_hops: Vec<u32>,
    /// With feeders: the node before each on a way of `level` hops.
    pub way_in: Vec<NodeId>,
    /// Empty without feeders.
    pub pairings: Vec<Pairing>,
    /// In the backhaul's band, and at 60 GHz.
    blocked_feeders: [SightLines; 2],
    /// Whether the routers are chosen from a catalogue.
    pub picks_devices: bool,
    max_hops: u32,
    /// The nodes that each node can link to in the mesh, sorted.
    pub neighbours: Vec<Box<[NodeId]>>,
    mesh_rates: Vec<MeshRate>,
    /// Whether no obstacle or rejection rules out a link that is short enough.
    length_decides_links: bool,
    /// The clients that a station at each node could serve, the least loss first.
    pub covers: LossTable<DemandId>,
    /// The nodes that can serve each client, sorted.
    pub covered_by: LossTable<NodeId>,
    pub access_rates: AccessRates,
    sight_lines: SightLines,
    /// Every node that can hold a station.
    pub index: PointIndex<NodeId>,
    /// Those that may become gateways, sorted.
    pub fibre_points: Vec<NodeId>,
    /// The fibre points and the gateways that have a price, sorted.
    pub gateways_for_sale: Vec<NodeId>,
    pub gateways_for_sale_index: PointIndex<NodeId>,
}

impl<'a> Network<'a> {
    pub fn build(problem: &'a Problem) -> Self {
        let instance = &problem.instance;
        let is_offered = |&id: &NodeId| instance.nodes[id].is_fibre_point() && instance.limits.max_new_gateways > 0;
        let is_usable = |id: &NodeId| {
            instance.nodes[*id].can_hold(Equipment::Router)
                || instance.nodes[*id].is_existing_gateway()
                || is_offered(id)
        };
        let (units, pairings) = (Units::of(instance), reach::pairings(problem));
        let propagation = Propagation::of(problem);
        let feeder_hops = pairings.iter().map(|pairing| pairing.max_hops).max().unwrap_or(0);
        let mut network = Self {
            problem,
            units,
            sites: Vec::new(),
            extent: Default::default(),
            clients: Vec::new(),
            quotas: Vec::new(),
            level: Vec::new(),
            way_in: Vec::new(),
            pairings,
            blocked_feeders: [(); 2].map(|()| SightLines::new(instance.nodes.len())),
            picks_devices: problem.profile.devices.lists_routers(),
            max_hops: problem.profile.max_hops.map_or(UNREACHABLE - 1, |hops| hops as u32 + feeder_hops),
            least_hops: vec![UNREACHABLE; instance.nodes.len()],
            neighbours: vec![Box::default(); instance.nodes.len()],
            mesh_rates: sites::mesh_rates(problem, units),
            length_decides_links: !problem.has_obstacles() && instance.rejected_links.is_empty(),
            covers: LossTable::default(),
            covered_by: LossTable::default(),
            access_rates: AccessRates::of(problem, &propagation),
            sight_lines: SightLines::new(instance.nodes.len()),
            index: PointIndex::new(instance.node_ids().filter(is_usable).map(|id| (instance.nodes[id].at, id))),
            fibre_points: instance.node_ids().filter(is_offered).collect(),
            gateways_for_sale: Vec::new(),
            gateways_for_sale_index: PointIndex::new([]),
        };
        if network.has_feeders() {
            network.link_with_feeders(&Vec::from_iter(instance.node_ids().filter(is_usable)));
        } else {
            network.link_outwards_from_gateways();
            network.level = network.mesh_hops_from(instance.existing_gateways(), |_| true);
        }
        network.sites = instance.node_ids().map(|id| network.site(id)).collect();
        let reachable = instance.node_ids().filter(|&id| network.is_reachable(id));
        network.extent = Xy::bounds(reachable.map(|id| instance.nodes[id].at)).unwrap_or_default();
        network.gateways_for_sale = instance.node_ids().filter(|&id| network.sells(id, Equipment::Gateway)).collect();
        network.gateways_for_sale_index =
            PointIndex::new(network.gateways_for_sale.iter().map(|&id| (instance.nodes[id].at, id)));
        network.list_coverage(&propagation);
        network.list_quotas();
        network
    }

    pub fn node(&self, id: NodeId) -> &'a Node {
        &self.problem.instance.nodes[id]
    }

    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        self.problem.instance.node_ids()
    }

    pub fn client_ids(&self) -> impl Iterator<Item = DemandId> + use<> {
        DemandId::all(self.clients.len())
    }

    /// From a gateway, by links of any kind.
    #[inline]
    pub fn max_hops(&self) -> u32 {
        self.max_hops
    }

    /// From a gateway or the last feeder.
    pub fn max_mesh_hops(&self) -> u32 {
        self.problem.profile.max_hops.map_or(UNREACHABLE - 1, |hops| hops as u32)
    }

    pub fn is_reachable(&self, node: NodeId) -> bool {
        self.least_hops[node] != UNREACHABLE
    }

    /// Whether a plan could put this up there anew. See `sells` for the gateways that exist and have a price.
    #[inline]
    pub fn offers(&self, site: NodeId, equipment: Equipment) -> bool {
        match equipment {
            Equipment::Router => self.node(site).can_hold(equipment) && self.is_reachable(site),
            Equipment::Gateway => !self.fibre_points.is_empty() && self.node(site).is_fibre_point(),
        }
    }

    /// Whether this could stand there, or does, and serve clients.
    pub fn could_serve_as(&self, site: NodeId, equipment: Equipment) -> bool {
        let is_there = equipment == Equipment::Gateway && self.level[site] == 0;
        (is_there || self.offers(site, equipment)) && self.problem.has_access_radio(site, equipment)
    }

    /// Every site that a plan could give a router.
    pub fn router_sites(&self) -> impl Iterator<Item = NodeId> {
        self.node_ids().filter(|&site| self.offers(site, Equipment::Router))
    }

    /// See `Problem::is_hidden`.
    #[inline]
    pub fn is_hidden(&self, a: NodeId, b: NodeId) -> bool {
        self.sight_lines.is_hidden(a, b, || self.problem.is_hidden(a, b))
    }

    /// Whether a router there could be a device that passes traffic on in the mesh.
    fn could_relay(&self, site: NodeId) -> bool {
        let problem = self.problem;
        let can_relay = |device| problem.downlink_radios(site, Equipment::Router, device, true) > 0;
        !self.picks_devices || problem.instance.devices_for(site, Equipment::Router).iter().any(can_relay)
    }

    /// The fewest hops from each node to one of these gateways, within the limit.
    pub fn hops_from(&self, gateways: impl Iterator<Item = NodeId>) -> Vec<u32> {
        if self.has_feeders() {
            return self.reach_by_feeders(gateways).0;
        }
        self.mesh_hops_from(gateways, |site| self.could_relay(site))
    }

    fn mesh_hops_from(&self, gateways: impl Iterator<Item = NodeId>, can_relay: impl Fn(NodeId) -> bool) -> Vec<u32> {
        let (mut hops, mut queue) =
            (vec![UNREACHABLE; self.neighbours.len()], std::collections::VecDeque::from_iter(gateways));
        queue.iter().for_each(|&gateway| hops[gateway] = 0);
        while let Some(node) = queue.pop_front().filter(|&node| hops[node] < self.max_hops()) {
            if hops[node] > 0 && !can_relay(node) {
                continue;
            }
            for &next in &self.neighbours[node] {
                if hops[next] == UNREACHABLE && self.node(next).can_hold(Equipment::Router) {
                    hops[next] = hops[node] + 1;
                    queue.push_back(next);
                }
            }
        }
        hops
    }

    /// Breadth first, so that no sight line is tested among sites that no gateway can reach.
    fn link_outwards_from_gateways(&mut self) {
        let mut frontier: Vec<_> = self.problem.instance.existing_gateways().chain(self.fibre_points.clone()).collect();
        frontier.iter().for_each(|&gateway| self.least_hops[gateway] = 0);
        let mut hops = 0;
        while !frontier.is_empty() {
            let found: Vec<_> = frontier.par_iter().map(|&node| self.find_neighbours(node, hops)).collect();
            let mut next = Vec::new();
            for (node, neighbours) in frontier.into_iter().zip(found) {
                for &neighbour in &neighbours {
                    if self.least_hops[neighbour] == UNREACHABLE {
                        self.least_hops[neighbour] = hops + 1;
                        next.push(neighbour);
                    }
                }
                self.neighbours[node] = neighbours;
            }
            frontier = next;
            hops += 1;
        }
    }

    fn find_neighbours(&self, node: NodeId, hops: u32) -> Box<[NodeId]> {
        let problem = self.problem;
        let in_range = self.index.within(self.node(node).at, problem.profile.backhaul.longest_link_m());
        let mut found: Vec<_> = in_range
            .filter(|&other| {
                // Gateways do not link to each other, and the last level has no children.
                let useless = [node, other].iter().all(|&end| !self.node(end).can_hold(Equipment::Router))
                    || hops == self.max_hops() && self.least_hops[other] > hops;
                let lacks_radio = self.picks_devices && !(problem.could_mesh(node) && problem.could_mesh(other));
                if other == node || useless || lacks_radio || problem.rate_mbps(node, other).is_none() {
                    false
                } else if problem.has_obstacles() && self.least_hops[other] < hops {
                    self.neighbours[other].binary_search(&node).is_ok()
                } else {
                    !problem.instance.is_rejected(node, other) && !problem.is_obstructed_at(node, other, false)
                }
            })
            .collect();
        found.sort_unstable();
        found.into()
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
            for &node in reachable.iter().filter(|&&node| !instance.nodes[node].is_existing_gateway()) {
                let mut expected = near(instance.nodes[node].at, 198.0);
                expected.retain(|&other| other != node);
                assert_eq!(*network.neighbours[node], expected);
                assert_eq!(network.level[node], expected.iter().map(|&n| network.level[n]).min().unwrap() + 1);
            }
            for point in instance.demand_ids() {
                let mut expected = near(instance.demand[point].at, 100.0);
                expected.retain(|&node| !instance.nodes[node].is_existing_gateway());
                assert_eq!(network.covered_by[point], expected);
            }
        }
    }
}
