//! With a kit: the links of all kinds and the access radios at 5 GHz that hear each other fit their channel together.

use std::cell::Cell;

use super::{Medium, Peer};
use crate::model::{AccessBand, Channel, DeviceChoice, NodeId, Uplink, Xy};
use crate::network::{Load, Network, Weight, round_up};
use crate::radio::{Carrier, Devices, End, is_60_ghz};
use crate::solve::grid::{CHANNEL_LAYERS, Grid, layer_of};
use crate::solve::trees::Trees;

/// Far over any capacity, and small enough to add up.
const HEAVIEST: f64 = 1e15;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Claim {
    Link(Uplink, Devices),
    Access(DeviceChoice),
}

/// Beams are heard much further than the mesh, so each kind is kept apart, and sought only as far as it matters.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    AllRound,
    Aimed,
    At60Ghz,
}

#[derive(Debug, Clone, Copy)]
pub struct User {
    middle: Xy,
    half_length_m: f64,
    account: NodeId,
    channel: Channel,
    kind: Kind,
    /// An access radio has only the first.
    is_link: bool,
    ends: [End; 2],
    weight_per_load: f64,
    capacity: Weight,
}

impl User {
    fn ends(&self) -> &[End] {
        &self.ends[..=usize::from(self.is_link)]
    }
}

#[derive(Clone)]
pub struct SharedAir<'a> {
    network: &'a Network<'a>,
    /// By `Kind`: its users, and half of the longest link that it could have.
    grids: Vec<(Grid<User>, f64)>,
    work: Cell<u64>,
}

impl<'a> From<&'a Network<'a>> for SharedAir<'a> {
    fn from(network: &'a Network<'a>) -> Self {
        let profile = &network.problem.profile;
        let longest_m = |at_60_ghz| {
            network.pairings.iter().filter(|it| it.is_60_ghz == at_60_ghz).map(|it| it.longest_m).fold(0.0, f64::max)
        };
        let grid = |longest_m: f64| {
            let cell_m = if longest_m > 0.0 {
                0.6 * profile.backhaul.interference_reach_m() + longest_m / 2.0
            } else {
                f64::INFINITY
            };
            (Grid::new(network, cell_m, CHANNEL_LAYERS), longest_m / 2.0)
        };
        let lengths_m = [profile.backhaul.longest_link_m(), longest_m(false), longest_m(true)];
        Self {
            network,
            grids: lengths_m.into_iter().filter(|_| network.has_given_devices()).map(grid).collect(),
            work: Cell::new(0),
        }
    }
}

impl<'a> SharedAir<'a> {
    /// A station's own number is that of its uplink's account.
    pub fn access_account(&self, station: NodeId) -> NodeId {
        NodeId(station.0 + self.network.level.len() as u32)
    }

    fn carrier(&self, channel: Channel) -> Option<&'a Carrier> {
        self.network.problem.profile.given_devices()?.carrier(channel)
    }

    fn earshot_m(carrier: &Carrier, kinds: [Kind; 2]) -> f64 {
        if kinds == [Kind::AllRound; 2] { carrier.sense.all_round_range_m } else { carrier.sense.range_m }
    }

    #[inline]
    fn peer(&self, carrier: &Carrier, user: &User, other: &User) -> Option<Peer> {
        let reach_m = Self::earshot_m(carrier, [user.kind, other.kind]) + user.half_length_m + other.half_length_m;
        if other.channel != user.channel
            || other.account == user.account
            || user.middle.distance_sq(other.middle) > reach_m * reach_m
        {
            return None;
        }
        self.work.update(|work| work + 4);
        let is_hidden = |a, b| self.network.problem.has_obstacles() && self.network.is_hidden(a, b);
        Peer::mutual(other.account, carrier.sense.share(user.ends(), other.ends(), is_hidden))
    }
}

