//! Finding relays between a free site and the plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::Editor;
use super::links::Way;
use crate::model::{Equipment, NodeId, Xy};
use crate::network::{Load, UNREACHABLE};
use crate::solve::tuning::TUNING;

/// Free sites, the first of them the one to connect, and the way from the last to a station.
type Route = (Vec<NodeId>, Way);

impl Editor<'_, '_> {
    pub(super) fn route(&mut self, site: NodeId, load: Load) -> Option<Route> {
        // Levels lead round obstacles without fail, but they know only the gateways that exist.
        let has_level = self.state.network.level[site] != UNREACHABLE;
        if has_level && (self.state.totals().new_gateways == 0 || self.chance(0.5)) {
            self.walk_down_levels(site, load)
        } else {
            self.head_for_nearest_station(site, load)
        }
    }

    /// For the top of a chain of `length` routers.
    fn way_for_chain(&mut self, top: NodeId, length: usize, load: Load) -> Option<Way> {
        let network = self.state.network;
        self.choose_way(top, load, None).filter(|way| {
            self.state.depth(way.parent()) + length as u32 <= network.max_hops()
                && (matches!(way, Way::Aimed(_)) || network.capacity(top, way.parent()) >= load)
        })
    }

    fn can_relay(&self, from: NodeId, site: NodeId, load: Load) -> bool {
        let network = self.state.network;
        self.is_free(site, Equipment::Router)
            && (network.capacity(from, site) >= load.max(Load(1)) || self.could_aim(from, site))
    }

    fn could_aim(&self, child: NodeId, parent: NodeId) -> bool {
        self.state.network.pairings.iter().any(|pairing| self.state.network.could_aim(child, parent, pairing))
    }

    fn walk_down_levels(&mut self, site: NodeId, load: Load) -> Option<Route> {
        let (network, mut chain) = (self.state.network, vec![site]);
        // Room for a detour at every step.
        let longest = 2 * network.level[site] as usize + 4;
        loop {
            let top = chain[chain.len() - 1];
            if let Some(way) = self.way_for_chain(top, chain.len(), load) {
                return Some((chain, way));
            }
            let (front, back) = network.neighbours[top].split_at(self.below(network.neighbours[top].len()));
            let (mut relays, is_usable) =
                (back.iter().chain(front).copied(), |&relay: &NodeId| self.can_relay(top, relay, load));
            let mut nearer = relays.clone().filter(|&relay| network.level[relay] < network.level[top]);
            // A chain that is longer than the mesh allows needs feeders.
            let by_feeder = network.way_in.get(top.index()).and_then(|way_in| {
                nearer.clone().filter(|&relay| self.could_aim(top, relay)).chain([*way_in]).find(is_usable)
            });
            let relay = by_feeder.or_else(|| nearer.find(is_usable)).or_else(|| relays.find(is_usable));
            chain.push(relay.filter(|relay| !chain.contains(relay) && chain.len() < longest)?);
        }
    }

    /// Best first by distance, with noise, and not for long.
    fn head_for_nearest_station(&mut self, site: NodeId, load: Load) -> Option<Route> {
        let (network, link_m) = (self.state.network, self.state.network.problem.profile.backhaul.longest_link_m());
        let goal = self.nearest_station(site)?;
        let links_from = |node: NodeId| network.node(node).at.distance_m(goal) / link_m;
        let (mut queue, mut came_from) =
            (BinaryHeap::from([Reverse((0, 1, site))]), FxHashMap::from_iter([(site, site)]));
        for _ in 0..3 * links_from(site) as usize + 6 {
            let Reverse((_, length, top)) = queue.pop()?;
            if let Some(way) = self.way_for_chain(top, length, load) {
                let mut chain =
                    Vec::from_iter(std::iter::successors(Some(top), |node| Some(came_from[node])).take(length));
                chain.reverse();
                return Some((chain, way));
            }
            self.state.work += network.neighbours[top].len() as u64;
            for &relay in &network.neighbours[top] {
                let hops = length as f64 + 1.0 + links_from(relay);
                if hops <= f64::from(network.max_hops()) + 1.0
                    && !came_from.contains_key(&relay)
                    && self.can_relay(top, relay, load)
                {
                    came_from.insert(relay, top);
                    let badness = hops + links_from(relay) + self.rng.random::<f64>();
                    queue.push(Reverse(((badness * 1e3) as u64, length + 1, relay)));
                }
            }
        }
        None
    }

    /// Among those that are few enough hops from their gateways to take it on.
    fn nearest_station(&mut self, site: NodeId) -> Option<Xy> {
        let (network, link_m) = (self.state.network, self.state.network.problem.profile.backhaul.longest_link_m());
        let (at, max_hops) = (network.node(site).at, f64::from(network.max_hops()));
        let farthest = max_hops.min(TUNING.edits.farthest_route_links);
        let (mut links, mut nearest) = (1.0, (f64::MAX, None));
        while nearest.1.is_none() && links <= farthest {
            links *= 4.0;
            self.state.visit_stations_near(at, links.min(farthest) * link_m, |station, place| {
                let away = at.distance_m(place) / link_m;
                let badness = away + self.rng.random::<f64>();
                if badness < nearest.0 && away + f64::from(self.state.depth(station)) <= max_hops {
                    nearest = (badness, Some(place));
                }
            });
        }
        nearest.1
    }
}
