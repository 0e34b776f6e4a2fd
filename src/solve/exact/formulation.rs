//! Equations 6 to 12 as a linear program with integers.
//!
//! A link's channel is its depth in the finished tree, so each possible uplink has a variable for each depth.
//! That also rules out loops. Flows are summed over clients, which a tree allows.

use std::collections::BTreeMap;

use crate::model::{DemandId, Equipment, NodeId, Plan, Uplink};
use crate::network::Network;
use crate::radio::Sharing;
use crate::solve::program::Program;

/// A possible uplink at one depth.
struct Arc {
    child: NodeId,
    parent: NodeId,
    depth: usize,
    rate_mbps: f64,
    is_used: usize,
    flow_mbps: usize,
}

pub struct Formulation<'a> {
    network: &'a Network<'a>,
    pub program: Program,
    has_router: BTreeMap<NodeId, usize>,
    serves: BTreeMap<(NodeId, DemandId), usize>,
    arcs: Vec<Arc>,
}

impl<'a> Formulation<'a> {
    pub fn new(network: &'a Network<'a>, deepest: usize) -> Self {
        let (instance, mut program) = (&network.problem.instance, Program::default());

        let has_router: BTreeMap<_, _> = network.router_sites().map(|site| (site, program.choice(0.0))).collect();
        let pairs =
            instance.demand_ids().flat_map(|point| network.covered_by[point].iter().map(move |&node| (node, point)));
        let serves = pairs.map(|pair| (pair, program.choice(0.0))).collect();
        let deepest = deepest.min(has_router.len()).min(network.max_hops() as usize);
        let mut arcs = Vec::new();
        for (child, parent) in
            has_router.keys().flat_map(|&child| network.neighbours[child].iter().map(move |&p| (child, p)))
        {
            let (level, rate_mbps) =
                (network.level[parent] as usize, network.mesh_rate(child, parent).map_or(0.0, |rate| rate.rate_mbps));
            for depth in level + 1..=if level == 0 { deepest.min(1) } else { deepest } {
                arcs.push(Arc {
                    child,
                    parent,
                    depth,
                    rate_mbps,
                    is_used: program.choice(0.0),
                    flow_mbps: program.amount(rate_mbps),
                });
            }
        }
        let mut formulation = Self { network, program, has_router, serves, arcs };
        formulation.cover();
        formulation.connect();
        formulation.fit_interference_sets();
        formulation.obey_limits();
        formulation
    }

    fn mbps(&self, point: DemandId) -> f64 {
        self.network.problem.instance.demand[point].mbps
    }

    /// The node's clients, each weighed by `weight`.
    fn clients(&self, node: NodeId, weight: impl Fn(DemandId) -> f64) -> Vec<(usize, f64)> {
        let own = self.serves.range((node, DemandId(0))..=(node, DemandId(u32::MAX)));
        own.map(|(&(_, point), &column)| (column, weight(point))).collect()
    }

    /// Equation 7, but allowing a point to go unserved.
    fn cover(&mut self) {
        for point in self.network.problem.instance.demand_ids() {
            self.program
                .at_most(1.0, self.network.covered_by[point].iter().map(|&node| (self.serves[&(node, point)], 1.0)));
        }
        for (&(node, _), &serves) in &self.serves {
            self.has_router
                .get(&node)
                .inspect(|&&has_router| self.program.at_most(0.0, [(serves, 1.0), (has_router, -1.0)]));
        }
    }

    /// Equations 8 to 10: one uplink a router, to a router one hop nearer; what flows in flows on.
    fn connect(&mut self) {
        for (&site, &has_router) in &self.has_router {
            let (up, down) = (
                || self.arcs.iter().filter(|arc| arc.child == site),
                || self.arcs.iter().filter(|arc| arc.parent == site),
            );
            self.program.zero(up().map(|arc| (arc.is_used, 1.0)).chain([(has_router, -1.0)]));
            let flows = up().map(|arc| (arc.flow_mbps, -1.0)).chain(down().map(|arc| (arc.flow_mbps, 1.0)));
            self.program.zero(flows.chain(self.clients(site, |point| self.mbps(point))));
            for arc in down() {
                let above = up().filter(|above| above.depth + 1 == arc.depth && above.parent != arc.child);
                self.program.at_least(0.0, above.map(|above| (above.is_used, 1.0)).chain([(arc.is_used, -1.0)]));
            }
        }
        self.arcs
            .iter()
            .for_each(|arc| self.program.at_most(0.0, [(arc.flow_mbps, 1.0), (arc.is_used, -arc.rate_mbps)]));
    }

