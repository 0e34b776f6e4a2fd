//! Prices on what all traffic must pass: the air in each neighbourhood, and each gateway's radios and wire.
//!
//! In every valid plan, each of these resources is at most full. So whatever their prices, the tolls that a plan's
//! traffic pays on its way to the gateways add up to no more than the prices do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::model::{DemandId, Equipment, NodeId, Xy};
use crate::network::Network;

const ROUNDS: usize = 36;
/// How far a price moves for each share that its resource is over or under full, at first and at last.
const STEPS: (f64, f64) = (0.5, 0.04);

/// What a megabit pays from each site, and what all the resources are worth when full. In Mbps served.
pub struct Tolls {
    pub from_router: Vec<f64>,
    pub from_gateway: Vec<f64>,
    pub total: f64,
}

impl Tolls {
    pub fn none(network: &Network) -> Self {
        Self { from_router: vec![0.0; network.level.len()], from_gateway: vec![0.0; network.level.len()], total: 0.0 }
    }

    /// The prices found that leave least to be served.
    pub fn tightest(network: &Network, should_stop: &dyn Fn() -> bool) -> Self {
        let mut resources = Resources::of(network);
        let mut best = (f64::MAX, Self::none(network));
        for round in (0..ROUNDS).take_while(|_| !should_stop()) {
            let (tolls, ways) = resources.tolls();
            let mut load_mbps = vec![0.0; network.level.len()];
            let (mut served_mbps, mut wired_mbps) = (tolls.total, load_mbps.clone());
            let at_sites = Vec::from_iter(network.node_ids().map(|site| tolls.least_at(network, site)));
            for point in network.problem.instance.demand_ids() {
                let sites = network.covered_by[point].iter();
                let Some(&site) = sites.min_by_key(|&&site| at_sites[site].0.to_bits()) else { continue };
                let (toll, equipment) = at_sites[site];
                if toll >= 1.0 {
                    continue;
                }
                let mbps = network.problem.instance.demand[point].mbps;
                served_mbps += mbps * (1.0 - toll);
                (if equipment == Equipment::Router { &mut load_mbps } else { &mut wired_mbps })[site] += mbps;
            }
            let step = STEPS.0 * (STEPS.1 / STEPS.0).powf(round as f64 / ROUNDS as f64);
            resources.adjust(&ways, load_mbps, wired_mbps, step);
            if served_mbps < best.0 {
                best = (served_mbps, tolls);
            }
        }
        best.1
    }

    pub fn from(&self, site: NodeId, equipment: Equipment) -> f64 {
        if equipment == Equipment::Router { self.from_router[site] } else { self.from_gateway[site] }
    }

    /// The cheapest station at the site that could serve a point. Where there is none, the toll is beyond any worth.
    fn least_at(&self, network: &Network, site: NodeId) -> (f64, Equipment) {
        let serving = Equipment::ALL.into_iter().filter(|&equipment| network.could_serve_as(site, equipment));
        let tolls = serving.map(|equipment| (self.from(site, equipment), equipment));
        tolls.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::MAX, Equipment::Router))
    }

    /// The cheapest station that could serve the point.
    pub fn least(&self, network: &Network, point: DemandId) -> Option<(f64, NodeId, Equipment)> {
        let stations =
            network.covered_by[point].iter().flat_map(|&site| Equipment::ALL.map(|equipment| (site, equipment)));
        let serving = stations.filter(|&(site, equipment)| network.could_serve_as(site, equipment));
        serving
            .map(|(site, equipment)| (self.from(site, equipment), site, equipment))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// A price is for a link's worth of air, or for a megabit of wire.
struct Resources<'a> {
    network: &'a Network<'a>,
    /// For each neighbour of each node, the share of a channel that a megabit takes on that link. Rounded down.
    air_per_mbps: Vec<Box<[f32]>>,
    /// Discs within which all radios hear each other: all the links with an end in one share the channels.
    discs_of: Vec<SmallVec<[u32; 4]>>,
    disc_prices: Vec<f64>,
    channels: f64,
    /// The links into one radio of a gateway share its channel.
    radio_prices: Vec<f64>,
    wire_prices: Vec<f64>,
    /// The price of air at which the slowest link is just worth using.
    typical_price: f64,
}

/// A router, the next node on its way, whether that is taken as a gateway, and the air of that link. Nearest first.
type Ways = Vec<(NodeId, NodeId, bool, f64)>;

