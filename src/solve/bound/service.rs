//! Bounds on the question asked, whichever points a plan serves: the most that the limits allow, and the least that
//! the target costs.
//!
//! This is maximal cover, relaxed by giving each point a price. A point keeps what it is worth above its price. A
//! station earns the prices of the points in its range, less the tolls on their traffic, as far as its access radio has
//! room. Whatever the prices, no plan serves more than the points keep, the best stations earn and the tolls are worth.

use rayon::prelude::*;

use super::tolls::Tolls;
use super::{Purchase, rounded_up_to_step};
use crate::model::{DemandId, Equipment, NodeId, Plan};
use crate::network::Network;

/// Entries of the coverage lists to go through in all, within so many steps.
const WORK: usize = 250_000_000;
const STEPS: (usize, usize) = (60, 1200);
/// Sums of floats, and the checker's own tolerance.
const SAFETY: f64 = 1e-8;

/// No valid plan within the planner's budget and numbers of routers and gateways serves more.
pub fn most_served_mbps(network: &Network, plan: &Plan, tolls: &[Tolls], should_stop: &dyn Fn() -> bool) -> f64 {
    let instance = &network.problem.instance;
    let servable = Vec::from_iter(
        instance
            .demand_ids()
            .filter(|&point| !network.covered_by[point].is_empty())
            .map(|point| instance.demand[point].mbps),
    );
    let (served_mbps, mut most) = (plan.served_mbps(instance), servable.iter().fold(0.0, |sum, mbps| sum + mbps));
    if network.has_feeders() {
        most = most.min(wires_mbps(network) * (1.0 + SAFETY));
    }
    for tolls in tolls {
        if most > served_mbps * (1.0 + SAFETY) {
            let mut relaxation = Relaxation::new(network, tolls);
            most = most.min(relaxation.tighten(served_mbps, should_stop, Relaxation::within_limits) * (1.0 + SAFETY));
        }
    }
    // Where all points ask the same, every plan serves a multiple of that.
    match servable.first() {
        Some(&each) if each > 0.0 && servable.iter().all(|&mbps| mbps == each) => (most / each + 1e-6).floor() * each,
        _ => most,
    }
}

/// What the gateways' own connections carry together, with the best of those that could be added.
fn wires_mbps(network: &Network) -> f64 {
    let wire_mbps = |gateway| network.problem.device(gateway, Equipment::Gateway).uplink_mbps.unwrap_or(f64::INFINITY);
    let (instance, mut new) =
        (&network.problem.instance, Vec::from_iter(network.fibre_points.iter().copied().map(wire_mbps)));
    new.sort_by(|a, b| b.total_cmp(a));
    instance
        .existing_gateways()
        .map(wire_mbps)
        .chain(new.into_iter().take(instance.limits.max_new_gateways))
        .fold(0.0, |sum, mbps| sum + mbps)
}

/// No valid plan that serves `target_mbps` costs less. `None` if it is proved that none serves so much.
pub fn least_cost_of(
    network: &Network,
    plan: &Plan,
    target_mbps: f64,
    tolls: &[Tolls],
    should_stop: &dyn Fn() -> bool,
) -> Option<f64> {
    let (target_mbps, mut least) = (target_mbps * (1.0 - SAFETY), 0.0f64);
    let known_cost = plan.cost(&network.problem.instance);
    for tolls in tolls {
        // Prices are sought that hold the service down at a cost a little above the best bound yet.
        Relaxation::new(network, tolls).tighten(0.98 * target_mbps, should_stop, |relaxation, earnings, kept_mbps| {
            let order = relaxation.by_earnings_for_cost(earnings);
            least = least.max(relaxation.cost_of(target_mbps - kept_mbps, &order, earnings));
            relaxation.within_budget((1.01 * least).max(0.02 * known_cost), &order)
        });
    }
    let mut prices =
        Vec::from_iter(Purchase::all(network).map(|purchase| network.node(purchase.site()).cost(purchase.equipment())));
    prices.retain(|&price| price > 0.0);
    least.is_finite().then(|| rounded_up_to_step(least * (1.0 - SAFETY), &prices))
}

struct Station {
    site: NodeId,
    equipment: Equipment,
    cost: f64,
    toll: f64,
    /// A gateway that exists, or a router that every plan has.
    is_certain: bool,
}

