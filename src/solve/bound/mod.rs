//! A proven lower bound on any valid plan that serves the same points, from whichever gateways.
//!
//! Every such plan makes a purchase from each of certain sets (`demands`), which is a set cover problem.
//! It is priced by subgradient steps (`dual`), cut into blocks, and each block is solved by HiGHS.

mod blocks;
mod demands;
mod dual;
mod gaps;
mod purchase;
mod service;
mod tolls;

pub use gaps::Gaps;

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::program::{Attempt, Program};
use crate::model::{Algorithm, Equipment, Plan};
use crate::network::Network;
use demands::{Demands, Knapsack};
use purchase::Purchase;
use tolls::Tolls;

/// HiGHS works to tolerances, so its bounds are lowered by this much of a purchase before they are rounded up.
const SAFETY: f64 = 1e-4;
/// A cover problem with no more sets than this takes HiGHS milliseconds.
const SMALL_ROWS: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Bound {
    pub routers: usize,
    pub cost: f64,
}

impl Bound {
    /// Takes in a bound on the cost of routers that was proved another way.
    pub fn raise_to(&mut self, network: &Network, cost: f64) {
        let dearest =
            network.router_sites().map(|site| network.node(site).router_cost).fold(f64::MIN_POSITIVE, f64::max);
        self.routers = self.routers.max((cost / dearest - SAFETY).ceil() as usize);
        self.cost = self.cost.max(cost);
    }
}

/// Bounds that hold whichever points and gateways a plan takes.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct ServiceBound {
    /// No valid plan within the planner's limits serves more.
    pub most_mbps: f64,
    /// With a target that is not proved out of reach: no plan that meets it costs less.
    pub target_cost: Option<f64>,
}

/// `plan` must be valid. It only guides the proof, and the same plan always gives the same bounds, unless that is stopped.
pub fn service_bound(network: &Network, plan: &Plan, should_stop: &dyn Fn() -> bool) -> ServiceBound {
    let instance = &network.problem.instance;
    let is_short = instance.demand_ids().any(|point| plan.serving[point].is_none() && network.is_wanted(point));
    // The tolls know only the mesh, whose air a feeder can do without.
    let priced = (is_short && !network.has_feeders())
        .then(|| Tolls::tightest(network, should_stop))
        .filter(|tolls| tolls.total > 0.0);
    // Without a limit on spending, tolls can only help. With one, they may price what the plan never uses.
    let tolls = Vec::from_iter(
        (priced.is_none() || instance.limits.may_cut_service()).then(|| Tolls::none(network)).into_iter().chain(priced),
    );
    ServiceBound {
        most_mbps: service::most_served_mbps(network, plan, &tolls, should_stop),
        target_cost: instance
            .target_mbps()
            .and_then(|mbps| service::least_cost_of(network, plan, mbps, &tolls, should_stop)),
    }
}

type Costs<'a> = &'a (dyn Fn(Purchase) -> f64 + Sync);

struct Prover<'a> {
    network: &'a Network<'a>,
    plan: &'a Plan,
    demands: Demands,
    /// Whether to spend time on branching.
    is_thorough: bool,
    should_stop: &'a (dyn Fn() -> bool + Sync),
}

