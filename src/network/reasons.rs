//! Why each unserved point is unserved.

use super::Network;
use crate::model::{DemandId, NodeId, Plan, PointIndex, Reason};

/// `unlimited` is the plan made without the planner's budget or target, where one of those held `plan` back.
pub fn unserved_reasons(network: &Network, plan: &Plan, unlimited: Option<&Plan>) -> Vec<Option<Reason>> {
    let problem = network.problem;
    let instance = &problem.instance;
    let in_the_open = problem.has_obstacles().then(|| reachable_in_the_open(network));
    let target_met = instance
        .limits
        .coverage
        .is_some_and(|share| plan.served_mbps(instance) >= share * instance.demand_mbps() - 1e-9);
    let reason = |point: DemandId| {
        let in_range: Vec<_> = (network.index.within(instance.demand[point].at, problem.profile.access.range_m))
            .filter(|&node| problem.has_access_radio(node))
            .collect();
        if in_range.is_empty() {
            Reason::NoSiteInRange
        } else if !in_range.iter().any(|&node| network.is_reachable(node) && problem.reaches(node, point)) {
            match &in_the_open {
                Some(reachable) if in_range.iter().any(|&node| reachable[node]) => Reason::BlockedByObstacles,
                _ => Reason::NoPathToGateway,
            }
        } else if !network.clients[point].matters() {
            Reason::NoDemand
        } else if unlimited.is_some_and(|unlimited| unlimited.serving[point].is_some()) {
            if target_met { Reason::BeyondTarget } else { Reason::OverBudget }
        } else {
            Reason::NoCapacity
        }
    };
    instance.demand_ids().map(|point| plan.serving[point].is_none().then(|| reason(point))).collect()
}

/// Which nodes could reach a gateway if nothing stood in the way.
fn reachable_in_the_open(network: &Network) -> Vec<bool> {
    let instance = &network.problem.instance;
    let mut reachable: Vec<_> = instance.nodes.iter().map(|node| node.is_gateway()).collect();
    let sites = instance.node_ids().filter(|&node| !reachable[node] && instance.nodes[node].is_usable());
    let mut waiting = PointIndex::new(sites.map(|node| (instance.nodes[node].at, node)));
    let mut frontier: Vec<NodeId> = instance.gateways().collect();
    let mut hops = 0;
    while !frontier.is_empty() && hops < network.max_hops() {
        let reach_m = network.problem.profile.backhaul.longest_link_m();
        frontier = frontier.iter().flat_map(|&node| waiting.take_within(instance.nodes[node].at, reach_m)).collect();
        frontier.iter().for_each(|&node| reachable[node] = true);
        hops += 1;
    }
    reachable
}
