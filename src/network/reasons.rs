//! Why each unserved point is unserved.

use super::{Network, UNREACHABLE};
use crate::model::{DemandId, Equipment, NodeId, Plan, PointIndex, Reason};

/// What the planner has asked for that keeps a point unserved, though the radios could carry it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hindrance {
    /// The budget, the number of routers, or a coverage target that is met.
    Limit,
    Protection,
}

/// A point that has a way to a gateway and no `hindrance` gets `NoCapacity`, which is still to be put to the test.
pub fn unserved_reasons(
    network: &Network,
    plan: &Plan,
    hindrance: impl Fn(DemandId) -> Option<Hindrance>,
) -> Vec<Option<Reason>> {
    let (problem, instance) = (network.problem, &network.problem.instance);
    let hops = network.hops_from(plan.gateways(instance));
    let in_the_open = problem.has_obstacles().then(|| reachable_in_the_open(network, plan));
    let limit = if plan.meets_target(instance) { Reason::BeyondTarget } else { Reason::OverBudget };
    let may_be_held_back = plan.may_be_held_back(instance);
    let could_serve = |&node: &NodeId| match plan.equipment(instance, node) {
        Some(equipment) => problem.has_access_radio(node, equipment),
        None => network.node(node).can_hold(Equipment::Router),
    };
    let reason = |point: DemandId| {
        let in_range = network.index.within(instance.demand[point].at, problem.profile.access.range_m);
        let in_range: Vec<_> = in_range.filter(could_serve).collect();
        if may_be_held_back && network.is_wanted(point) && hindrance(point) == Some(Hindrance::Limit) {
            limit
        } else if in_range.is_empty() {
            Reason::NoSiteInRange
        } else if !in_range.iter().any(|&node| hops[node] != UNREACHABLE && problem.reaches(node, point)) {
            match &in_the_open {
                Some(reachable) if in_range.iter().any(|&node| reachable[node]) => Reason::BlockedByObstacles,
                _ => Reason::NoPathToGateway,
            }
        } else if !network.clients[point].matters() {
            Reason::NoDemand
        } else if instance.limits.protection.is_some() && hindrance(point) == Some(Hindrance::Protection) {
            Reason::NotProtected
        } else {
            Reason::NoCapacity
        }
    };
    instance.demand_ids().map(|point| plan.serving[point].is_none().then(|| reason(point))).collect()
}

/// Which nodes could reach one of the plan's gateways if nothing stood in the way.
fn reachable_in_the_open(network: &Network, plan: &Plan) -> Vec<bool> {
    let instance = &network.problem.instance;
    let (mut frontier, mut reachable) = (Vec::from_iter(plan.gateways(instance)), vec![false; instance.nodes.len()]);
    frontier.iter().for_each(|&gateway| reachable[gateway] = true);
    let sites =
        instance.node_ids().filter(|&node| !reachable[node] && instance.nodes[node].can_hold(Equipment::Router));
    let mut waiting = PointIndex::new(sites.map(|node| (instance.nodes[node].at, node)));
    let mut hops = 0;
    while !frontier.is_empty() && hops < network.max_hops() {
        let aimed_m =
            network.pairings.iter().filter(|pairing| hops < pairing.max_hops).map(|pairing| pairing.longest_m);
        let reach_m = aimed_m.fold(network.problem.profile.backhaul.longest_link_m(), f64::max);
        frontier = frontier.iter().flat_map(|&node| waiting.take_within(instance.nodes[node].at, reach_m)).collect();
        frontier.iter().for_each(|&node| reachable[node] = true);
        hops += 1;
    }
    reachable
}