impl Medium for SharedAir<'_> {
    type Claim = Claim;
    /// `None` for radios that do not exist, which a hard rule turns down.
    type User = Option<User>;
    /// Of an access radio: the air of its clients.
    type Traffic = Load;

    fn accounts(&self) -> usize {
        self.network.level.len()
            * (usize::from(self.network.has_given_devices()) + usize::from(self.network.picks_devices))
    }

    #[inline]
    fn second_account(&self, station: NodeId) -> Option<NodeId> {
        self.network.picks_devices.then(|| self.access_account(station))
    }

    #[inline]
    fn holder(&self, account: NodeId) -> NodeId {
        NodeId(account.0 % self.network.level.len() as u32)
    }

    #[inline]
    fn claim(&self, trees: &Trees, account: NodeId) -> Option<(Claim, Load)> {
        if account.index() < self.network.level.len() {
            return trees
                .uplink(account)
                .map(|uplink| (Claim::Link(uplink, trees.devices(account, uplink.parent)), trees.load(account)));
        }
        let station = self.holder(account);
        (trees.air_5ghz(station) > Weight::ZERO)
            .then(|| (Claim::Access(trees.fit(station)), Load(trees.air_5ghz(station).0)))
    }

    fn user(&self, account: NodeId, claim: Claim) -> Option<User> {
        let (problem, ceiling) = (self.network.problem, self.network.problem.profile.backhaul.ceiling());
        let (ends, channel, kind, weight_per_load) = match claim {
            Claim::Link(uplink, devices) => {
                let aimed = if is_60_ghz(uplink.channel) { Kind::At60Ghz } else { Kind::Aimed };
                let weight_per_load = Weight::REFERENCE_MBPS / problem.hop(account, uplink, devices)?.throughput_mbps;
                (
                    problem.link_ends(account, uplink, devices)?,
                    uplink.channel,
                    uplink.aim.map_or(Kind::AllRound, |_| aimed),
                    weight_per_load,
                )
            }
            Claim::Access(fit) => {
                let end = problem.access_end(self.holder(account), fit, AccessBand::Ghz5)?;
                ([end; 2], fit.channel_5ghz?, Kind::AllRound, ceiling / problem.profile.access.air.as_ref()?.ceiling)
            }
        };
        self.work.update(|work| work + 25);
        let [a, b] = ends.map(|end| end.at);
        let (middle, half_length_m) = (Xy { x: (a.x + b.x) / 2.0, y: (a.y + b.y) / 2.0 }, a.distance_m(b) / 2.0);
        let (is_link, capacity) =
            (matches!(claim, Claim::Link(..)), self.network.air_of_share(ceiling * self.network.unreserved()));
        Some(User { middle, half_length_m, account, channel, kind, is_link, ends, weight_per_load, capacity })
    }

    #[inline]
    fn weight(user: &Option<User>, load: Load) -> Weight {
        Weight(round_up(user.as_ref().map_or(HEAVIEST, |user| (load.as_f64() * user.weight_per_load).min(HEAVIEST))))
    }

    fn capacity(user: &Option<User>) -> Weight {
        user.as_ref().map_or(Weight::ZERO, |user| user.capacity)
    }

    fn add(&mut self, user: &Option<User>) {
        user.inspect(|user| {
            self.grids[user.kind as usize].0.bucket_mut(layer_of(user.channel), user.middle).push(*user)
        });
    }

    fn remove(&mut self, user: &Option<User>) {
        if let Some(user) = user {
            self.grids[user.kind as usize]
                .0
                .bucket_mut(layer_of(user.channel), user.middle)
                .retain(|other| other.account != user.account);
        }
    }

    #[inline]
    fn visit_peers(&self, user: &Option<User>, mut visit: impl FnMut(Peer)) {
        let Some((user, carrier)) = user.as_ref().and_then(|user| Some((user, self.carrier(user.channel)?))) else {
            return;
        };
        for &kind in if user.kind == Kind::At60Ghz { &[Kind::At60Ghz][..] } else { &[Kind::AllRound, Kind::Aimed] } {
            let (grid, longest_half_m) = &self.grids[kind as usize];
            let reach_m = Self::earshot_m(carrier, [user.kind, kind]) + user.half_length_m + longest_half_m + 1e-3;
            grid.visit(layer_of(user.channel), user.middle, Xy { x: reach_m, y: reach_m }, |other| {
                self.peer(carrier, user, other).into_iter().for_each(&mut visit)
            });
        }
    }

    fn as_peer(&self, user: &Option<User>, other: &Option<User>) -> Option<Peer> {
        let (user, other) = user.as_ref().zip(other.as_ref())?;
        self.peer(self.carrier(user.channel)?, user, other)
    }

    fn take_work(&mut self) -> u64 {
        self.work.take()
    }
}
