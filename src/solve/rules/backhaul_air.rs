//! Every link's interference set fits its capacity, by the paper's rule or by airtime. With a kit, see `shared_air`.

use std::cell::Cell;

use super::{Medium, Peer};
use crate::model::{Channel, NodeId, Xy};
use crate::network::{Load, Network, Weight, round_up};
use crate::radio::{CarrierSense, Share, Sharing};
use crate::solve::grid::{CHANNEL_LAYERS, Grid, layer_of};
use crate::solve::trees::Trees;

/// Far over any capacity, and small enough to add up.
const HEAVIEST: f64 = 1e15;

/// A link as its neighbours on the air see it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AirLink {
    ends: [Xy; 2],
    /// Only links with an end this near one of its own can be in its set.
    reach_sq: f64,
    weight_per_load: f64,
    capacity: Weight,
    child: NodeId,
    parent: NodeId,
    channel: Channel,
}

impl AirLink {
    fn middle(&self) -> Xy {
        Xy { x: (self.ends[0].x + self.ends[1].x) / 2.0, y: (self.ends[0].y + self.ends[1].y) / 2.0 }
    }

    fn layer(&self) -> usize {
        layer_of(self.channel)
    }

    fn gap_sq(&self, other: &Self) -> f64 {
        // Plain comparisons: `f64::min` pays for handling NaN, which cannot occur here.
        let least = |a: f64, b: f64| if a < b { a } else { b };
        let from = |end: Xy| least(end.distance_sq(other.ends[0]), end.distance_sq(other.ends[1]));
        least(from(self.ends[0]), from(self.ends[1]))
    }
}

#[derive(Clone)]
pub struct BackhaulAir<'a> {
    network: &'a Network<'a>,
    links: Grid<AirLink>,
    /// How far the middle of a link that matters can be from this one's ends.
    search_m: f64,
    /// Counts the sight lines asked for, remembered or not, so that it does not depend on history.
    work: Cell<u64>,
}

impl<'a> From<&'a Network<'a>> for BackhaulAir<'a> {
    fn from(network: &'a Network<'a>) -> Self {
        let radio = &network.problem.profile.backhaul;
        let search_m = radio.interference_reach_m() + radio.longest_link_m() / 2.0 + 1e-3;
        let links = Grid::new(network, search_m * 1.2, CHANNEL_LAYERS);
        Self { network, links, search_m, work: Cell::new(0) }
    }
}

impl Medium for BackhaulAir<'_> {
    /// The parent and the channel.
    type Claim = (NodeId, Channel);
    type User = AirLink;
    type Traffic = Load;

    fn accounts(&self) -> usize {
        self.network.level.len()
    }

    #[inline]
    fn is_in_use(&self) -> bool {
        !self.network.has_given_devices()
    }

    #[inline]
    fn claim(&self, trees: &Trees, node: NodeId) -> Option<(Self::Claim, Load)> {
        let uplink = trees.uplink(node)?;
        let channel = if trees.assigns_channels() { uplink.channel } else { trees.depth(node) as Channel };
        Some(((uplink.parent, channel), trees.load(node)))
    }

    fn user(&self, child: NodeId, (parent, channel): Self::Claim) -> AirLink {
        let (network, radio) = (self.network, &self.network.problem.profile.backhaul);
        let length_m = network.problem.link_length_m(child, parent);
        let rate_mbps = radio.rate_on_mbps(channel, length_m).unwrap_or(0.0);
        let (reach_m, weight_per_load, capacity_mbps) = match &radio.sharing {
            Sharing::ByLevel { rho } => (rho * length_m, 1.0, rate_mbps),
            Sharing::Airtime(airtime) => (
                airtime.on(channel).hearing.open.faint_m,
                Weight::REFERENCE_MBPS / (rate_mbps * airtime.efficiency),
                airtime.ceiling * Weight::REFERENCE_MBPS,
            ),
        };
        // The micrometre puts every borderline pair on the safe side of the checker's arithmetic.
        let (ends, reach_sq) = ([network.node(child).at, network.node(parent).at], (reach_m + 1e-6).powi(2));
        let capacity = Weight::of(network.units.capacity(capacity_mbps * network.unreserved()));
        AirLink { ends, reach_sq, weight_per_load, capacity, child, parent, channel }
    }

    #[inline]
    fn weight(link: &AirLink, load: Load) -> Weight {
        let exact = load.as_f64() * link.weight_per_load;
        Weight(round_up(if exact < HEAVIEST { exact } else { HEAVIEST }))
    }

    fn capacity(link: &AirLink) -> Weight {
        link.capacity
    }

    fn add(&mut self, link: &AirLink) {
        self.links.bucket_mut(link.layer(), link.middle()).push(*link);
    }

    fn remove(&mut self, link: &AirLink) {
        self.links.bucket_mut(link.layer(), link.middle()).retain(|other| other.child != link.child);
    }

    #[inline]
    fn visit_peers(&self, link: &AirLink, mut visit: impl FnMut(Peer)) {
        let [a, b] = link.ends;
        let reach_m = Xy { x: self.search_m + (a.x - b.x).abs() / 2.0, y: self.search_m + (a.y - b.y).abs() / 2.0 };
        self.links.visit(link.layer(), link.middle(), reach_m, |other| {
            self.as_peer(link, other).into_iter().for_each(&mut visit)
        });
    }

    #[inline]
    fn as_peer(&self, link: &AirLink, other: &AirLink) -> Option<Peer> {
        let gap_sq = link.gap_sq(other);
        let (disturbs, is_disturbed) = (gap_sq <= link.reach_sq, gap_sq <= other.reach_sq);
        if !((disturbs | is_disturbed) & (other.channel == link.channel) & (other.child != link.child)) {
            return None;
        }
        let Some(airtime) = self.network.problem.profile.backhaul.airtime() else {
            let [disturbs, is_disturbed] = [disturbs, is_disturbed].map(Share::whole_if);
            return Some(Peer { node: other.child, disturbs, is_disturbed });
        };
        let hearing = &airtime.on(link.channel).hearing;
        let is_open = !self.network.problem.has_obstacles() || link.parent == other.parent;
        let share =
            if is_open { hearing.open.share(gap_sq.sqrt()) } else { self.past_obstacles(hearing, link, other, gap_sq) };
        Peer::mutual(other.child, share)
    }

    fn take_work(&mut self) -> u64 {
        self.work.take()
    }
}