impl<'a> Resources<'a> {
    fn of(network: &'a Network<'a>) -> Self {
        let (problem, radio) = (network.problem, &network.problem.profile.backhaul);
        let air = |node: NodeId| {
            let rate_mbps = |&other: &NodeId| problem.rate_mbps(node, other).unwrap_or(0.0);
            network.neighbours[node]
                .iter()
                .map(|other| ((1.0 - 1e-6) / radio.capacity_mbps(rate_mbps(other))) as f32)
                .collect()
        };
        let (mut discs, mut discs_of) = (FxHashMap::default(), vec![SmallVec::new(); network.level.len()]);
        if let Some(airtime) = radio.airtime() {
            let hearings = airtime.channels.iter().map(|&channel| airtime.on(channel).hearing);
            let hearings = hearings
                .chain(problem.profile.given_devices().into_iter().flat_map(|catalogue| catalogue.faintest_hearings()));
            let ranges =
                hearings.map(|hearing| if problem.has_obstacles() { hearing.obstructed } else { hearing.open });
            let radius_m = ranges.map(|range| range.full_m).fold(f64::MAX, f64::min) / 2.0;
            for node in network.node_ids().filter(|&node| network.is_reachable(node)) {
                // Their centres are a radius apart.
                let at = Xy { x: network.node(node).at.x / radius_m, y: network.node(node).at.y / radius_m };
                for [east, north] in [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]] {
                    let (centre, count) = (Xy { x: at.x.floor() + east, y: at.y.floor() + north }, discs.len() as u32);
                    if centre.distance_m(at) < 1.0 {
                        discs_of[node].push(*discs.entry(centre.array().map(|step| step as i64)).or_insert(count));
                    }
                }
            }
        }
        Self {
            network,
            air_per_mbps: Vec::from_iter(network.node_ids()).into_par_iter().map(air).collect(),
            discs_of,
            disc_prices: vec![0.0; discs.len()],
            channels: radio.airtime().map_or(1.0, |airtime| airtime.channels.len() as f64),
            radio_prices: vec![0.0; network.level.len()],
            wire_prices: vec![0.0; network.level.len()],
            typical_price: radio.capacity_mbps(radio.steps[radio.steps.len() / 2].rate_mbps) / 4.0,
        }
    }

    fn gateways(&self) -> impl Iterator<Item = NodeId> + use<'a> {
        let network = self.network;
        network.node_ids().filter(move |&node| network.least_hops[node] == 0)
    }

    /// Its radios in channels, and its wire in Mbps.
    fn capacities(&self, gateway: NodeId) -> (f64, Option<f64>) {
        let device = self.network.problem.device(gateway, Equipment::Gateway);
        ((device.downlink_radios as f64).min(self.channels), device.uplink_mbps)
    }

    fn air_price(&self, node: NodeId) -> f64 {
        self.discs_of[node].iter().map(|&disc| self.disc_prices[disc as usize]).sum()
    }

    /// By the cheapest way, of however many hops. A link pays for the discs of its dearer end, which is no more than its due.
    fn tolls(&self) -> (Tolls, Ways) {
        let (network, count) = (self.network, self.network.level.len());
        let air_prices = Vec::from_iter(network.node_ids().map(|node| self.air_price(node)));
        let is_router = Vec::from_iter(network.node_ids().map(|node| network.offers(node, Equipment::Router)));
        // Dearer than any point is worth.
        let mut from_router = vec![1.0; count];
        let (mut way_of, mut ways) = (vec![None; count], Ways::new());
        // The bits of a float that is not negative sort as it does.
        let mut queue = BinaryHeap::from_iter(
            self.gateways().map(|gateway| Reverse((self.wire_prices[gateway].to_bits(), gateway, true))),
        );
        while let Some(Reverse((toll, node, is_gateway))) = queue.pop() {
            let toll = f64::from_bits(toll);
            if !is_gateway {
                let Some(way) = way_of[node].take() else { continue };
                ways.push(way);
            }
            let radio_price = if is_gateway { self.radio_prices[node] } else { 0.0 };
            for (&next, &air) in network.neighbours[node].iter().zip(&self.air_per_mbps[node]) {
                if from_router[next] > toll && is_router[next] {
                    let toll = toll + f64::from(air) * (radio_price + air_prices[node].max(air_prices[next]));
                    if toll < from_router[next] {
                        (from_router[next], way_of[next]) = (toll, Some((next, node, is_gateway, f64::from(air))));
                        queue.push(Reverse((toll.to_bits(), next, false)));
                    }
                }
            }
        }
        let worth = |gateway: NodeId| {
            let (radios, wire_mbps) = self.capacities(gateway);
            self.radio_prices[gateway] * radios + self.wire_prices[gateway] * wire_mbps.unwrap_or(0.0)
        };
        let total = self.disc_prices.iter().sum::<f64>() * self.channels + self.gateways().map(worth).sum::<f64>();
        (Tolls { from_router, from_gateway: self.wire_prices.clone(), total }, ways)
    }

    /// Raises the price of what these loads overfill, and lowers the rest. The loads are at routers, and at gateways.
    fn adjust(&mut self, ways: &Ways, mut load_mbps: Vec<f64>, mut wired_mbps: Vec<f64>, step: f64) {
        let (mut disc_air, mut radio_air) = (vec![0.0; self.disc_prices.len()], vec![0.0; load_mbps.len()]);
        for &(router, next, is_gateway, air) in ways.iter().rev() {
            let (mbps, dearer) =
                (load_mbps[router], if self.air_price(router) > self.air_price(next) { router } else { next });
            self.discs_of[dearer].iter().for_each(|&disc| disc_air[disc as usize] += mbps * air);
            if is_gateway {
                (radio_air[next], wired_mbps[next]) = (radio_air[next] + mbps * air, wired_mbps[next] + mbps);
            } else {
                load_mbps[next] += mbps;
            }
        }
        let moved = |price: f64, fullness: f64, typical: f64| {
            (price + step * (fullness - 1.0).min(1.0) * (price + typical)).max(0.0)
        };
        for (price, air) in self.disc_prices.iter_mut().zip(disc_air) {
            *price = moved(*price, air / self.channels, self.typical_price / 4.0);
        }
        for gateway in self.gateways() {
            let (radios, wire_mbps) = self.capacities(gateway);
            self.radio_prices[gateway] =
                moved(self.radio_prices[gateway], radio_air[gateway] / radios, self.typical_price);
            self.wire_prices[gateway] = wire_mbps.map_or(0.0, |mbps| {
                moved(self.wire_prices[gateway], wired_mbps[gateway] / mbps.max(1e-9), 0.2).min(1.0)
            });
        }
    }
}
