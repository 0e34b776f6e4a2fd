//! How full every link's interference set is, kept up to date as links change.
//!
//! Most changes are turned down, so they are first staged and appraised, which alters nothing,
//! and only then committed.

use super::air::{Air, AirLink, Peer};
use crate::model::NodeId;
use crate::network::Network;

/// The excess of a link that does not exist: far from any limit.
const NO_LINK: i64 = i64::MIN / 4;

/// How much overload a change may leave.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    pub overload: i64,
    /// Filling the last `margin` of a set counts as a little overload. That steers the search towards plans
    /// with room to spare, from which further moves are possible.
    pub margin: i64,
}

impl Tolerance {
    fn strain(&self, excess: i64) -> i64 {
        excess.max(0) + (excess + self.margin).max(0).min(self.margin) / 24
    }
}

#[derive(Debug, Clone, Default)]
struct Account {
    weight: i64,
    /// The set's total less its capacity: positive when overloaded.
    excess: i64,
    staged_weight: i64,
    staged_excess: i64,
    is_staged: bool,
    /// Its ends or its channel are staged to change, so its peers must be found anew.
    is_moving: bool,
    link: Option<Box<AirLink>>,
    peers: Vec<Peer>,
}

/// Links are known by their child end.
#[derive(Clone)]
pub struct Ledger<'a> {
    network: &'a Network<'a>,
    air: Air<'a>,
    accounts: Vec<Account>,
    /// The links whose sets are over capacity, sorted.
    overloaded: Vec<NodeId>,
    overload: i64,
    staged: Vec<NodeId>,
    arriving: Vec<AirLink>,
    new_peers: Vec<(NodeId, Peer)>,
    /// Grows with the time spent here, and is the same on every machine.
    pub work: u64,
}

