//! Connecting a new router, through new relays if no station is near enough.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Editor;
use super::links::Way;
use crate::model::{Equipment, NodeId, Xy};
use crate::network::{Load, UNREACHABLE};
use crate::solve::trees::Nodes;

/// Where hops are not limited, a new site looks this many longest links away for a station to join.
const FARTHEST_LINKS: f64 = 64.0;

/// Free sites, the first of them the one to connect, and the way from the last to a station.
type Chain = (Nodes, Way);

impl Editor<'_, '_> {
    /// Opens a router at a free site and connects it over links that can carry `load`.
    pub fn add(&mut self, site: NodeId, load: Load) -> Option<()> {
        // Levels lead round obstacles without fail, but they know only the gateways that exist.
        let has_level = self.state.network.level[site] != UNREACHABLE;
        let follows_levels = has_level && (self.state.network.gateways_for_sale.is_empty() || self.dice.chance(0.5));
        let (sites, way) =
            if follows_levels { self.walk_down_levels(site, load) } else { self.head_for_nearest_station(site, load) }?;
        let mut parent = None;
        for node in sites.into_iter().rev() {
            self.state.open(node, Equipment::Router);
            match parent.replace(node) {
                Some(parent) => self.attach_to(node, parent),
                None => self.take(node, way),
            }
        }
        Some(())
    }

    /// A way for the top of a chain of `length` routers.
    fn way_for_chain(&mut self, top: NodeId, length: usize, load: Load) -> Option<Way> {
        let network = self.state.network;
        self.choose_way(top, load, None).filter(|way| {
            self.state.depth(way.parent()) + length as u32 <= network.max_hops()
                && (matches!(way, Way::Aimed(_)) || network.capacity(top, way.parent()) >= load)
        })
    }

    fn can_relay(&self, from: NodeId, site: NodeId, load: Load) -> bool {
        let network = self.state.network;
        self.state.is_free(site, Equipment::Router)
            && (network.capacity(from, site) >= load.max(Load(1)) || network.could_aim_any(from, site))
    }

    fn walk_down_levels(&mut self, site: NodeId, load: Load) -> Option<Chain> {
        let (network, mut chain) = (self.state.network, Nodes::from_slice(&[site]));
        // This leaves room for a detour at every step.
        let longest = 2 * network.level[site] as usize + 4;
        loop {
            let top = chain[chain.len() - 1];
            let mut way = self.way_for_chain(top, chain.len(), load);
            if way.is_none() && network.level[top] == 1 && self.equip_gateway_for(top) {
                way = self.way_for_chain(top, chain.len(), load);
            }
            if let Some(way) = way {
                return Some((chain, way));
            }
            let relay = self.next_relay(top, load).filter(|relay| !chain.contains(relay) && chain.len() < longest)?;
            chain.push(relay);
        }
    }

    /// Opens a gateway that exists, has a price and is a hop from the site. It gives false if there is none.
    fn equip_gateway_for(&mut self, site: NodeId) -> bool {
        let network = self.state.network;
        if network.gateways_for_sale.len() == network.fibre_points.len() {
            return false;
        }
        let in_reach = network.neighbours[site].iter().chain(network.way_in.get(site.index())).copied();
        let gateways = Nodes::from_iter(
            in_reach.filter(|&it| network.level[it] == 0 && self.state.is_free(it, Equipment::Gateway)),
        );
        let Some(gateway) = self.dice.pick(&gateways) else { return false };
        self.state.open(gateway, Equipment::Gateway);
        true
    }

    /// A free site to link `top` to, and one that is a level nearer to a gateway if there is any.
    fn next_relay(&mut self, top: NodeId, load: Load) -> Option<NodeId> {
        let network = self.state.network;
        let (front, back) = network.neighbours[top].split_at(self.dice.below(network.neighbours[top].len()));
        self.state.work += 20;
        let is_usable = |&relay: &NodeId| self.can_relay(top, relay, load);
        let mut relays = back.iter().chain(front).copied();
        let mut nearer = relays.clone().filter(|&relay| network.level[relay] < network.level[top]);
        // A chain that is longer than the mesh allows needs feeders.
        let by_feeder = network.way_in.get(top.index()).and_then(|way_in| {
            nearer.clone().filter(|&relay| network.could_aim_any(top, relay)).chain([*way_in]).find(is_usable)
        });
        by_feeder.or_else(|| nearer.find(is_usable)).or_else(|| relays.find(is_usable))
    }

    /// Searches best first by distance, with noise, and not for long.
    fn head_for_nearest_station(&mut self, site: NodeId, load: Load) -> Option<Chain> {
        if let Some(way) = self.way_for_chain(site, 1, load) {
            return Some((Nodes::from_slice(&[site]), way));
        }
        let (network, link_m) = (self.state.network, self.state.network.problem.profile.backhaul.longest_link_m());
        let goal = self.nearest_station(site)?;
        let links_from = |node: NodeId| network.sites[node].at.distance_m(goal) / link_m;
        let mut queue = BinaryHeap::from([Reverse((0, 1, site))]);
        let mut came_from = FxHashMap::from_iter([(site, site)]);
        for _ in 0..3 * links_from(site) as usize + 6 {
            let Reverse((_, length, top)) = queue.pop()?;
            if let Some(way) = self.way_for_chain(top, length, load) {
                let mut chain =
                    Nodes::from_iter(std::iter::successors(Some(top), |node| Some(came_from[node])).take(length));
                chain.reverse();
                return Some((chain, way));
            }
            self.state.work += 3 * network.neighbours[top].len() as u64;
            for &relay in &network.neighbours[top] {
                let hops = length as f64 + 1.0 + links_from(relay);
                if hops <= f64::from(network.max_hops()) + 1.0
                    && !came_from.contains_key(&relay)
                    && self.can_relay(top, relay, load)
                {
                    came_from.insert(relay, top);
                    let badness = hops + links_from(relay) + self.dice.fraction();
                    queue.push(Reverse(((badness * 1e3) as u64, length + 1, relay)));
                }
            }
        }
        None
    }

    /// The place of a near station that is few enough hops from its gateway to take the site on.
    fn nearest_station(&mut self, site: NodeId) -> Option<Xy> {
        let (network, link_m) = (self.state.network, self.state.network.problem.profile.backhaul.longest_link_m());
        let (at, max_hops) = (network.sites[site].at, f64::from(network.max_hops()));
        let farthest = max_hops.min(FARTHEST_LINKS);
        let (mut links, mut least_badness, mut nearest) = (1.0, f64::MAX, None);
        while nearest.is_none() && links <= farthest {
            links *= 4.0;
            self.state.visit_stations_within(at, links.min(farthest) * link_m, |station, place| {
                let away = at.distance_m(place) / link_m;
                let badness = away + self.dice.fraction();
                if badness < least_badness && away + f64::from(self.state.depth(station)) <= max_hops {
                    (least_badness, nearest) = (badness, Some(place));
                }
            });
        }
        nearest
    }
}