/// Stations, each with the share of it that is taken.
type Choice = Vec<(usize, f64)>;

struct Relaxation<'a> {
    network: &'a Network<'a>,
    tolls: &'a Tolls,
    stations: Vec<Station>,
    /// For each point, its demand and its price for each Mbps.
    points: Vec<(f64, f64)>,
}

impl<'a> Relaxation<'a> {
    fn new(network: &'a Network<'a>, tolls: &'a Tolls) -> Self {
        let instance = &network.problem.instance;
        let station = |(site, equipment): (NodeId, Equipment)| {
            let node = network.node(site);
            let is_certain = node.is_existing_gateway() || node.must_have_station() && !node.is_fibre_point();
            (network.could_serve_as(site, equipment) && (is_certain || !network.covers[site].is_empty())).then(|| {
                Station { site, equipment, cost: node.cost(equipment), toll: tolls.from(site, equipment), is_certain }
            })
        };
        let stations =
            network.node_ids().flat_map(|site| Equipment::ALL.map(|equipment| (site, equipment))).filter_map(station);
        // At the least toll, no station earns anything. Anchors ask for nothing.
        let point = |client: DemandId| match instance.demand.get(client.index()).zip(tolls.least(network, client)) {
            Some((point, (toll, ..))) => (point.mbps, toll.min(1.0)),
            None => (0.0, 1.0),
        };
        Self { network, tolls, stations: stations.collect(), points: network.client_ids().map(point).collect() }
    }

    /// Subgradient steps towards `floor_mbps`. `choose` picks stations by their earnings and what is kept, and must pick
    /// the best that its limit allows. Returns the least bound met.
    fn tighten(
        &mut self,
        floor_mbps: f64,
        should_stop: &dyn Fn() -> bool,
        mut choose: impl FnMut(&Self, &[f64], f64) -> Choice,
    ) -> f64 {
        let entries: usize = self.stations.iter().map(|station| self.network.covers[station.site].len() + 20).sum();
        let steps = (WORK / entries.max(1)).clamp(STEPS.0, STEPS.1);
        let least_prices = Vec::from_iter(self.points.iter().map(|point| point.1));
        let (mut best, mut direction) = (f64::MAX, vec![0.0; self.points.len()]);
        for step in 0..steps {
            let earnings: Vec<_> =
                self.stations.par_iter().with_min_len(2000).map(|station| self.earn(station, |_, _| {})).collect();
            let kept_mbps =
                self.tolls.total + self.points.iter().map(|&(mbps, price)| mbps * (1.0 - price)).sum::<f64>();
            let choice = choose(self, &earnings, kept_mbps);
            let bound = kept_mbps + choice.iter().map(|&(station, share)| share * earnings[station]).sum::<f64>();
            best = best.min(bound);
            // With every station to be had, the least prices are the best but for the access radios.
            if should_stop() || step == 0 && choice.len() == self.stations.len() && !self.is_any_radio_short() {
                break;
            }
            // Keeping part of the last direction damps the zigzag.
            direction.iter_mut().for_each(|slope| *slope = 0.6 * *slope + 1.0);
            for &(station, share) in &choice {
                self.earn(&self.stations[station], |point, taken| direction[point] -= share * taken);
            }
            let can_move = |point: usize| {
                if direction[point] > 0.0 {
                    self.points[point].1 < 1.0
                } else {
                    self.points[point].1 > least_prices[point]
                }
            };
            let steepness: f64 = (0..direction.len())
                .filter(|&point| can_move(point))
                .map(|point| self.points[point].0 * direction[point].powi(2))
                .sum();
            if steepness < 1e-12 {
                break;
            }
            let length =
                1.5 * 0.01f64.powf(step as f64 / steps as f64) * (bound - floor_mbps).max(0.01 * bound) / steepness;
            for ((point, slope), &least) in self.points.iter_mut().zip(&direction).zip(&least_prices) {
                point.1 = (point.1 + length * slope).clamp(least, 1.0);
            }
        }
        best
    }

    fn is_any_radio_short(&self) -> bool {
        let access = &self.network.problem.profile.access;
        self.stations.iter().map(|station| &self.network.covers[station.site]).any(|points| {
            access
                .capacity_mbps
                .is_some_and(|most| points.iter().map(|&point| self.points[point].0).sum::<f64>() > most)
        })
    }

