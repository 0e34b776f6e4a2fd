//! A plan under edit, with its rules. An edit costs what its neighbourhood costs, and can be rolled back.
//!
//! Edit the trees with `open`, `close`, `link`, `serve` and `tune`; then `settle`; then `commit` or `roll_back`.

mod aims;
mod audit;
mod backups;
mod channels;
mod devices;
mod patch;
#[cfg(test)]
mod tests;

pub use aims::{Aiming, Wish};
pub use patch::{Patch, Recorder};

use std::ops::{Deref, DerefMut};

use super::Earlier;
use super::rules::{Rules, Tolerance};
use super::trees::{Totals, Trees};
use crate::model::{DemandId, NodeId, Uplink};
use crate::network::{Network, Weight};

#[derive(Clone)]
pub struct State<'a> {
    trees: Trees<'a>,
    rules: Rules<'a>,
    /// How many edits of the journal the devices and backups have been mended for.
    mended_edits: usize,
    holds_devices: bool,
}

impl<'a> Deref for State<'a> {
    type Target = Trees<'a>;

    fn deref(&self) -> &Trees<'a> {
        &self.trees
    }
}

impl DerefMut for State<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.trees
    }
}

impl<'a> State<'a> {
    /// With only the gateways that exist. Differences from `earlier` are counted in its totals.
    pub fn new(network: &'a Network<'a>, earlier: Option<&'a Earlier>) -> Self {
        let mut state = Self {
            trees: Trees::new(network, earlier),
            rules: Rules::new(network),
            mended_edits: 0,
            holds_devices: false,
        };
        assert!(state.keep_if(true, Tolerance::NONE), "gateways alone break no rule");
        state
    }

    /// False if the edits leave the trees in pieces, break a hard rule, or leave more overload than is tolerated.
    /// The only way on is then to roll back. An access radio that has got its first client gets a channel here,
    /// and the devices and backups are mended, unless that goes beyond the budget.
    pub fn settle(&mut self, tolerance: Tolerance) -> bool {
        let cost = self.totals().cost;
        self.mend();
        if self.network.counts_access_air() {
            self.tune_access_radios();
        }
        let goes_beyond = |budget| (cost..self.totals().cost).contains(&self.network.units.budget(budget));
        (self.totals().cost == cost || !self.network.problem.instance.limits.budget.is_some_and(goes_beyond))
            && self.trees.are_whole()
            && self.rules.tolerate(&self.trees, tolerance)
    }

    /// Gives the routers about the edits the devices that they need, and under protection their backups.
    #[inline]
    pub fn mend(&mut self) {
        if (self.protects() || self.network.picks_devices) && self.mended_edits < self.journal().len() {
            if self.protects() {
                self.mend_devices(false);
                self.mend_backups();
            }
            self.mend_devices(true);
            self.mended_edits = self.journal().len();
        }
    }

    /// Mends now, where that can change the cost.
    #[inline]
    pub fn mended_totals(&mut self) -> Totals {
        if self.network.has_given_devices() {
            self.mend();
        }
        self.totals()
    }

    pub fn commit(&mut self) {
        self.rules.commit();
        self.trees.accept();
        self.mended_edits = 0;
    }

    pub fn roll_back(&mut self) {
        self.rules.discard();
        self.trees.undo();
        self.mended_edits = 0;
    }

    /// Commits the edits if they are wanted and tolerable; else rolls back.
    pub fn keep_if(&mut self, is_wanted: bool, tolerance: Tolerance) -> bool {
        let is_kept = is_wanted && self.settle(tolerance);
        if is_kept {
            self.commit()
        } else {
            self.roll_back()
        }
        is_kept
    }

    /// Leaves the client unserved, and commits. If the mending that follows would break a rule, it is left undone.
    pub fn give_up(&mut self, client: DemandId) {
        self.serve(client, None);
        if !self.keep_if(true, Tolerance::ANY) {
            self.serve(client, None);
            self.mended_edits = usize::MAX;
            assert!(self.keep_if(true, Tolerance::ANY), "serving fewer breaks no rule");
        }
    }

    /// Closes a station that carries nothing and that protects no other, and commits.
    pub fn close_if_idle(&mut self, node: NodeId) {
        if self.is_idle(node) {
            self.close(node);
            self.keep_if(true, Tolerance::up_to(self.overload()));
        }
    }

    /// The work done since the last call, in units that take about the same time whatever the problem.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.trees.work) + self.rules.take_work()
    }

    /// Zero when everything is within its capacity.
    pub fn overload(&self) -> Weight {
        self.rules.overload()
    }

    pub fn is_valid(&self) -> bool {
        self.overload() == Weight::ZERO
    }

    /// The stations that are over a capacity, rule by rule.
    pub fn overloaded(&self) -> impl Iterator<Item = NodeId> {
        self.rules.overloaded()
    }

    pub fn is_overloaded(&self, node: NodeId) -> bool {
        self.rules.is_overloaded(node)
    }

    /// The other stations whose load has a part in this one's overload.
    pub fn contributors(&self, node: NodeId) -> Vec<NodeId> {
        self.rules.contributors(node)
    }

    /// What the set of the router's uplink holds beyond its capacity; negative where there is room.
    pub fn air_excess(&self, router: NodeId) -> Weight {
        self.rules.backhaul_air.excess(router).max(self.rules.shared_air.excess(router))
    }

    /// The same for the fuller of the station's access radios.
    pub fn access_excess(&self, station: NodeId) -> Weight {
        let upper_band = &self.rules.shared_air;
        self.rules.access_air.excess(station).max(upper_band.excess(upper_band.medium.access_account(station)))
    }

    /// How full the air of its access radio, the fullest link, or the gateway's wire, is on the station's way.
    pub fn fullness_of_way(&self, station: NodeId) -> f32 {
        let fullness = |node| {
            self.rules
                .backhaul_air
                .fullness(node)
                .max(self.rules.shared_air.fullness(node))
                .max(self.rules.gateway_uplink.fullness(node))
        };
        std::iter::successors(Some(station), |&node| self.parent(node))
            .map(fullness)
            .fold(self.rules.access_air.fullness(station), f32::max)
    }

    /// Whether there is a station at the node, and no hard rule keeps it from taking the client too.
    #[inline]
    pub fn has_room(&self, node: NodeId, client: DemandId) -> bool {
        self.is_open(node) && self.rules.have_room(&self.trees, node, client)
    }

    /// Whether no hard rule speaks against this uplink of `child`.
    pub fn allows(&self, child: NodeId, uplink: Uplink) -> bool {
        self.rules.allow(&self.trees, child, uplink)
    }
}
