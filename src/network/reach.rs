//! Which sites a gateway can reach, where feeders are allowed.

use rayon::prelude::*;

use super::{Network, UNREACHABLE};
use crate::model::{Aim, DeviceId, Equipment, NodeId, Sector, Uplink};
use crate::radio::{Devices, Feeder, Problem};

/// The radios that the two ends of a feeder could have.
#[derive(Debug, Clone, Copy)]
pub struct Pairing {
    pub own: DeviceId,
    pub sector: DeviceId,
    pub is_60_ghz: bool,
    pub longest_m: f64,
    pub max_hops: u32,
}

pub(super) fn pairings(problem: &Problem) -> Vec<Pairing> {
    let feeders = problem.profile.feeders();
    let pairs = feeders.clone().flat_map(|own| feeders.clone().map(move |sector| (own, sector)));
    let pairing = |((own, near), (sector, far)): ((DeviceId, &Feeder), (DeviceId, &Feeder))| {
        let (longest_m, max_hops) = (near.longest_m.min(far.longest_m), near.max_hops.min(far.max_hops) as u32);
        (near.is_60_ghz == far.is_60_ghz).then_some(Pairing {
            own,
            sector,
            is_60_ghz: near.is_60_ghz,
            longest_m,
            max_hops,
        })
    };
    pairs.filter_map(pairing).collect()
}

