//! The accounts of a shared resource: how full each user's set is, kept up to date as the users change.
//!
//! A user's set is itself and the peers that disturb it, and its shares of their weights must fit its capacity. Most
//! changes are turned down, so they are first staged and appraised, which alters nothing, and only then committed.

use super::tolerance::Stake;
use super::{Rule, Tolerance};
use crate::model::NodeId;
use crate::network::{Load, Network, Weight};
use crate::radio::Share;
use crate::solve::trees::Trees;

/// The excess of a node that is no user: far from any limit.
const UNUSED: Weight = Weight(i64::MIN / 4);

/// A shared resource, such as the air or a wire. A station has an account with it under its own number.
pub trait Medium: Clone {
    /// How a station uses it, such as a link's parent and channel. While that stays, so do its peers.
    type Claim: Copy + PartialEq;
    /// What there is to know of a claim, worked out once.
    type User: Copy;
    /// What a user carries.
    type Traffic: Copy + Into<Load>;

    /// Only nodes numbered below this can be users.
    fn accounts(&self) -> usize;
    fn is_in_use(&self) -> bool {
        true
    }

    /// Where a station can use it in two ways at once.
    fn second_account(&self, _station: NodeId) -> Option<NodeId> {
        None
    }

    fn holder(&self, account: NodeId) -> NodeId {
        account
    }

    fn claim(&self, trees: &Trees, node: NodeId) -> Option<(Self::Claim, Self::Traffic)>;
    fn user(&self, node: NodeId, claim: Self::Claim) -> Self::User;
    /// What the user adds to each set that holds it, rounded up.
    fn weight(user: &Self::User, traffic: Self::Traffic) -> Weight;
    fn capacity(user: &Self::User) -> Weight;

    // The rest is for a medium whose users disturb each other.

    fn add(&mut self, _user: &Self::User) {}
    fn remove(&mut self, _user: &Self::User) {}
    /// Among the users that have been added.
    fn visit_peers(&self, _user: &Self::User, _visit: impl FnMut(Peer)) {}
    fn as_peer(&self, _user: &Self::User, _other: &Self::User) -> Option<Peer> {
        None
    }
    fn take_work(&mut self) -> u64 {
        0
    }
}

/// Another user that shares a set with a given one.
#[derive(Debug, Clone, Copy)]
pub struct Peer {
    pub node: NodeId,
    /// How far the peer counts in the given user's set.
    pub disturbs: Share,
    /// How far the given user counts in the peer's set.
    pub is_disturbed: Share,
}

impl Peer {
    #[inline]
    pub fn mutual(node: NodeId, share: Share) -> Option<Self> {
        (share > Share::NONE).then_some(Self { node, disturbs: share, is_disturbed: share })
    }
}

#[inline]
fn part(weight: Weight, share: Share) -> Weight {
    Weight(share.of(weight.0))
}

#[derive(Clone)]
struct Account<M: Medium> {
    weight: Weight,
    /// The set's total less its capacity: positive when overloaded.
    excess: Weight,
    staged_weight: Weight,
    staged_excess: Weight,
    stake: Stake,
    staged_stake: Stake,
    is_staged: bool,
    /// Its claim is staged to change, so its peers must be found anew.
    is_moving: bool,
    user: Option<Box<(M::Claim, M::User)>>,
    peers: Vec<Peer>,
}

#[derive(Clone)]
pub struct Ledger<M: Medium> {
    pub medium: M,
    accounts: Vec<Account<M>>,
    /// The holders of the accounts whose sets are over capacity, sorted.
    overloaded: Vec<NodeId>,
    overload: Weight,
    staged: Vec<NodeId>,
    arriving: Vec<(NodeId, M::Claim, M::User)>,
    new_peers: Vec<(NodeId, Peer)>,
    /// Grows with the time spent here, and is the same on every machine.
    work: u64,
}

impl<M: Medium> Ledger<M> {
    /// What the user's set holds beyond its capacity; negative where there is room.
    pub fn excess(&self, node: NodeId) -> Weight {
        self.accounts.get(node.index()).map_or(UNUSED, |account| account.excess)
    }

    /// What the other users would add to the set of this one.
    pub fn weight_around(&self, user: &M::User) -> Weight {
        let mut total = Weight::ZERO;
        self.medium.visit_peers(user, |peer| total += part(self.accounts[peer.node].weight, peer.disturbs));
        total
    }