impl BackhaulAir<'_> {
    /// As much as the two ends that hear each other best: the nearest in plain sight, or the nearest of all.
    fn past_obstacles(&self, hearing: &CarrierSense, link: &AirLink, other: &AirLink, gap_sq: f64) -> Share {
        self.work.update(|work| work + 1);
        let through_walls = hearing.obstructed.share(gap_sq.sqrt());
        if through_walls == Share::WHOLE {
            return through_walls;
        }
        let (full_sq, mut nearest_sq) = (hearing.open.full_m.powi(2), f64::MAX);
        for (a, a_at) in [(link.parent, link.ends[1]), (link.child, link.ends[0])] {
            for (b, b_at) in [(other.parent, other.ends[1]), (other.child, other.ends[0])] {
                let distance_sq = a_at.distance_sq(b_at);
                if distance_sq <= link.reach_sq && nearest_sq > full_sq && !self.network.is_hidden(a, b) {
                    nearest_sq = nearest_sq.min(distance_sq);
                }
            }
        }
        if nearest_sq < f64::MAX { through_walls.max(hearing.open.share(nearest_sq.sqrt())) } else { through_walls }
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{outdoors, plan, problem, with_wifi};

    #[test]
    fn by_the_papers_rule_only_the_longer_of_two_links_may_hear_the_other() {
        // Links of 30 m (54 Mbps) and 100 m (18 Mbps), with their nearest ends 150 m apart.
        let with = |mbps| {
            let sites = [(30.0, 0.0), (180.0, 0.0)];
            verdict(
                &problem(&[(0.0, 0.0), (280.0, 0.0)], &sites, &sites, mbps),
                &plan(&[(2, 0, 0), (3, 1, 0)], &[2, 3]),
            )
        };
        assert_eq!([9.0, 9.000_01, 40.0].map(with), [Some(vec![]), Some(vec![3]), Some(vec![3])]);
    }

    #[test]
    fn links_that_hear_each_other_may_exactly_fill_their_channel() {
        // At 100 m a link has 137.6 Mbps, of which 0.5 × 0.8 is 55.04.
        let with = |mbps, channel, apart_m: f64| {
            let sites = [(0.0, 100.0), (apart_m, 100.0)];
            let problem = with_wifi(problem(&[(0.0, 0.0), (apart_m, 0.0)], &sites, &sites, mbps));
            verdict(&problem, &plan(&[(2, 0, 102), (3, 1, channel)], &[2, 3])).unwrap()
        };
        assert_eq!((with(27.52, 102, 760.0), with(27.520_01, 102, 760.0)), (vec![], vec![2, 3]));
        assert_eq!((with(50.0, 110, 760.0), with(50.0, 102, 770.0)), (vec![], vec![]));
    }

    #[test]
    fn a_link_at_the_edge_of_earshot_counts_in_part() {
        let with = |fullness: f64, into_taper: f64| {
            let profile = outdoors(problem(&[], &[], &[], 1.0)).profile;
            let earshot = profile.backhaul.airtime().unwrap().strongest.hearing.open;
            let apart_m = earshot.full_m + into_taper * (earshot.faint_m - earshot.full_m);
            let (sites, mbps) = ([(0.0, 100.0), (apart_m, 100.0)], fullness * profile.backhaul.capacity_mbps(137.6));
            let mut problem = outdoors(problem(&[(0.0, 0.0), (apart_m, 0.0)], &sites, &sites, mbps));
            (problem.profile.access.air, problem.profile.access.capacity_mbps) = (None, None);
            std::sync::Arc::make_mut(&mut problem.profile.devices).models[0].access.as_mut().unwrap().rates = None;
            verdict(&problem, &plan(&[(2, 0, 102), (3, 1, 102)], &[2, 3])).unwrap()
        };
        assert_eq!((with(0.5, 0.0), with(0.501, 0.0)), (vec![], vec![2, 3]));
        assert_eq!((with(0.666, 0.51), with(0.667, 0.51)), (vec![], vec![2, 3]));
        assert_eq!((with(0.99, 0.99), with(0.99, 1.01)), (vec![2, 3], vec![]));
    }
}