impl Network<'_> {
    #[inline]
    pub fn has_feeders(&self) -> bool {
        !self.pairings.is_empty()
    }

    /// Whether the sites allow these radios, and are near enough and in sight. The budget may still fall short.
    #[inline]
    pub fn could_aim(&self, child: NodeId, parent: NodeId, pairing: &Pairing) -> bool {
        let problem = self.problem;
        let is_blocked = || {
            self.blocked_feeders[usize::from(pairing.is_60_ghz)]
                .is_hidden(child, parent, || problem.is_obstructed_at(child, parent, pairing.is_60_ghz))
        };
        problem.link_length_m(child, parent) <= pairing.longest_m
            && self.node(child).allowed.feeders.contains(pairing.own)
            && self.node(parent).allowed.feeders.contains(pairing.sector)
            && !(problem.instance.is_rejected(child, parent) || problem.has_obstacles() && is_blocked())
    }

    /// Whether `could_aim` holds for any kind of feeder.
    #[inline]
    pub fn could_aim_any(&self, child: NodeId, parent: NodeId) -> bool {
        self.pairings.iter().any(|pairing| self.could_aim(child, parent, pairing))
    }

    /// It is zero without feeders.
    pub fn longest_feeder_m(&self) -> f64 {
        self.pairings.iter().map(|pairing| pairing.longest_m).fold(0.0, f64::max)
    }

    /// Whether nothing but the radios' budget can speak against the link.
    pub fn is_open_to(&self, child: NodeId, uplink: Uplink) -> bool {
        let Some(aim) = uplink.aim else { return self.mesh_rate(child, uplink.parent).is_some() };
        let pairing =
            self.pairings.iter().find(|pairing| (pairing.own, pairing.sector) == (aim.own, aim.sector.device));
        pairing.is_some_and(|pairing| self.could_aim(child, uplink.parent, pairing))
    }

    /// Whether a feeder could join the two, with the child so many hops from its gateway.
    pub fn could_feed(&self, child: NodeId, parent: NodeId, hops: u32) -> bool {
        self.pairings.iter().filter(|pairing| hops <= pairing.max_hops && self.could_aim(child, parent, pairing)).any(
            |pairing| {
                let way = self.problem.direction(parent, child);
                let aim = Some(Aim {
                    own: pairing.own,
                    sector: Sector::new(pairing.sector, way.bearing_deg(), way.tilt_deg()),
                });
                let mut channels = self
                    .problem
                    .profile
                    .given_devices()
                    .into_iter()
                    .flat_map(|catalogue| catalogue.channels(pairing.is_60_ghz));
                channels.any(|channel| {
                    self.problem.hop(child, Uplink { parent, channel, aim }, Devices::default()).is_some()
                })
            },
        )
    }

    /// The fewest hops from each node to one of these gateways, within both limits; and the node before it on such a way.
    pub(super) fn reach_by_feeders(&self, gateways: impl Iterator<Item = NodeId>) -> (Vec<u32>, Vec<NodeId>) {
        let (mut hops, mut way_in) = (vec![UNREACHABLE; self.neighbours.len()], Vec::from_iter(self.node_ids()));
        // Each node with its hops since the last feeder. It comes up again if a longer way leaves the mesh more to go.
        let (mut frontier, mut mesh_hops) = (Vec::from_iter(gateways.map(|gateway| (gateway, 0))), hops.clone());
        frontier.iter().for_each(|&(gateway, _)| (hops[gateway], mesh_hops[gateway]) = (0, 0));
        let mut depth = 0;
        while !frontier.is_empty() {
            let mut next = Vec::new();
            for (node, since_feeder) in frontier {
                let reach_m = self
                    .pairings
                    .iter()
                    .filter(|it| depth < it.max_hops && hops[node] == depth)
                    .map(|it| it.longest_m)
                    .reduce(f64::max);
                let aimed = reach_m
                    .into_iter()
                    .flat_map(|reach_m| self.index.within(self.node(node).at, reach_m))
                    .map(|site| (site, 0));
                let of_mesh = self.neighbours[node]
                    .iter()
                    .filter(|_| since_feeder < self.max_mesh_hops())
                    .map(|&site| (site, since_feeder + 1));
                for (site, count) in aimed.chain(of_mesh) {
                    if count < mesh_hops[site]
                        && self.node(site).can_hold(Equipment::Router)
                        && (count > 0 || self.could_feed(site, node, depth + 1))
                    {
                        if hops[site] > depth {
                            (hops[site], way_in[site]) = (depth + 1, node);
                        }
                        mesh_hops[site] = count;
                        next.push((site, count));
                    }
                }
            }
            next.retain(|&(site, count)| mesh_hops[site] == count);
            (frontier, depth) = (next, depth + 1);
        }
        (hops, way_in)
    }

    /// A feeder can leap to any site, so the mesh's links are found among all before any is known to be reachable.
    pub(super) fn link_with_feeders(&mut self, sites: &[NodeId]) {
        let found: Vec<_> = sites.par_iter().map(|&site| self.find_neighbours(site, 0)).collect();
        sites.iter().zip(found).for_each(|(&site, found)| self.neighbours[site] = found);
        let instance = &self.problem.instance;
        (self.level, self.way_in) = self.reach_by_feeders(instance.existing_gateways());
        self.least_hops = match self.fibre_points.is_empty() {
            true => self.level.clone(),
            false => self.reach_by_feeders(instance.existing_gateways().chain(self.fibre_points.clone())).0,
        };
        let is_reachable = |node: &NodeId| self.least_hops[*node] != UNREACHABLE;
        for (node, neighbours) in instance.node_ids().zip(&mut self.neighbours) {
            *neighbours =
                neighbours.iter().copied().filter(|other| is_reachable(&node) && is_reachable(other)).collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{equipped, problem, with_wall, with_wifi};

    fn levels(town: Problem, band: &str) -> Vec<i32> {
        Network::build(&equipped(town, &[("feeders", band)])).level[1..].iter().map(|&level| level as i32).collect()
    }

    fn street(gaps_m: &[f64]) -> Problem {
        let places = gaps_m.iter().scan(0.0, |x, gap_m| Some((std::mem::replace(x, *x + gap_m) + gap_m, 0.0)));
        with_wifi(problem(&[(0.0, 0.0)], &Vec::from_iter(places), &[], 1.0))
    }

    #[test]
    fn the_hops_of_the_mesh_count_from_the_last_feeder() {
        // Only the mesh spans 210 m.
        assert_eq!(levels(street(&[210.0; 5]), "60ghz"), [1, 2, 3, 4, -1]);
        assert_eq!(
            levels(street(&[210.0, 210.0, 190.0, 210.0, 210.0, 210.0, 210.0, 210.0]), "60ghz"),
            [1, 2, 3, 4, 5, 6, 7, -1]
        );
        assert_eq!(levels(street(&[190.0; 20]), "60ghz")[17..], [18, 19, -1]);
    }

    #[test]
    fn a_feeder_spans_a_gap_but_no_wall() {
        assert_eq!([levels(street(&[500.0]), "5ghz"), levels(street(&[500.0]), "60ghz")], [[1], [-1]]);
        assert_eq!(levels(with_wall(street(&[500.0]), 300.0), "5ghz"), [-1]);
    }
}