/// `plan` must be valid. The same plan always gives the same bound, unless the proof is stopped.
pub fn lower_bound(
    network: &Network,
    plan: &Plan,
    algorithm: Algorithm,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Bound {
    let is_thorough = algorithm != Algorithm::IlSearch;
    let prover = Prover { network, plan, demands: Demands::of(network, plan), is_thorough, should_stop };
    let routers = prover.fewest_routers();
    Bound { routers, cost: prover.least_cost(routers) }
}

impl Prover<'_> {
    fn fewest_routers(&self) -> usize {
        let mut fewest = self.least(&|purchase| f64::from(purchase.equipment() == Equipment::Router));
        let most_gateways = self.network.problem.instance.limits.max_new_gateways;
        if (1..self.network.fibre_points.len()).contains(&most_gateways) {
            // That took every fibre point as given. Of all the stations, only so many can be gateways.
            fewest = fewest.max(self.least(&|_| 1.0) - most_gateways as f64);
        }
        (fewest - SAFETY).ceil().max(0.0) as usize
    }

    fn least_cost(&self, routers: usize) -> f64 {
        let (network, plan_cost) = (self.network, self.plan.cost(&self.network.problem.instance));
        // A lower price keeps a bound true, and one above the whole plan's says no more than that does.
        let cost = |purchase: Purchase| network.node(purchase.site()).cost(purchase.equipment()).min(plan_cost);
        let mut of_routers = Vec::from_iter(network.router_sites().map(|site| network.node(site).router_cost));
        of_routers.sort_by(f64::total_cmp);
        let by_count = of_routers.iter().take(routers).fold(0.0, |sum, cost| sum + cost);
        let mut prices = Vec::from_iter(Purchase::all(network).map(cost).filter(|&cost| cost > 0.0));
        prices.sort_by(f64::total_cmp);
        let is_uniform = network.fibre_points.is_empty() && of_routers.first() == of_routers.last();
        let Some(&typical) = prices.get(prices.len() / 10).filter(|_| !is_uniform) else { return by_count };
        // Measured in typical purchases, so that an absurd price does not leave the rest below the tolerances.
        let least = self.least(&|purchase| cost(purchase) / typical);
        by_count.max(rounded_up_to_step((least * (1.0 - 1e-12) - SAFETY / 100.0) * typical, &prices))
    }

    fn least(&self, cost: Costs) -> f64 {
        let (knapsacks, mut sets) = (&self.demands.knapsacks, self.demands.sets.clone());
        let by_capacity = knapsacks.iter().map(|knapsack| knapsack.least_cost(cost)).fold(0.0, f64::max);
        // A set with a free member asks for nothing.
        sets.retain(|set| set.iter().all(|&purchase| cost(purchase) > 0.0));
        let cover = dual::Cover::new(self.network, &sets, cost);
        let (by_prices, prices) = cover.price(self.plan.purchases().map(|bought| cost(bought.into())).sum());
        if !self.is_thorough && sets.len() > SMALL_ROWS {
            return by_prices.max(by_capacity);
        }
        let blocks = blocks::split(self.network, &cover, &prices);
        let nodes = if self.is_thorough && blocks.len() == 1 { 30 } else { 1 };
        // Capacity ties all sites together, so it can join only a program that is not split.
        let knapsacks = if blocks.len() == 1 && sets.len() <= SMALL_ROWS { &knapsacks[..] } else { &[] };
        let solve = |block: &blocks::Block| {
            let by_prices = block.price_bound(&prices);
            let attempt = Attempt { nodes: Some(nodes), bound_only: true, ..Attempt::default() };
            let outcome = (!(self.should_stop)()).then(|| program(block, knapsacks, cost).solve(&attempt)).flatten();
            outcome.map_or(by_prices, |outcome| outcome.bound.max(by_prices))
        };
        let bounds: Vec<_> = blocks.par_iter().map(solve).collect();
        bounds.iter().sum::<f64>().max(by_prices).max(by_capacity)
    }
}

/// If all prices are whole hundredths, every plan costs a multiple of their greatest common divisor.
fn rounded_up_to_step(bound: f64, prices: &[f64]) -> f64 {
    let divisor = |mut a: u64, price: &f64| {
        let mut b =
            Some((price * 100.0).round()).filter(|cents| (cents - price * 100.0).abs() <= 1e-13 * cents)? as u64;
        while b > 0 {
            (a, b) = (b, a % b);
        }
        Some(a)
    };
    let step = prices.iter().try_fold(0, divisor).map(|cents| cents as f64 / 100.0);
    step.map_or(bound, |step| (bound / step).ceil() * step).max(0.0)
}

fn program(block: &blocks::Block, knapsacks: &[Knapsack], cost: Costs) -> Program {
    let (mut program, mut rows, mut column_of) = (Program::default(), BTreeMap::<u32, Vec<_>>::new(), BTreeMap::new());
    // A site that is no better than another for coverage may still be better for capacity.
    for column in if knapsacks.is_empty() { block.undominated() } else { block.columns.iter().collect() } {
        let choice = program.choice(column.cost);
        column.rows.iter().for_each(|&row| rows.entry(row).or_default().push((choice, 1.0)));
        column_of.insert(column.purchase, choice);
    }
    rows.into_values().for_each(|terms| program.at_least(1.0, terms));
    for knapsack in knapsacks {
        let term = |&(purchase, share): &(Purchase, f64)| {
            (*column_of.entry(purchase).or_insert_with(|| program.choice(cost(purchase))), share)
        };
        let terms: Vec<_> = knapsack.shares.iter().map(term).collect();
        program.at_least(1.0 - 1e-6, terms);
    }
    program
}
