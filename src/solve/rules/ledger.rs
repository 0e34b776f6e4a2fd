//! The accounts of a shared resource: how full each user's set is, kept up to date as the users change.
//!
//! A user's set is itself and the peers that disturb it, and its shares of their weights must fit its capacity. Most
//! changes are turned down, so they are first staged and appraised, which alters nothing, and only then committed.

use super::tolerance::{Bend, Measure, Stake};
use crate::model::{NodeId, RadioUse};
use crate::network::{Load, Weight};
use crate::radio::Share;
use crate::solve::trees::Trees;

/// The excess of an account that has no user. It is far from any limit.
const UNUSED: Weight = Weight(i64::MIN / 4);
const NO_ACCOUNT: AccountId = AccountId::MAX;

/// A place in a ledger. Which user gets which depends on history, so no result may depend on it.
pub type AccountId = u32;

/// One use of one station's radios.
pub type Holder = (NodeId, RadioUse);

/// A shared resource, such as the air or a wire.
pub trait Medium: Clone {
    /// How a station uses it, such as a link's parent and channel. While that stays, so do its peers.
    type Claim: Copy + PartialEq;
    /// What there is to know of a claim, worked out once.
    type User: Copy;

    /// The uses that can have accounts. They are the first so many of `RadioUse::ALL`.
    fn uses(&self) -> usize;
    fn claim(&self, trees: &Trees, holder: Holder) -> Option<(Self::Claim, Traffic)>;
    /// It gives `None` for a claim that the radios cannot meet, which turns the change down.
    fn user(&self, trees: &Trees, station: NodeId, claim: Self::Claim) -> Option<Self::User>;
    /// What the user adds to each set that holds it, rounded up.
    fn weight(user: &Self::User, amount: i64) -> Weight;
    fn capacity(user: &Self::User) -> Weight;

    // The rest is for a medium whose users disturb each other.
    fn add(&mut self, _account: AccountId, _user: &Self::User) {}
    fn remove(&mut self, _account: AccountId, _user: &Self::User) {}
    /// Visits the peers among the users that have been added, and gives the work that this took.
    fn visit_peers(&self, _user: &Self::User, _visit: impl FnMut(Peer)) -> u64 {
        0
    }
    fn as_peer(&self, _user: &Self::User, _other_account: AccountId, _other: &Self::User) -> Option<Peer> {
        None
    }
}

/// What a user carries.
#[derive(Debug, Clone, Copy)]
pub struct Traffic {
    pub load: Load,
    /// What its weight follows from: the load again, or the air of an access radio's clients.
    pub amount: i64,
}

/// Another user that shares a set with a given one.
#[derive(Debug, Clone, Copy)]
pub struct Peer {
    pub account: AccountId,
    /// How far the peer counts in the given user's set.
    pub disturbs: Share,
    /// How far the given user counts in the peer's set.
    pub is_disturbed: Share,
}

#[inline]
fn part(weight: Weight, share: Share) -> Weight {
    Weight(share.of(weight.0))
}

#[derive(Debug, Clone, Copy)]
struct Balance {
    weight: Weight,
    /// The set's total less its capacity. It is positive when the set is overloaded.
    excess: Weight,
    stake: Stake,
}

impl Balance {
    const UNUSED: Self = Self { weight: Weight::ZERO, excess: UNUSED, stake: Stake { load: 0.0, per_capacity: 0.0 } };
}

/// The part of an account that every appraisal reads. While it is not staged, both balances are the same.
#[derive(Debug, Clone, Copy)]
struct Account {
    committed: Balance,
    staged: Balance,
    is_staged: bool,
    /// Its claim is staged to change, so its peers must be found anew.
    is_moving: bool,
}

#[derive(Clone)]
struct Tenancy<M: Medium> {
    holder: Holder,
    claim: Option<(M::Claim, M::User)>,
    peers: Vec<Peer>,
}

/// What more weight from one user would add to the elastic strain.
#[derive(Debug, Clone, Copy, Default)]
pub struct Congestion {
    /// The strain that each unit of weight adds to the other users' sets, and how fast that rises with each unit.
    pub slope: f32,
    pub curvature: f32,
    /// The share by which the user's own set is over capacity without its own weight.
    pub over_without_own: f32,
    pub per_capacity: f32,
}