    /// How full the node's set is: 1 at its capacity.
    pub fn fullness(&self, node: NodeId) -> f32 {
        self.accounts
            .get(node.index())
            .filter(|account| account.user.is_some())
            .map_or(0.0, |account| 1.0 + account.stake.share(account.excess))
    }

    /// Stages the node's claim, once at most before a commit. Returns the overload that it would have even alone.
    #[inline]
    pub fn stage(&mut self, node: NodeId, claim: Option<(M::Claim, M::Traffic)>) -> Weight {
        let account = &self.accounts[node];
        let is_moving = account.user.as_ref().map(|user| user.0) != claim.map(|claim| claim.0);
        if is_moving && let Some((claim, _)) = claim {
            self.arriving.push((node, claim, self.medium.user(node, claim)));
        }
        let user =
            if is_moving { self.arriving.last().map(|new| &new.2) } else { account.user.as_ref().map(|old| &old.1) };
        let (weight, capacity) = user
            .zip(claim)
            .map_or((Weight::ZERO, Weight::ZERO), |(user, (_, traffic))| (M::weight(user, traffic), M::capacity(user)));
        let load = claim.map_or(Load::ZERO, |(_, traffic)| traffic.into());
        if is_moving || weight != account.weight || !account.stake.is_of(load) {
            let account = touch(&mut self.accounts, &mut self.staged, node);
            (account.staged_weight, account.is_moving) = (weight, is_moving);
            account.staged_stake = claim.map_or(Stake::default(), |_| Stake::new(load, capacity));
            account.staged_excess = if is_moving { UNUSED } else { account.excess + weight - account.weight };
        }
        (weight - capacity).max(Weight::ZERO)
    }

    /// Works out the sets that the staged claims give, and the strain that they leave. `None`, perhaps before it is
    /// done, if they are not tolerable.
    pub fn appraise_staged(&mut self, tolerance: Tolerance) -> Option<Weight> {
        let changed = self.staged.len();
        // New users come first: most changes fail on their own sets, and the rest is then never looked at.
        let mut certain_overload = Weight::ZERO;
        for index in 0..self.arriving.len() {
            certain_overload += self.appraise_arrival(index).max(Weight::ZERO);
            if tolerance.rules_out(certain_overload) {
                return None;
            }
        }
        for index in 0..changed {
            let node = self.staged[index];
            let account = &self.accounts[node];
            let (old, new) = (account.weight, if account.is_moving { Weight::ZERO } else { account.staged_weight });
            self.work += account.peers.len() as u64 / 2;
            for place in 0..account.peers.len() {
                self.pass_on(self.accounts[node].peers[place], old, new);
            }
        }
        for index in 0..self.new_peers.len() {
            let (node, peer) = self.new_peers[index];
            self.pass_on(peer, Weight::ZERO, self.accounts[node].staged_weight);
        }
        let change = |&node: &NodeId| {
            let account = &self.accounts[node];
            tolerance.strain(account.staged_excess, account.staged_stake)
                - tolerance.strain(account.excess, account.stake)
        };
        tolerance.of_total(self.overload, self.staged.iter().map(change).sum())
    }

    fn appraise_arrival(&mut self, index: usize) -> Weight {
        let (&(node, _, ref user), accounts) = (&self.arriving[index], &self.accounts);
        let mut total = accounts[node].staged_weight;
        let known_peers = self.new_peers.len();
        self.medium.visit_peers(user, |peer| {
            let other = &accounts[peer.node];
            if !other.is_moving {
                total += part(if other.is_staged { other.staged_weight } else { other.weight }, peer.disturbs);
                self.new_peers.push((node, peer));
            }
        });
        let others = self.arriving.iter().filter(|other| other.0 != node);
        for peer in others.filter_map(|other| self.medium.as_peer(user, &other.2)) {
            total += part(accounts[peer.node].staged_weight, peer.disturbs);
            self.new_peers.push((node, peer));
        }
        self.work += 12 + (self.new_peers.len() - known_peers) as u64;
        self.accounts[node].staged_excess = total - M::capacity(user);
        total - M::capacity(user)
    }

    #[inline]
    fn pass_on(&mut self, peer: Peer, old: Weight, new: Weight) {
        if peer.is_disturbed > Share::NONE && !self.accounts[peer.node].is_moving {
            touch(&mut self.accounts, &mut self.staged, peer.node).staged_excess +=
                part(new, peer.is_disturbed) - part(old, peer.is_disturbed);
        }
    }
}

