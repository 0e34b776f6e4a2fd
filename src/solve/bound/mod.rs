//! A proven lower bound on any valid plan that serves the same points.
//!
//! Every such plan has a router in each of certain sets of sites (`demands`), which makes a set cover problem.
//! It is priced by subgradient steps (`dual`), cut into blocks, and each block is solved by HiGHS.

mod blocks;
mod demands;
mod dual;

use rayon::prelude::*;

use super::program::{Attempt, Program};
use crate::model::{NodeId, Plan};
use crate::network::Network;
use demands::{Demands, Knapsack};

/// HiGHS works to tolerances, so its bounds are lowered by this before they are rounded up.
const SAFETY: f64 = 1e-4;
/// A cover problem with no more sets than this takes HiGHS milliseconds.
const SMALL_ROWS: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Bound {
    pub routers: usize,
    pub cost: f64,
}

impl Bound {
    /// Takes in a bound on cost that was proved another way.
    pub fn raise_to(&mut self, network: &Network, cost: f64) {
        let dearest = network.problem.instance.nodes.iter().map(|node| node.cost).fold(f64::MIN_POSITIVE, f64::max);
        self.routers = self.routers.max((cost / dearest - SAFETY).ceil() as usize);
        self.cost = self.cost.max(cost);
    }
}

/// How much branching to spend.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Quick,
    Thorough,
}

pub fn lower_bound(network: &Network, plan: &Plan, depth: Depth, should_stop: &(dyn Fn() -> bool + Sync)) -> Bound {
    let demands = Demands::of(network, plan);
    let least = |cost: &(dyn Fn(NodeId) -> f64 + Sync)| least_cost(network, plan, &demands, cost, depth, should_stop);
    let routers = (least(&|_| 1.0) - SAFETY).ceil().max(0.0);
    let instance = &network.problem.instance;
    let costs = instance.nodes.iter().filter(|node| node.is_usable() && !node.is_gateway()).map(|node| node.cost);
    let (cheapest, dearest) = costs.fold((f64::MAX, 0.0f64), |(low, high), cost| (low.min(cost), high.max(cost)));
    let mut cost = routers * cheapest.min(dearest);
    if cheapest < dearest {
        cost = cost.max((least(&|site| instance.nodes[site].cost / dearest) - SAFETY / 100.0) * dearest);
    }
    Bound {
        routers: routers as usize,
        cost: cost + instance.gateways().map(|gateway| instance.nodes[gateway].cost).sum::<f64>(),
    }
}

fn least_cost(
    network: &Network,
    plan: &Plan,
    demands: &Demands,
    cost: &(dyn Fn(NodeId) -> f64 + Sync),
    depth: Depth,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> f64 {
    let by_capacity = demands.knapsacks.iter().map(|knapsack| knapsack.least_cost(cost)).fold(0.0, f64::max);
    let cover = dual::Cover::new(network, &demands.sets, cost);
    let (by_prices, prices) = cover.price(plan.routers.keys().map(|&site| cost(site)).sum());
    let rows = demands.sets.len();
    if depth == Depth::Quick && rows > SMALL_ROWS {
        return by_prices.max(by_capacity);
    }
    let blocks = blocks::split(network, &cover, &prices);
    let nodes = if depth == Depth::Thorough && blocks.len() == 1 { 30 } else { 1 };
    // Capacity ties all sites together, so it can join only a program that is not split.
    let knapsacks = if blocks.len() == 1 && rows <= SMALL_ROWS { &demands.knapsacks[..] } else { &[] };
    let solve = |block: &blocks::Block| {
        let by_prices = block.price_bound(&prices);
        let attempt = Attempt { nodes: Some(nodes), bound_only: true, ..Attempt::default() };
        let outcome = (!should_stop()).then(|| program(block, knapsacks, cost).solve(&attempt)).flatten();
        outcome.map_or(by_prices, |outcome| outcome.bound.max(by_prices))
    };
    let bounds: Vec<_> = blocks.par_iter().map(solve).collect();
    bounds.iter().sum::<f64>().max(by_prices).max(by_capacity)
}

fn program(block: &blocks::Block, knapsacks: &[Knapsack], cost: &dyn Fn(NodeId) -> f64) -> Program {
    let mut program = Program::default();
    let mut rows = std::collections::BTreeMap::<u32, Vec<_>>::new();
    let mut column_of = std::collections::BTreeMap::new();
    // A site that is no better than another for coverage may still be better for capacity.
    for column in if knapsacks.is_empty() { block.undominated() } else { block.columns.iter().collect() } {
        let choice = program.choice(column.cost);
        column.rows.iter().for_each(|&row| rows.entry(row).or_default().push((choice, 1.0)));
        column_of.insert(column.site, choice);
    }
    rows.into_values().for_each(|terms| program.at_least(1.0, terms));
    for knapsack in knapsacks {
        let term = |&(site, share): &(NodeId, f64)| {
            (*column_of.entry(site).or_insert_with(|| program.choice(cost(site))), share)
        };
        let terms: Vec<_> = knapsack.shares.iter().map(term).collect();
        program.at_least(1.0 - 1e-6, terms);
    }
    program
}