#[derive(Clone)]
pub struct Ledger<M: Medium> {
    pub medium: M,
    account_of: Vec<AccountId>,
    accounts: Vec<Account>,
    tenancies: Vec<Tenancy<M>>,
    free_accounts: Vec<AccountId>,
    /// The holders whose sets are over capacity, sorted.
    overloaded: Vec<Holder>,
    overload: Weight,
    staged: Vec<AccountId>,
    arriving: Vec<(AccountId, M::Claim, M::User)>,
    new_peers: Vec<(AccountId, Peer)>,
    /// It grows with the time spent here, and is the same on every machine.
    pub work: std::cell::Cell<u64>,
}

impl<M: Medium> Ledger<M> {
    pub fn new(medium: M, nodes: usize) -> Self {
        Self {
            account_of: vec![NO_ACCOUNT; nodes * medium.uses()],
            medium,
            accounts: Vec::new(),
            tenancies: Vec::new(),
            free_accounts: Vec::new(),
            overloaded: Vec::new(),
            overload: Weight::ZERO,
            staged: Vec::new(),
            arriving: Vec::new(),
            new_peers: Vec::new(),
            work: Default::default(),
        }
    }

    /// The sum of all that is over capacity.
    #[inline]
    pub fn overload(&self) -> Weight {
        self.overload
    }

    #[inline]
    pub fn overloaded(&self) -> &[Holder] {
        &self.overloaded
    }

    /// What the holder's set holds beyond its capacity. It is negative where there is room.
    pub fn excess(&self, holder: Holder) -> Weight {
        self.account(holder).map_or(UNUSED, |account| self.accounts[account].committed.excess)
    }

    /// How full the holder's set is. That is 1 at its capacity.
    pub fn fullness(&self, holder: Holder) -> f32 {
        let balance = self.account(holder).map(|account| self.accounts[account].committed);
        balance.map_or(0.0, |balance| 1.0 + balance.stake.share(balance.excess))
    }

    /// What the other users would add to the set of this one.
    pub fn weight_around(&self, user: &M::User) -> Weight {
        let mut total = Weight::ZERO;
        let work = self.medium.visit_peers(user, |peer| {
            total += part(self.accounts[peer.account as usize].committed.weight, peer.disturbs);
        });
        self.add_work(work);
        total
    }

    /// The other holders whose traffic counts against this one's capacity, sorted.
    pub fn contributors(&self, holder: Holder) -> Vec<Holder> {
        let peers = self.account(holder).into_iter().flat_map(|account| &self.tenancies[account].peers);
        let is_loaded = |peer: &&Peer| {
            peer.disturbs > Share::NONE && self.accounts[peer.account as usize].committed.weight > Weight::ZERO
        };
        let mut holders = Vec::from_iter(peers.filter(is_loaded).map(|it| self.tenancies[it.account as usize].holder));
        holders.sort_unstable();
        holders
    }

    /// The user that the holder would be with this claim, and its congestion among the others as last committed.
    pub fn congestion(
        &self,
        trees: &Trees,
        holder: Holder,
        claim: M::Claim,
        bend: Bend,
    ) -> Option<(M::User, Congestion)> {
        // The sums are of whole numbers, as the order of the peers depends on history.
        const STEPS: f32 = 65_536.0;
        let (mut slope, mut curvature, mut around) = (0, 0, Weight::ZERO);
        let mut add = |peer: Peer| {
            let Balance { weight, excess, stake } = self.accounts[peer.account as usize].committed;
            let (over, share) = (stake.share(excess), peer.is_disturbed.as_f64() as f32);
            let at_stake = STEPS * stake.load * stake.per_capacity * share;
            slope += (at_stake * bend.slope(over)) as i64;
            curvature += (at_stake * share * bend.curvature_near(over)) as i64;
            around += part(weight, peer.disturbs);
        };
        let tenancy = self.account(holder).map(|account| &self.tenancies[account]);
        let user = match tenancy.and_then(|tenancy| Some((tenancy.claim.as_ref()?, &tenancy.peers))) {
            Some(((own_claim, user), peers)) if *own_claim == claim => {
                peers.iter().copied().for_each(add);
                self.add_work(2 + peers.len() as u64 / 2);
                *user
            }
            _ => {
                let user = self.medium.user(trees, holder.0, claim)?;
                self.add_work(self.medium.visit_peers(&user, &mut add));
                user
            }
        };
        let per_capacity = Stake::new(Load::ZERO, M::capacity(&user)).per_capacity;
        let congestion = Congestion {
            slope: slope as f32 / STEPS,
            curvature: curvature as f32 / STEPS * per_capacity,
            over_without_own: around.0 as f32 * per_capacity - 1.0,
            per_capacity,
        };
        Some((user, congestion))
    }