    /// Equations 11 and 12, for links that are used. A link's own load counts once.
    fn fit_interference_sets(&mut self) {
        let problem = self.network.problem;
        let Sharing::ByLevel { rho } = problem.profile.backhaul.sharing else { return };
        // No level carries more than all the demand there is.
        let all_mbps: f64 = problem
            .instance
            .demand_ids()
            .filter(|&p| !self.network.covered_by[p].is_empty())
            .map(|p| self.mbps(p))
            .sum();
        let ends = |arc: &Arc| [arc.child, arc.parent].map(|end| self.network.node(end).at);
        for arc in self.arcs.iter().filter(|arc| arc.rate_mbps < all_mbps) {
            let reach_m = rho * problem.link_length_m(arc.child, arc.parent);
            let disturbs = |other: &&Arc| {
                other.depth == arc.depth
                    && ends(arc).iter().any(|a| ends(other).iter().any(|&b| a.distance_m(b) <= reach_m))
            };
            let set = self.arcs.iter().filter(disturbs).map(|other| (other.flow_mbps, 1.0));
            self.program.at_most(all_mbps, set.chain([(arc.is_used, all_mbps - arc.rate_mbps)]));
        }
    }

    fn obey_limits(&mut self) {
        let (instance, access) = (&self.network.problem.instance, &self.network.problem.profile.access);
        for node in instance.node_ids().filter(|&node| self.network.is_reachable(node)) {
            let (loads, counts) = (
                self.clients(node, |point| self.mbps(point)),
                self.clients(node, |point| instance.demand[point].places.into()),
            );
            access.max_clients.inspect(|&most| self.program.at_most(most as f64, counts));
            access.capacity_mbps.inspect(|&mbps| self.program.at_most(mbps, loads.clone()));
            let inflow = self.arcs.iter().filter(|arc| arc.parent == node).map(|arc| (arc.flow_mbps, 1.0));
            self.network
                .problem
                .device(node, Equipment::Gateway)
                .uplink_mbps
                .filter(|_| self.network.level[node] == 0)
                .inspect(|&mbps| self.program.at_most(mbps, inflow.chain(loads)));
            if instance.nodes[node].must_have_station() {
                self.program.at_least(1.0, [(self.has_router[&node], 1.0)]);
            }
        }
        let costs = self.costs();
        instance.limits.budget.inspect(|&budget| self.program.at_most(budget, costs));
        instance
            .limits
            .max_routers
            .inspect(|&most| self.program.at_most(most as f64, self.has_router.values().map(|&c| (c, 1.0))));
    }

    fn costs(&self) -> Vec<(usize, f64)> {
        self.has_router.iter().map(|(&site, &column)| (column, self.network.node(site).router_cost)).collect()
    }

    fn served(&self, weight: impl Fn(DemandId) -> f64) -> Vec<(usize, f64)> {
        self.serves.iter().map(|(&(_, point), &column)| (column, weight(point))).collect()
    }

    pub fn serve_most(&mut self) {
        self.program.minimise(self.served(|point| -self.network.problem.instance.value(point)));
    }

    /// Equation 6, among the plans that meet the target or, without one, serve as much as `plan`.
    pub fn cost_least(&mut self, plan: &Plan, target_mbps: Option<f64>) {
        let instance = &self.network.problem.instance;
        let worth = |point: DemandId| instance.value(point);
        let wanted = || instance.demand_ids().filter(|&point| self.network.is_wanted(point));
        if let Some(mbps) = target_mbps {
            self.program.at_least(mbps, self.served(|point| self.mbps(point)));
        } else if wanted().all(|point| plan.serving[point].is_some()) {
            for point in wanted() {
                self.program.at_least(
                    1.0,
                    self.network.covered_by[point].iter().map(|&node| (self.serves[&(node, point)], 1.0)),
                );
            }
        } else {
            self.program.at_least(
                wanted().filter(|&point| plan.serving[point].is_some()).map(worth).sum::<f64>() - 1e-7,
                self.served(worth),
            );
        }
        self.program.minimise(self.costs());
    }

    pub fn values_of(&self, plan: &Plan) -> Vec<f64> {
        let mut values = vec![0.0; self.program.width()];

        let mut load_mbps = BTreeMap::<NodeId, f64>::new();
        for (&(node, point), &column) in
            self.serves.iter().filter(|((node, point), _)| plan.serving[*point] == Some(*node))
        {
            values[column] = 1.0;
            plan.ancestry(node).for_each(|node| *load_mbps.entry(node).or_default() += self.mbps(point));
        }
        for arc in &self.arcs {
            if plan.uplink(arc.child).is_some_and(|up| up.parent == arc.parent)
                && plan.ancestry(arc.parent).count() == arc.depth
            {
                (values[arc.is_used], values[self.has_router[&arc.child]]) = (1.0, 1.0);
                values[arc.flow_mbps] = load_mbps.get(&arc.child).copied().unwrap_or(0.0);
            }
        }
        values
    }

    pub fn plan_of(&self, values: &[f64]) -> Plan {
        let mut plan = Plan::empty(&self.network.problem.instance);
        let used = self.arcs.iter().filter(|arc| values[arc.is_used] > 0.5);
        plan.routers = used.map(|arc| (arc.child, Some(Uplink::mesh(arc.parent, 0)))).collect();
        for (&(node, point), _) in self.serves.iter().filter(|&(_, &column)| values[column] > 0.5) {
            plan.serving[point] = Some(node);
        }
        plan
    }
}
