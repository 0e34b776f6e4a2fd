//! How full every link's interference set is, kept up to date as links change.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::grid::Grid;
use crate::model::{Channel, NodeId, Xy};
use crate::network::Network;
use crate::radio::Sharing;

/// Airtime is counted as bits per second at this throughput, so that both capacity rules share one unit.
const REFERENCE_BPS: f64 = 5e7;
const CHANNEL_LAYERS: usize = 11;
const MAX_REMEMBERED_PAIRS: usize = 1 << 21;

/// A link as its neighbours on the air see it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Footprint {
    ends: [Xy; 2],
    /// Links with an end this near one of its own are in its set, unless an obstacle hides them.
    reach_sq: f64,
    /// What it adds to each set that holds it.
    pub weight: i64,
    /// What its own set may add up to.
    pub capacity: i64,
    child: NodeId,
    parent: NodeId,
    channel: Channel,
}

impl Footprint {
    pub fn new(network: &Network, child: NodeId, parent: NodeId, channel: Channel, load_bps: i64) -> Self {
        let length_m = network.problem.link_length_m(child, parent);
        let rate_bps = network.problem.profile.rate_mbps(length_m).unwrap_or(0.0) * 1e6;
        let (reach_m, weight, capacity) = match &network.problem.profile.sharing {
            Sharing::ByLevel { rho } => (rho * length_m, load_bps, rate_bps as i64),
            Sharing::Airtime(airtime) => {
                let weight = load_bps as f64 * REFERENCE_BPS / (rate_bps * airtime.efficiency);
                (airtime.hearing_m, weight as i64 + i64::from(load_bps > 0), (airtime.ceiling * REFERENCE_BPS) as i64)
            }
        };
        // The micrometre puts every borderline pair on the safe side of the checker's arithmetic.
        let reach_sq = (reach_m + 1e-6).powi(2);
        Self {
            ends: [network.node(child).at, network.node(parent).at],
            reach_sq,
            weight,
            capacity,
            child,
            parent,
            channel,
        }
    }

    fn middle(&self) -> Xy {
        Xy { x: (self.ends[0].x + self.ends[1].x) / 2.0, y: (self.ends[0].y + self.ends[1].y) / 2.0 }
    }

    fn layer(&self) -> usize {
        usize::from(self.channel) % CHANNEL_LAYERS
    }

    fn gap_sq(&self, other: &Self) -> f64 {
        // Plain comparisons: `f64::min` pays for handling NaN, which cannot occur here.
        let least = |a: f64, b: f64| if a < b { a } else { b };
        let from = |end: Xy| least(end.distance_sq(other.ends[0]), end.distance_sq(other.ends[1]));
        least(from(self.ends[0]), from(self.ends[1]))
    }
}

/// The links on the air, by place and channel.
#[derive(Clone)]
struct Air<'a> {
    network: &'a Network<'a>,
    links: Grid<Footprint>,
    /// How far the middle of a link that matters can be from this one's ends.
    search_m: f64,
    /// Sight lines between radios, remembered because they are slow to work out.
    heard: RefCell<FxHashMap<(NodeId, NodeId), bool>>,
}

impl Air<'_> {
    /// Visits each other link that shares a set with `link`, saying whether it is in the set of `link`,
    /// and whether `link` is in its set.
    #[inline]
    fn visit_peers(&self, link: &Footprint, mut visit: impl FnMut(&Footprint, bool, bool)) {
        let [a, b] = link.ends;
        let reach_m = Xy { x: self.search_m + (a.x - b.x).abs() / 2.0, y: self.search_m + (a.y - b.y).abs() / 2.0 };
        let has_obstacles = self.network.problem.has_obstacles();
        self.links.visit(link.layer(), link.middle(), reach_m, |other| {
            let gap_sq = link.gap_sq(other);
            let (disturbs, is_disturbed) = (gap_sq <= link.reach_sq, gap_sq <= other.reach_sq);
            if (disturbs | is_disturbed)
                && other.channel == link.channel
                && other.child != link.child
                && (!has_obstacles || self.hear_each_other(link, other))
            {
                visit(other, disturbs, is_disturbed);
            }
        });
    }

    fn hear_each_other(&self, link: &Footprint, other: &Footprint) -> bool {
        let problem = self.network.problem;
        let Some(airtime) = problem.profile.airtime() else { return true };
        let mut heard = self.heard.borrow_mut();
        if heard.len() > MAX_REMEMBERED_PAIRS {
            heard.clear();
        }
        link.parent == other.parent
            || [link.parent, link.child].into_iter().any(|a| {
                [other.parent, other.child].into_iter().any(|b| {
                    self.network.node(a).at.distance_sq(self.network.node(b).at) <= link.reach_sq
                        && *heard.entry((a.min(b), a.max(b))).or_insert_with(|| problem.hears(airtime, a, b))
                })
            })
    }

    fn replace(&mut self, old: Option<&Footprint>, new: Option<&Footprint>) {
        if let Some(old) = old {
            let bucket = self.links.bucket_mut(old.layer(), old.middle());
            if let Some(place) = bucket.iter().position(|link| link.child == old.child) {
                bucket.swap_remove(place);
            }
        }
        if let Some(new) = new {
            self.links.bucket_mut(new.layer(), new.middle()).push(*new);
        }
    }
}