    /// Stages what the trees' edits change, and gives the strain that this adds. It gives `None`, perhaps before it is
    /// done, if a claim cannot be met or there would be more than `most_overload`. `commit` or `discard` must follow.
    pub fn appraise(&mut self, trees: &Trees, measure: Measure, most_overload: Weight) -> Option<Weight> {
        let uses = self.medium.uses();
        if uses == 0 {
            return Some(Weight::ZERO);
        }
        let mut certain_overload = Weight::ZERO;
        for &node in trees.changed() {
            let changed_uses = if trees.has_changed_access(node) { uses } else { 1 };
            for &radio_use in &RadioUse::ALL[..changed_uses] {
                certain_overload += self.stage(trees, (node, radio_use))?;
            }
            if certain_overload > most_overload {
                return None;
            }
        }

        // New users come first: most changes fail on their own sets, and the rest is then never looked at.
        let changed = self.staged.len();
        let mut certain_overload = Weight::ZERO;
        for index in 0..self.arriving.len() {
            certain_overload += self.appraise_arrival(index).max(Weight::ZERO);
            if certain_overload > most_overload {
                return None;
            }
        }
        self.pass_on_weights(changed);

        let added = self.staged.iter().map(|&account| {
            let Account { committed, staged, .. } = &self.accounts[account as usize];
            measure.strain(staged.excess, staged.stake) - measure.strain(committed.excess, committed.stake)
        });
        self.add_work(self.staged.len() as u64 / 2);
        Some(added.sum())
    }

    /// The staged claims must have been appraised in full.
    pub fn commit(&mut self) {
        for index in 0..self.staged.len() {
            self.commit_account(self.staged[index] as usize);
        }
        for &(account, claim, user) in &self.arriving {
            self.medium.add(account, &user);
            self.tenancies[account as usize].claim = Some((claim, user));
        }
        for &(account, peer) in &self.new_peers {
            self.tenancies[account as usize].peers.push(peer);
            // Two arrivals have each found the other already.
            if !self.accounts[peer.account as usize].is_moving {
                let mirrored = Peer { account, disturbs: peer.is_disturbed, is_disturbed: peer.disturbs };
                self.tenancies[peer.account as usize].peers.push(mirrored);
            }
        }
        self.add_work(4 * self.arriving.len() as u64 + 2 * self.new_peers.len() as u64);
        self.discard();
    }

    #[inline]
    pub fn discard(&mut self) {
        for index in 0..self.staged.len() {
            let id = self.staged[index];
            let account = &mut self.accounts[id as usize];
            (account.staged, account.is_staged) = (account.committed, false);
            if std::mem::take(&mut account.is_moving) && self.tenancies[id as usize].claim.is_none() {
                let key = self.key(self.tenancies[id as usize].holder);
                self.account_of[key] = NO_ACCOUNT;
                self.free_accounts.push(id);
            }
        }
        self.staged.clear();
        self.arriving.clear();
        self.new_peers.clear();
    }

