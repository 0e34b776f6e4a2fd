//! A gateway's wired connection carries all that is served below it.

use super::ledger::{Holder, Medium, Traffic};
use crate::model::{Equipment, NodeId};
use crate::network::{Network, Weight};
use crate::solve::trees::Trees;

/// A gateway's account is that of its `RadioUse::Uplink`, which it has no other use for.
#[derive(Clone)]
pub struct Wire {
    is_any_limited: bool,
}

fn limit_mbps(network: &Network, gateway: NodeId) -> Option<f64> {
    network.problem.device(gateway, Equipment::Gateway).uplink_mbps
}

impl Wire {
    pub fn new(network: &Network) -> Self {
        Self { is_any_limited: network.node_ids().any(|node| limit_mbps(network, node).is_some()) }
    }
}

impl Medium for Wire {
    type Claim = ();
    /// The capacity of the wire, which it shares with none.
    type User = Weight;

    #[inline]
    fn uses(&self) -> usize {
        usize::from(self.is_any_limited)
    }

    #[inline]
    fn claim(&self, trees: &Trees, (node, _): Holder) -> Option<((), Traffic)> {
        let load = trees.load(node);
        trees.is_gateway(node).then_some(((), Traffic { load, amount: load.0 }))
    }

    fn user(&self, trees: &Trees, gateway: NodeId, (): ()) -> Option<Weight> {
        let limit_mbps = limit_mbps(trees.network, gateway).unwrap_or(f64::INFINITY);
        Some(Weight::of(trees.network.units.capacity(limit_mbps)))
    }

    fn weight(_: &Weight, amount: i64) -> Weight {
        Weight(amount)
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