impl<'a, M: Medium + From<&'a Network<'a>>> Rule<'a> for Ledger<M> {
    fn new(network: &'a Network<'a>) -> Self {
        let medium = M::from(network);
        let unused = Account {
            weight: Weight::ZERO,
            excess: UNUSED,
            staged_weight: Weight::ZERO,
            staged_excess: UNUSED,
            stake: Stake::default(),
            staged_stake: Stake::default(),
            is_staged: false,
            is_moving: false,
            user: None,
            peers: Vec::new(),
        };
        Self {
            accounts: vec![unused; medium.accounts()],
            medium,
            overloaded: Vec::new(),
            overload: Weight::ZERO,
            staged: Vec::new(),
            arriving: Vec::new(),
            new_peers: Vec::new(),
            work: 0,
        }
    }

    fn appraise(&mut self, trees: &Trees, tolerance: Tolerance) -> Option<Weight> {
        if self.accounts.is_empty() || !self.medium.is_in_use() {
            return Some(Weight::ZERO);
        }
        let mut certain_overload = Weight::ZERO;
        for &node in trees.changed() {
            if node.index() < self.accounts.len() {
                certain_overload += self.stage(node, self.medium.claim(trees, node));
                if let Some(second) = self.medium.second_account(node) {
                    certain_overload += self.stage(second, self.medium.claim(trees, second));
                }
                if tolerance.rules_out(certain_overload) {
                    return None;
                }
            }
        }
        self.appraise_staged(tolerance)
    }

    /// The staged claims must have been appraised in full.
    fn commit(&mut self) {
        for &node in &self.staged {
            let account = &mut self.accounts[node];
            self.overload += account.staged_excess.max(Weight::ZERO) - account.excess.max(Weight::ZERO);
            if (account.staged_excess > Weight::ZERO) != (account.excess > Weight::ZERO) {
                let holder = self.medium.holder(node);
                let place = self.overloaded.partition_point(|&other| other < holder);
                if account.excess > Weight::ZERO {
                    self.overloaded.remove(place);
                } else {
                    self.overloaded.insert(place, holder);
                }
            }
            (account.weight, account.excess, account.stake) =
                (account.staged_weight, account.staged_excess, account.staged_stake);
            if account.is_moving {
                account.user.take().inspect(|user| self.medium.remove(&user.1));
                while let Some(peer) = self.accounts[node].peers.pop() {
                    self.accounts[peer.node].peers.retain(|other| other.node != node);
                }
            }
        }
        for &(node, claim, user) in &self.arriving {
            self.medium.add(&user);
            self.accounts[node].user = Some(Box::new((claim, user)));
        }
        for &(node, peer) in &self.new_peers {
            self.accounts[node].peers.push(peer);
            // Two arrivals have each found the other already.
            if !self.accounts[peer.node].is_moving {
                self.accounts[peer.node].peers.push(Peer {
                    node,
                    disturbs: peer.is_disturbed,
                    is_disturbed: peer.disturbs,
                });
            }
        }
        self.work += 4 * self.arriving.len() as u64 + 2 * self.new_peers.len() as u64;
        self.discard();
    }

    #[inline]
    fn discard(&mut self) {
        for node in self.staged.drain(..) {
            let account = &mut self.accounts[node];
            (account.is_staged, account.is_moving) = (false, false);
        }
        self.arriving.clear();
        self.new_peers.clear();
    }

    fn overload(&self) -> Weight {
        self.overload
    }

    fn overloaded(&self) -> &[NodeId] {
        &self.overloaded
    }

    fn contributors(&self, node: NodeId) -> Vec<NodeId> {
        let is_loaded = |peer: &&Peer| peer.disturbs > Share::NONE && self.accounts[peer.node].weight > Weight::ZERO;
        let accounts =
            [node].into_iter().chain(self.medium.second_account(node)).map(|account| &self.accounts[account]);
        let peers = accounts.filter(|account| account.excess > Weight::ZERO).flat_map(|account| &account.peers);
        let mut members: Vec<_> = peers.filter(is_loaded).map(|peer| self.medium.holder(peer.node)).collect();
        members.sort_unstable();
        members.dedup();
        members
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + self.medium.take_work()
    }
}

#[inline]
fn touch<'a, M: Medium>(accounts: &'a mut [Account<M>], staged: &mut Vec<NodeId>, node: NodeId) -> &'a mut Account<M> {
    let account = &mut accounts[node.index()];
    if !std::mem::replace(&mut account.is_staged, true) {
        (account.staged_weight, account.staged_excess, account.staged_stake) =
            (account.weight, account.excess, account.stake);
        staged.push(node);
    }
    account
}
