//! ILSearch as printed in section 4 of Wang, Cai and Agrawal, "A Multi-Rate Based Router Placement Scheme for
//! Wireless Mesh Networks". It tests only the link that it is adding, so its plans overload older links
//! and can leave trees stranded; `repair` mends both.

mod coverage;
mod relays;
mod trees;

use crate::model::{Equipment, NodeId, Plan};
use crate::network::{Load, Network};

/// The plan after each step, as in the paper's figures 3, 4 and 5.
pub struct Stages {
    pub coverage: Plan,
    pub trees: Plan,
    pub relays: Plan,
}

pub fn as_printed(network: &Network) -> Stages {
    let coverage = coverage::select_coverage_routers(network);
    let mut forest = trees::Forest::new(network, &coverage);
    forest.aggregate();
    let trees = forest.to_plan();
    relays::select_relays(&mut forest);
    Stages { relays: forest.to_plan(), trees, coverage }
}

/// Equation 13: the best link to a lower level.
fn uplink_capacity(network: &Network, node: NodeId) -> Load {
    if network.level[node] == 0 {
        return network
            .problem
            .device(node, Equipment::Gateway)
            .uplink_mbps
            .map_or(Load::UNLIMITED, |mbps| network.units.capacity(mbps));
    }
    let lower = network.neighbours[node].iter().filter(|&&other| network.level[other] < network.level[node]);
    lower.map(|&other| network.capacity(node, other)).max().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::problem;

    fn parents(plan: &Plan) -> Vec<(u32, Option<u32>)> {
        plan.routers.iter().map(|(site, uplink)| (site.0, uplink.map(|uplink| uplink.parent.0))).collect()
    }

    #[test]
    fn a_distant_client_is_reached_through_the_relays_nearest_the_gateway() {
        // Site 4 covers the client. From it, site 2 (level 2) beats site 3 (also level 2, but further out).
        let sites = [(150.0, 0.0), (300.0, 0.0), (340.0, 0.0), (490.0, 0.0)];
        let problem = problem(&[(0.0, 0.0)], &sites, &[(560.0, 0.0)], 1.0);
        let stages = as_printed(&Network::build(&problem));
        assert_eq!(parents(&stages.coverage), [(4, None)]);
        assert_eq!(parents(&stages.trees), [(4, None)]);
        assert_eq!(parents(&stages.relays), [(1, Some(0)), (2, Some(1)), (4, Some(2))]);
    }

    #[test]
    fn a_coverage_router_takes_no_more_than_its_uplink_carries() {
        // At 180 m the uplink carries 6 Mbps: two clients of 2.5 Mbps, so the third needs the second site.
        let problem = problem(&[(0.0, 0.0)], &[(180.0, 0.0), (185.0, 0.0)], &[(200.0, 0.0); 3], 2.5);
        let plan = as_printed(&Network::build(&problem)).coverage;
        assert_eq!(plan.serving, [Some(NodeId(1)), Some(NodeId(1)), Some(NodeId(2))]);
    }

    #[test]
    fn trees_join_only_while_the_target_has_capacity_left() {
        // Site 2's uplink carries 9 Mbps: two clients of 4 Mbps fit, two of 5 Mbps do not.
        for (mbps, parent) in [(4.0, Some(2)), (5.0, None)] {
            let sites = [(150.0, 0.0), (300.0, 0.0), (450.0, 0.0)];
            let problem = problem(&[(0.0, 0.0)], &sites, &[(290.0, 0.0), (480.0, 0.0)], mbps);
            assert_eq!(parents(&as_printed(&Network::build(&problem)).trees), [(2, None), (3, parent)]);
        }
    }

    #[test]
    fn a_link_whose_interference_set_is_full_is_refused() {
        // Both uplinks carry 6 Mbps and share the gateway, so the second 4 Mbps does not fit.
        let problem = problem(&[(0.0, 0.0)], &[(180.0, 0.0), (-180.0, 0.0)], &[(200.0, 0.0), (-200.0, 0.0)], 4.0);
        assert_eq!(parents(&as_printed(&Network::build(&problem)).relays), [(1, Some(0)), (2, None)]);
    }
}