    #[inline]
    fn add_work(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    #[inline]
    fn key(&self, (station, radio_use): Holder) -> usize {
        station.index() * self.medium.uses() + radio_use.index()
    }

    #[inline]
    fn account(&self, holder: Holder) -> Option<usize> {
        if holder.1.index() >= self.medium.uses() {
            return None;
        }
        let account = self.account_of[self.key(holder)];
        (account != NO_ACCOUNT).then_some(account as usize)
    }

    fn open_account(&mut self, holder: Holder) -> usize {
        let id = self.free_accounts.pop().unwrap_or_else(|| {
            let balance = Balance::UNUSED;
            self.accounts.push(Account { committed: balance, staged: balance, is_staged: false, is_moving: false });
            self.tenancies.push(Tenancy { holder, claim: None, peers: Vec::new() });
            self.accounts.len() as AccountId - 1
        });
        let key = self.key(holder);
        (self.account_of[key], self.tenancies[id as usize].holder) = (id, holder);
        id as usize
    }

    /// Stages the holder's claim, and gives the overload that it would have even alone.
    #[inline]
    fn stage(&mut self, trees: &Trees, holder: Holder) -> Option<Weight> {
        let account = self.account(holder);
        let Some((claim, traffic)) = self.medium.claim(trees, holder) else {
            if let Some(id) = account {
                let account = touch(&mut self.accounts, &mut self.staged, id);
                (account.staged, account.is_moving) = (Balance::UNUSED, true);
            }
            return Some(Weight::ZERO);
        };

        if let Some(id) = account
            && let Some((_, user)) = self.tenancies[id].claim.as_ref().filter(|own| own.0 == claim)
        {
            let (weight, capacity) = (M::weight(user, traffic.amount), M::capacity(user));
            let Balance { weight: old_weight, excess, stake: old_stake } = self.accounts[id].committed;
            let stake = Stake { load: traffic.load.0 as f32, ..old_stake };
            if weight != old_weight || stake != old_stake {
                let excess = excess + weight - old_weight;
                touch(&mut self.accounts, &mut self.staged, id).staged = Balance { weight, excess, stake };
            }
            return Some((weight - capacity).max(Weight::ZERO));
        }

        let user = self.medium.user(trees, holder.0, claim)?;
        let (weight, capacity) = (M::weight(&user, traffic.amount), M::capacity(&user));
        let id = account.unwrap_or_else(|| self.open_account(holder));
        let account = touch(&mut self.accounts, &mut self.staged, id);
        account.staged = Balance { weight, excess: UNUSED, stake: Stake::new(traffic.load, capacity) };
        account.is_moving = true;
        self.arriving.push((id as AccountId, claim, user));
        Some((weight - capacity).max(Weight::ZERO))
    }

    /// Finds the peers of a new user, and gives the excess of its set.
    fn appraise_arrival(&mut self, index: usize) -> Weight {
        let (&(id, _, ref user), accounts) = (&self.arriving[index], &self.accounts);
        let mut total = accounts[id as usize].staged.weight;
        let work = self.medium.visit_peers(user, |peer| {
            let other = &accounts[peer.account as usize];
            if !other.is_moving {
                total += part(other.staged.weight, peer.disturbs);
                self.new_peers.push((id, peer));
            }
        });
        for (other_id, _, other) in self.arriving.iter().filter(|other| other.0 != id) {
            if let Some(peer) = self.medium.as_peer(user, *other_id, other) {
                total += part(accounts[peer.account as usize].staged.weight, peer.disturbs);
                self.new_peers.push((id, peer));
            }
        }
        self.add_work(work);
        let excess = total - M::capacity(user);
        self.accounts[id as usize].staged.excess = excess;
        excess
    }

    /// Tells the peers of the first so many staged accounts, and those of the arrivals, of their new weights.
    fn pass_on_weights(&mut self, changed: usize) {
        let Self { accounts, staged, tenancies, new_peers, work, .. } = self;
        for index in 0..changed {
            let id = staged[index] as usize;
            let account = &accounts[id];
            let (old, new) =
                (account.committed.weight, if account.is_moving { Weight::ZERO } else { account.staged.weight });
            if old != new {
                *work.get_mut() += tenancies[id].peers.len() as u64 / 2;
                for &peer in &tenancies[id].peers {
                    pass_on(accounts, staged, peer, old, new);
                }
            }
        }
        for &(id, peer) in new_peers.iter() {
            let weight = accounts[id as usize].staged.weight;
            pass_on(accounts, staged, peer, Weight::ZERO, weight);
        }
    }

    fn commit_account(&mut self, id: usize) {
        let account = &mut self.accounts[id];
        let (old, new) = (account.committed.excess, account.staged.excess);
        account.committed = account.staged;
        self.overload += new.max(Weight::ZERO) - old.max(Weight::ZERO);
        if (new > Weight::ZERO) != (old > Weight::ZERO) {
            let holder = self.tenancies[id].holder;
            match self.overloaded.binary_search(&holder) {
                Ok(place) => drop(self.overloaded.remove(place)),
                Err(place) => self.overloaded.insert(place, holder),
            }
        }
        if !account.is_moving {
            return;
        }
        if let Some((_, user)) = self.tenancies[id].claim.take() {
            self.medium.remove(id as AccountId, &user);
        }
        while let Some(peer) = self.tenancies[id].peers.pop() {
            let others = &mut self.tenancies[peer.account as usize].peers;
            if let Some(place) = others.iter().position(|other| other.account as usize == id) {
                others.swap_remove(place);
            }
        }
    }
}

#[inline]
fn pass_on(accounts: &mut [Account], staged: &mut Vec<AccountId>, peer: Peer, old: Weight, new: Weight) {
    if peer.is_disturbed > Share::NONE && !accounts[peer.account as usize].is_moving {
        let change = part(new, peer.is_disturbed) - part(old, peer.is_disturbed);
        touch(accounts, staged, peer.account as usize).staged.excess += change;
    }
}

#[inline]
fn touch<'a>(accounts: &'a mut [Account], staged: &mut Vec<AccountId>, id: usize) -> &'a mut Account {
    let account = &mut accounts[id];
    if !account.is_staged {
        account.is_staged = true;
        staged.push(id as AccountId);
    }
    account
}
