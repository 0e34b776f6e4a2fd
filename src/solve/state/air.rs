//! The links on the air, and which of them disturb each other.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::grid::Grid;
use crate::model::{Channel, NodeId, Xy};
use crate::network::Network;
use crate::radio::Sharing;

/// Airtime is counted as bits per second at this throughput, so that both capacity rules share one unit.
const REFERENCE_BPS: f64 = 5e7;
const CHANNEL_LAYERS: usize = 11;
/// A kibibyte each.
const MAX_HEARING_BLOCKS: usize = 1 << 16;

/// A link as its neighbours on the air see it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AirLink {
    ends: [Xy; 2],
    /// Links with an end this near one of its own are in its set, unless an obstacle hides them.
    reach_sq: f64,
    weight_per_bps: f64,
    /// What the weights in its set may add up to.
    pub capacity: i64,
    pub child: NodeId,
    pub parent: NodeId,
    pub channel: Channel,
}

/// Another link on the same channel that shares a set with a given one.
#[derive(Debug, Clone, Copy)]
pub struct Peer {
    pub child: NodeId,
    /// The peer is in the given link's set.
    pub disturbs: bool,
    /// The given link is in the peer's set.
    pub is_disturbed: bool,
}

impl AirLink {
    pub fn new(network: &Network, child: NodeId, parent: NodeId, channel: Channel) -> Self {
        let length_m = network.problem.link_length_m(child, parent);
        let rate_bps = network.problem.profile.backhaul.rate_mbps(length_m).unwrap_or(0.0) * 1e6;
        let (reach_m, weight_per_bps, capacity) = match &network.problem.profile.backhaul.sharing {
            Sharing::ByLevel { rho } => (rho * length_m, 1.0, rate_bps),
            Sharing::Airtime(airtime) => {
                (airtime.hearing_m, REFERENCE_BPS / (rate_bps * airtime.efficiency), airtime.ceiling * REFERENCE_BPS)
            }
        };
        // The micrometre puts every borderline pair on the safe side of the checker's arithmetic.
        let (ends, reach_sq) = ([network.node(child).at, network.node(parent).at], (reach_m + 1e-6).powi(2));
        Self { ends, reach_sq, weight_per_bps, capacity: capacity as i64, child, parent, channel }
    }

    /// What the link adds to each set that holds it, rounded up.
    pub fn weight(&self, load_bps: i64) -> i64 {
        let exact = load_bps as f64 * self.weight_per_bps;
        exact as i64 + i64::from((exact as i64 as f64) < exact)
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

/// Two bits a pair, known and heard, in blocks of 64 by 64 nodes. Nodes are numbered by place,
/// so a window's pairs fit the processor's cache.
#[derive(Clone, Default)]
struct Hearing(FxHashMap<(u32, u32), Box<[[u64; 2]; 64]>>);

impl Hearing {
    #[inline]
    fn recall(&mut self, a: NodeId, b: NodeId, work_out: impl FnOnce() -> bool) -> bool {
        let (key, row, bit) = ((a.0 / 64, b.0 / 64), a.index() % 64, 1 << (b.0 % 64));
        if let Some([_, heard]) = self.0.get(&key).map(|block| block[row]).filter(|[known, _]| known & bit != 0) {
            return heard & bit != 0;
        }
        if self.0.len() > MAX_HEARING_BLOCKS {
            self.0.clear();
        }
        let (is_heard, [known, heard]) =
            (work_out(), &mut self.0.entry(key).or_insert_with(|| Box::new([[0; 2]; 64]))[row]);
        (*known, *heard) = (*known | bit, *heard | if is_heard { bit } else { 0 });
        is_heard
    }
}

#[derive(Clone)]
pub struct Air<'a> {
    network: &'a Network<'a>,
    links: Grid<AirLink>,
    /// How far the middle of a link that matters can be from this one's ends.
    search_m: f64,
    /// Sight lines between radios, remembered because they are slow to work out.
    heard: RefCell<Hearing>,
    /// Counts what is asked, remembered or not, so that it does not depend on history.
    pub work: Cell<u64>,
}

impl<'a> Air<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        let profile = &network.problem.profile;
        let search_m = profile.backhaul.interference_reach_m() + profile.backhaul.longest_link_m() / 2.0 + 1e-3;
        Self {
            network,
            links: Grid::new(network, search_m * 1.2, CHANNEL_LAYERS),
            search_m,
            heard: RefCell::default(),
            work: Cell::new(0),
        }
    }

    pub fn add(&mut self, link: &AirLink) {
        self.links.bucket_mut(link.layer(), link.middle()).push(*link);
    }

    pub fn remove(&mut self, link: &AirLink) {
        self.links.bucket_mut(link.layer(), link.middle()).retain(|other| other.child != link.child);
    }

    #[inline]
    pub fn visit_peers(&self, link: &AirLink, mut visit: impl FnMut(Peer)) {
        let [a, b] = link.ends;
        let reach_m = Xy { x: self.search_m + (a.x - b.x).abs() / 2.0, y: self.search_m + (a.y - b.y).abs() / 2.0 };
        self.links.visit(link.layer(), link.middle(), reach_m, |other| {
            self.as_peer(link, other).into_iter().for_each(&mut visit)
        });
    }

    #[inline]
    pub fn as_peer(&self, link: &AirLink, other: &AirLink) -> Option<Peer> {
        let gap_sq = link.gap_sq(other);
        let peer =
            Peer { child: other.child, disturbs: gap_sq <= link.reach_sq, is_disturbed: gap_sq <= other.reach_sq };
        let is_near =
            (peer.disturbs | peer.is_disturbed) & (other.channel == link.channel) & (other.child != link.child);
        (is_near && (!self.network.problem.has_obstacles() || self.hear_each_other(link, other))).then_some(peer)
    }

    fn hear_each_other(&self, link: &AirLink, other: &AirLink) -> bool {
        let problem = self.network.problem;
        let Some(airtime) = problem.profile.backhaul.airtime() else { return true };
        self.work.update(|work| work + 1);
        let mut heard = self.heard.borrow_mut();
        link.parent == other.parent
            || [link.parent, link.child].into_iter().any(|a| {
                [other.parent, other.child].into_iter().any(|b| heard.recall(a, b, || problem.hears(airtime, a, b)))
            })
    }
}