    /// Tells `take` of each point and the share of it that the station takes: the best paying, while there is room.
    #[inline]
    fn earn(&self, station: &Station, mut take: impl FnMut(DemandId, f64)) -> f64 {
        let in_range = &self.network.covers[station.site];
        let paying = || {
            in_range.iter().map(|&point| (point, self.points[point])).filter(|(_, (_, price))| *price > station.toll)
        };
        let (mbps, earned) =
            paying().fold((0.0, 0.0), |sum, (_, (mbps, price))| (sum.0 + mbps, sum.1 + mbps * (price - station.toll)));
        let Some(mut room_mbps) = self.network.problem.profile.access.capacity_mbps.filter(|&most| mbps > most) else {
            paying().for_each(|(point, _)| take(point, 1.0));
            return earned;
        };
        let (mut points, mut earned) = (Vec::from_iter(paying().filter(|(_, (mbps, _))| *mbps > 0.0)), 0.0);
        points.sort_by(|a, b| b.1.1.total_cmp(&a.1.1));
        for (point, (mbps, price)) in points {
            let taken_mbps = mbps.min(room_mbps);
            take(point, taken_mbps / mbps);
            (earned, room_mbps) = (earned + taken_mbps * (price - station.toll), room_mbps - taken_mbps);
        }
        earned
    }

    /// By the numbers of routers and gateways, or by the budget, whichever is the tighter.
    fn within_limits(&self, earnings: &[f64], _: f64) -> Choice {
        let limits = self.network.problem.instance.limits;
        let mut choice = Choice::new();
        for (equipment, most) in
            [(Equipment::Router, limits.max_routers), (Equipment::Gateway, Some(limits.max_new_gateways))]
        {
            let alike = (0..earnings.len()).filter(|&station| self.stations[station].equipment == equipment);
            let (certain, mut others): (Vec<_>, Vec<_>) = alike.partition(|&station| self.stations[station].is_certain);
            let most = most.map_or(usize::MAX, |most| {
                most.saturating_sub(if equipment == Equipment::Router { certain.len() } else { 0 })
            });
            if most < others.len() {
                others.select_nth_unstable_by(most, |&a, &b| earnings[b].total_cmp(&earnings[a]).then(a.cmp(&b)));
                others.truncate(most);
            }
            choice.extend(certain.into_iter().chain(others).map(|station| (station, 1.0)));
        }
        let by_budget = limits.budget.map(|budget| self.within_budget(budget, &self.by_earnings_for_cost(earnings)));
        let total = |choice: &Choice| choice.iter().map(|&(station, share)| share * earnings[station]).sum::<f64>();
        by_budget.filter(|by_budget| total(by_budget) <= total(&choice)).unwrap_or(choice)
    }

    /// Those that are certain come first, and those that earn nothing not at all.
    fn by_earnings_for_cost(&self, earnings: &[f64]) -> Vec<usize> {
        let merit = |(index, station): (usize, &Station)| {
            let merit = if station.is_certain { f64::INFINITY } else { earnings[index] / station.cost };
            (merit > 0.0).then_some((std::cmp::Reverse((station.is_certain, merit.to_bits())), index))
        };
        let mut order = Vec::from_iter(self.stations.iter().enumerate().filter_map(merit));
        order.sort_unstable();
        order.into_iter().map(|(_, index)| index).collect()
    }

    fn within_budget(&self, mut budget: f64, order: &[usize]) -> Choice {
        let take = |&index: &usize| {
            let Station { cost, is_certain, .. } = self.stations[index];
            let share = if is_certain || cost <= budget { 1.0 } else { budget / cost };
            budget = (budget - cost).max(0.0);
            (share > 0.0).then_some((index, share))
        };
        order.iter().map_while(take).collect()
    }

    /// Infinite if all the stations together earn less.
    fn cost_of(&self, mut missing_mbps: f64, order: &[usize], earnings: &[f64]) -> f64 {
        let mut cost = 0.0;
        for (station, earned) in order.iter().map(|&index| (&self.stations[index], earnings[index])) {
            cost += station.cost * if station.is_certain { 1.0 } else { (missing_mbps / earned).clamp(0.0, 1.0) };
            missing_mbps -= earned;
        }
        if missing_mbps > 0.0 { f64::INFINITY } else { cost }
    }
}
