//! What makes one valid plan better than another.

use crate::network::Network;
use crate::solve::state::{Totals, to_cost_units};

/// Compared item by item; higher is better.
pub type Rank = [i64; 6];

#[derive(Debug, Clone, Copy)]
pub struct Goal {
    /// The cost of a typical router, in cost units. The search's energies are measured in it.
    cost_unit: f64,
    /// The dearest site, in typical routers.
    pub dearest: f64,
}

impl Goal {
    /// Serve the most, then at the least cost.
    pub fn serve_most(network: &Network) -> Self {
        let mut costs: Vec<_> = network.problem.instance.nodes.iter().map(|node| to_cost_units(node.cost)).collect();
        costs.retain(|&cost| cost > 0);
        costs.sort_unstable();
        // Plans are built mostly of cheap sites.
        let cost_unit = costs.get(costs.len() / 4).map_or(1.0, |&cost| cost as f64);
        Self { cost_unit, dearest: costs.last().map_or(1.0, |&cost| cost as f64 / cost_unit) }
    }

    pub fn rank(&self, totals: Totals) -> Rank {
        [totals.anchors, 0, totals.worth, -totals.changes, -totals.cost, -totals.routers]
    }

    /// The energy of `routers` that cost `cost`. Free sites count a little, so that none is used for nothing.
    pub fn spending(&self, cost: i64, routers: i64) -> f64 {
        0.95 * cost as f64 / self.cost_unit + 0.05 * routers as f64
    }
}
