//! A gateway's wired connection carries all that is served below it.

use super::Medium;
use crate::model::{Equipment, NodeId};
use crate::network::{Load, Network, Weight};
use crate::solve::trees::Trees;

#[derive(Clone)]
pub struct GatewayUplink<'a> {
    network: &'a Network<'a>,
}

impl GatewayUplink<'_> {
    fn limit_mbps(&self, node: NodeId) -> Option<f64> {
        self.network.problem.device(node, Equipment::Gateway).uplink_mbps
    }
}

impl<'a> From<&'a Network<'a>> for GatewayUplink<'a> {
    fn from(network: &'a Network<'a>) -> Self {
        Self { network }
    }
}

impl Medium for GatewayUplink<'_> {
    type Claim = ();
    /// The capacity of the wire, which it shares with none.
    type User = Weight;
    type Traffic = Load;

    fn accounts(&self) -> usize {
        self.network
            .node_ids()
            .filter(|&node| self.limit_mbps(node).is_some())
            .last()
            .map_or(0, |last| last.index() + 1)
    }

    fn claim(&self, trees: &Trees, node: NodeId) -> Option<((), Load)> {
        (trees.is_gateway(node) && self.limit_mbps(node).is_some()).then(|| ((), trees.load(node)))
    }

    fn user(&self, node: NodeId, (): ()) -> Weight {
        self.limit_mbps(node).map_or(Weight::UNLIMITED, |mbps| Weight::of(self.network.units.capacity(mbps)))
    }

    fn weight(_: &Weight, load: Load) -> Weight {
        Weight::of(load)
    }

    fn capacity(user: &Weight) -> Weight {
        *user
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{limit_uplink, plan, problem};

    #[test]
    fn the_load_of_all_its_trees_may_exactly_fill_a_gateway() {
        let with = |uplink_mbps| {
            let sites = [(30.0, 0.0), (-30.0, 0.0)];
            let mut problem = problem(&[(0.0, 0.0)], &sites, &sites, 2.05);
            limit_uplink(&mut problem, 0, uplink_mbps);
            verdict(&problem, &plan(&[(1, 0, 0), (2, 0, 0)], &[1, 2]))
        };
        assert_eq!((with(4.1), with(4.099_999)), (Some(vec![]), Some(vec![0])));
    }
}