/// Links are known by their child end. Changes since the last `commit` can be rolled back.
#[derive(Clone)]
pub struct Ledger<'a> {
    air: Air<'a>,
    footprints: Vec<Option<Footprint>>,
    /// Each link's set total less its capacity: positive when overloaded.
    excess: Vec<i64>,
    overload: i64,
    old_excess: Vec<(NodeId, i64)>,
    old_footprints: Vec<(NodeId, Option<Footprint>)>,
    old_overload: i64,
}

impl<'a> Ledger<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        let profile = &network.problem.profile;
        let search_m = profile.interference_reach_m() + profile.longest_link_m() / 2.0 + 1e-3;
        let links = Grid::new(network, search_m * 1.2, CHANNEL_LAYERS);
        Self {
            air: Air { network, links, search_m, heard: RefCell::default() },
            footprints: vec![None; network.level.len()],
            excess: vec![0; network.level.len()],
            overload: 0,
            old_excess: Vec::new(),
            old_footprints: Vec::new(),
            old_overload: 0,
        }
    }

    /// The sum, over all links, of what their sets hold beyond capacity.
    pub fn overload(&self) -> i64 {
        self.overload
    }

    pub fn excess(&self, child: NodeId) -> i64 {
        self.excess[child]
    }

    /// What the set of `link` would add up to, itself included.
    pub fn set_total(&self, link: &Footprint) -> i64 {
        let mut total = link.weight;
        self.air.visit_peers(link, |other, disturbs, _| total += other.weight * i64::from(disturbs));
        total
    }

    /// The loaded links in the set of the child's uplink, itself included, sorted.
    pub fn loaded_members(&self, child: NodeId) -> Vec<NodeId> {
        let Some(link) = &self.footprints[child] else { return Vec::new() };
        let mut members = Vec::from_iter((link.weight > 0).then_some(child));
        self.air.visit_peers(link, |other, disturbs, _| {
            members.extend((disturbs && other.weight > 0).then_some(other.child))
        });
        members.sort_unstable();
        members
    }

    pub fn set(&mut self, child: NodeId, new: Option<Footprint>) {
        let old = self.footprints[child];
        match (&old, &new) {
            (None, None) => return,
            (Some(old), Some(new)) if old.parent == new.parent && old.channel == new.channel => {
                if old.weight == new.weight {
                    return;
                }
                self.spread(new, new.weight - old.weight);
                self.set_excess(child, self.excess[child] + new.weight - old.weight);
            }
            _ => {
                if let Some(old) = &old {
                    self.spread(old, -old.weight);
                }
                let excess = new.map_or(0, |new| self.spread(&new, new.weight) + new.weight - new.capacity);
                self.set_excess(child, excess);
            }
        }
        self.air.replace(old.as_ref(), new.as_ref());
        self.footprints[child] = new;
        self.old_footprints.push((child, old));
    }

    /// Adds `change` to every other set that holds `link`, and returns what the others add to its own.
    fn spread(&mut self, link: &Footprint, change: i64) -> i64 {
        let mut from_others = 0;
        self.air.visit_peers(link, |other, disturbs, is_disturbed| {
            from_others += other.weight * i64::from(disturbs);
            if is_disturbed {
                let excess = &mut self.excess[other.child];
                self.old_excess.push((other.child, *excess));
                self.overload += (*excess + change).max(0) - (*excess).max(0);
                *excess += change;
            }
        });
        from_others
    }

    fn set_excess(&mut self, child: NodeId, excess: i64) {
        let old = std::mem::replace(&mut self.excess[child], excess);
        self.old_excess.push((child, old));
        self.overload += excess.max(0) - old.max(0);
    }

    pub fn commit(&mut self) {
        self.old_excess.clear();
        self.old_footprints.clear();
        self.old_overload = self.overload;
    }

    pub fn roll_back(&mut self) {
        while let Some((child, excess)) = self.old_excess.pop() {
            self.excess[child] = excess;
        }
        while let Some((child, old)) = self.old_footprints.pop() {
            self.air.replace(self.footprints[child].as_ref(), old.as_ref());
            self.footprints[child] = old;
        }
        self.overload = self.old_overload;
    }
}