impl<'a> Ledger<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        Self {
            network,
            air: Air::new(network),
            accounts: vec![Account { excess: NO_LINK, ..Account::default() }; network.level.len()],
            overloaded: Vec::new(),
            overload: 0,
            staged: Vec::new(),
            arriving: Vec::new(),
            new_peers: Vec::new(),
            work: 0,
        }
    }

    /// The sum, over all links, of what their sets hold beyond capacity.
    pub fn overload(&self) -> i64 {
        self.overload
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + self.air.work.take()
    }

    pub fn overloaded(&self) -> &[NodeId] {
        &self.overloaded
    }

    pub fn excess(&self, child: NodeId) -> i64 {
        self.accounts[child].excess
    }

    /// What the other links would add to the set of `link`.
    pub fn weight_around(&self, link: &AirLink) -> i64 {
        let mut total = 0;
        self.air.visit_peers(link, |peer| total += self.accounts[peer.child].weight * i64::from(peer.disturbs));
        total
    }

    /// The other loaded links in the set of the child's uplink, sorted.
    pub fn loaded_members(&self, child: NodeId) -> Vec<NodeId> {
        let loaded =
            self.accounts[child].peers.iter().filter(|peer| peer.disturbs && self.accounts[peer.child].weight > 0);
        let mut members: Vec<_> = loaded.map(|peer| peer.child).collect();
        members.sort_unstable();
        members
    }

    /// Stages the child's uplink, as its parent and channel, once at most before a commit.
    /// Returns the overload that the link would have even with the channel to itself.
    pub fn stage(&mut self, child: NodeId, uplink: Option<(NodeId, u16)>, load_bps: i64) -> i64 {
        let account = &self.accounts[child];
        let is_moving = account.link.as_ref().map(|link| (link.parent, link.channel)) != uplink;
        if is_moving && let Some((parent, channel)) = uplink {
            self.arriving.push(AirLink::new(self.network, child, parent, channel));
        }
        let link = if is_moving { uplink.and(self.arriving.last()) } else { account.link.as_deref() };
        let (weight, capacity) = link.map_or((0, 0), |link| (link.weight(load_bps), link.capacity));
        if is_moving || weight != account.weight {
            let account = touch(&mut self.accounts, &mut self.staged, child);
            (account.staged_weight, account.is_moving) = (weight, is_moving);
            account.staged_excess = if is_moving { NO_LINK } else { account.excess + weight - account.weight };
        }
        (weight - capacity).max(0)
    }

    /// Works out the sets that the staged links give. False, perhaps before it is done, if they are not tolerable.
    pub fn appraise(&mut self, tolerance: Tolerance) -> bool {
        let changed = self.staged.len();
        // New links come first: most changes fail on their own sets, and the rest is then never looked at.
        let mut certain_overload = 0;
        for index in 0..self.arriving.len() {
            certain_overload += self.appraise_arrival(index).max(0);
            if certain_overload > tolerance.overload {
                return false;
            }
        }
        for index in 0..changed {
            let child = self.staged[index];
            let account = &self.accounts[child];
            let change = if account.is_moving { 0 } else { account.staged_weight } - account.weight;
            self.work += account.peers.len() as u64 / 2;
            for place in 0..account.peers.len() {
                self.pass_on(self.accounts[child].peers[place], change);
            }
        }
        for index in 0..self.new_peers.len() {
            let (child, peer) = self.new_peers[index];
            self.pass_on(peer, self.accounts[child].staged_weight);
        }
        let change = |&child: &NodeId| {
            tolerance.strain(self.accounts[child].staged_excess) - tolerance.strain(self.accounts[child].excess)
        };
        self.overload + self.staged.iter().map(change).sum::<i64>() <= tolerance.overload
    }

    fn appraise_arrival(&mut self, index: usize) -> i64 {
        let (link, accounts) = (&self.arriving[index], &self.accounts);
        let mut total = accounts[link.child].staged_weight;
        let known_peers = self.new_peers.len();
        self.air.visit_peers(link, |peer| {
            let other = &accounts[peer.child];
            if !other.is_moving {
                total += i64::from(peer.disturbs) * if other.is_staged { other.staged_weight } else { other.weight };
                self.new_peers.push((link.child, peer));
            }
        });
        let same_channel = self.arriving.iter().filter(|other| other.channel == link.channel);
        for peer in same_channel.filter_map(|other| self.air.as_peer(link, other)) {
            total += i64::from(peer.disturbs) * accounts[peer.child].staged_weight;
            self.new_peers.push((link.child, peer));
        }
        self.work += 12 + (self.new_peers.len() - known_peers) as u64;
        self.accounts[link.child].staged_excess = total - link.capacity;
        total - link.capacity
    }

    #[inline]
    fn pass_on(&mut self, peer: Peer, change: i64) {
        if peer.is_disturbed && !self.accounts[peer.child].is_moving {
            touch(&mut self.accounts, &mut self.staged, peer.child).staged_excess += change;
        }
    }

    /// Makes the staged links real. They must have passed `appraise`.
    pub fn commit(&mut self) {
        for &child in &self.staged {
            let account = &mut self.accounts[child];
            self.overload += account.staged_excess.max(0) - account.excess.max(0);
            if (account.staged_excess > 0) != (account.excess > 0) {
                match self.overloaded.binary_search(&child) {
                    Ok(place) => drop(self.overloaded.remove(place)),
                    Err(place) => self.overloaded.insert(place, child),
                }
            }
            (account.weight, account.excess) = (account.staged_weight, account.staged_excess);
            if account.is_moving {
                account.link.take().inspect(|link| self.air.remove(link));
                while let Some(peer) = self.accounts[child].peers.pop() {
                    self.accounts[peer.child].peers.retain(|other| other.child != child);
                }
            }
        }
        for link in &self.arriving {
            self.air.add(link);
            self.accounts[link.child].link = Some(Box::new(*link));
        }
        for &(child, peer) in &self.new_peers {
            self.accounts[child].peers.push(peer);
            // Two arrivals have each found the other already.
            if !self.accounts[peer.child].is_moving {
                self.accounts[peer.child].peers.push(Peer {
                    child,
                    disturbs: peer.is_disturbed,
                    is_disturbed: peer.disturbs,
                });
            }
        }
        self.work += 4 * self.arriving.len() as u64 + 2 * self.new_peers.len() as u64;
        self.discard();
    }

    pub fn discard(&mut self) {
        for child in self.staged.drain(..) {
            let account = &mut self.accounts[child];
            (account.is_staged, account.is_moving) = (false, false);
        }
        self.arriving.clear();
        self.new_peers.clear();
    }
}

#[inline]
fn touch<'a>(accounts: &'a mut [Account], staged: &mut Vec<NodeId>, child: NodeId) -> &'a mut Account {
    let account = &mut accounts[child.index()];
    if !std::mem::replace(&mut account.is_staged, true) {
        (account.staged_weight, account.staged_excess) = (account.weight, account.excess);
        staged.push(child);
    }
    account
}
