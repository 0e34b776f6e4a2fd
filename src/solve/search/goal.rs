//! What makes one valid plan better than another.

use crate::network::{Client, Network, to_bps};
use crate::solve::state::{COST_UNITS, Totals, to_cost_units};

/// Compared item by item; higher is better.
pub type Rank = [i64; 6];

/// `price` is what a unit of value is worth, in typical routers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    /// Serve the most, then at the least cost, whatever the planner's limits.
    ServeMost,
    /// Buy what is worth its price. A limit binds the whole city, but a price lets each window decide alone.
    Priced { price: f64 },
    /// Serve the most within the planner's limits, or meet the target at the least cost.
    Limited { price: f64 },
}

#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub aim: Aim,
    /// The dearest site, in typical routers.
    pub dearest: f64,
    /// The cost of a typical router, in cost units. The search's energies are measured in it.
    cost_unit: f64,
    budget: Option<i64>,
    max_routers: Option<i64>,
    target_bps: Option<i64>,
}

impl Goal {
    pub fn serve_most(network: &Network) -> Self {
        let (instance, limits) = (&network.problem.instance, network.problem.instance.limits);
        let sites = instance.node_ids().filter(|&node| network.is_reachable(node) && network.level[node] > 0);
        let mut costs: Vec<_> =
            sites.map(|site| to_cost_units(instance.nodes[site].cost)).filter(|&cost| cost > 0).collect();
        costs.sort_unstable();
        // Plans are built mostly of cheap sites.
        let cost_unit = costs.get(costs.len() / 10).map_or(1.0, |&cost| cost as f64);
        let all_bps: i64 = network.clients.iter().map(|client| client.load_bps).sum();
        Self {
            aim: Aim::ServeMost,
            dearest: costs.last().map_or(1.0, |&cost| cost as f64 / cost_unit),
            cost_unit,
            budget: limits.budget.map(|budget| (budget * COST_UNITS + 1e-6) as i64),
            max_routers: limits.max_routers.map(|count| count as i64),
            target_bps: limits.coverage.map(|share| to_bps(share * all_bps as f64 / 1e6).min(all_bps)),
        }
    }

    pub fn rank(&self, totals: Totals) -> Rank {
        let (excess, merit) = match self.aim {
            Aim::ServeMost => (0, totals.worth),
            Aim::Priced { price } => {
                (0, (1e6 * (price * self.value(totals) as f64 - self.spending(totals.cost, totals.routers))) as i64)
            }
            Aim::Limited { .. } => (self.excess(totals), self.value(totals).min(self.target_bps.unwrap_or(i64::MAX))),
        };
        [totals.anchors, -excess, merit, -totals.changes, -totals.cost, -totals.routers]
    }

    /// A coverage target is a share of the demand itself; otherwise priorities count.
    pub fn value(&self, totals: Totals) -> i64 {
        if self.target_bps.is_some() { totals.served_bps } else { totals.worth }
    }

    pub fn value_of(&self, client: &Client) -> i64 {
        if self.target_bps.is_some() { client.load_bps } else { client.worth }
    }

    /// How far over the budget or the number of routers the plan is, in cost units.
    pub fn excess(&self, totals: Totals) -> i64 {
        let over = |amount: i64, limit: Option<i64>| limit.map_or(0, |limit| (amount - limit).max(0));
        over(totals.cost, self.budget)
            .saturating_add(over(totals.routers, self.max_routers).saturating_mul(self.cost_unit as i64))
    }

    /// Whether the plan spends more, or serves more, than the planner asks.
    pub fn is_too_large(&self, totals: Totals) -> bool {
        self.excess(totals) > 0 || self.target_bps.is_some_and(|target| totals.served_bps > target)
    }

    /// The energy of `routers` that cost `cost`. Free sites count a little, so that none is used for nothing.
    pub fn spending(&self, cost: i64, routers: i64) -> f64 {
        let counts_routers = self.aim != Aim::ServeMost
            && self.max_routers.is_some()
            && self.budget.is_none()
            && self.target_bps.is_none();
        let by_count = if counts_routers { 1.0 - 0.05 / self.dearest } else { 0.05 };
        (1.0 - by_count) * cost as f64 / self.cost_unit + by_count * routers as f64
    }
}
