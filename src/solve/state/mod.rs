//! A plan under edit, with its rules. An edit costs what its neighbourhood costs, and can be rolled back.
//!
//! Edit the trees with `open`, `close`, `link` and `serve`; then `settle`; then `commit` or `roll_back`.

mod audit;
mod patch;
#[cfg(test)]
mod tests;

pub use patch::{Patch, Recorder};

use std::ops::{Deref, DerefMut};

use super::Earlier;
use super::rules::{Medium, Rules, Tolerance};
use super::trees::Trees;
use crate::model::{Channel, DemandId, NodeId, Uplink};
use crate::network::{Network, Weight};

#[derive(Clone)]
pub struct State<'a> {
    trees: Trees<'a>,
    rules: Rules<'a>,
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
        let mut state = Self { trees: Trees::new(network, earlier), rules: Rules::new(network) };
        assert!(state.keep_if(true, Tolerance::NONE), "gateways alone break no rule");
        state
    }

    /// False if the edits leave the trees in pieces, break a hard rule, or leave more overload than is tolerated.
    /// The only way on is then to roll back.
    pub fn settle(&mut self, tolerance: Tolerance) -> bool {
        self.trees.are_whole() && self.rules.tolerate(&self.trees, tolerance)
    }

    pub fn commit(&mut self) {
        self.rules.commit();
        self.trees.accept();
    }

    pub fn roll_back(&mut self) {
        self.rules.discard();
        self.trees.undo();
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

    /// Closes a station that carries nothing, and commits.
    pub fn close_if_idle(&mut self, node: NodeId) {
        if self.is_idle(node) {
            self.close(node);
            self.keep_if(true, Tolerance::ANY);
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
        self.rules.backhaul_air.excess(router)
    }

    /// How full the fullest link, or the gateway's wire, is on the station's way.
    pub fn fullness_of_way(&self, station: NodeId) -> f32 {
        let fullness = |node| self.rules.backhaul_air.fullness(node).max(self.rules.gateway_uplink.fullness(node));
        std::iter::successors(Some(station), |&node| self.parent(node)).map(fullness).fold(0.0, f32::max)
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

    /// The uplink from `child` to `parent` on the quietest channel that the parent's radios allow.
    pub fn quietest_uplink(&self, child: NodeId, parent: NodeId) -> Uplink {
        let device = self.network.problem.device(parent, self.equipment(parent).unwrap_or_default());
        let Some(airtime) = device.backhaul.airtime() else { return Uplink { parent, channel: 0 } };
        let (in_use, air) = (self.downlink_channels(parent, Some(child)), &self.rules.backhaul_air);
        let choices = if in_use.len() < device.downlink_radios { &airtime.channels[..] } else { &in_use };
        let busyness = |&&channel: &&Channel| {
            // A relay that sends and receives on one channel halves its own airtime.
            let repeats = self.uplink(parent).is_some_and(|uplink| uplink.channel == channel);
            (repeats, air.weight_around(&air.medium.user(child, Uplink { parent, channel })))
        };
        let channel = if let [only] = choices[..] { only } else { *choices.iter().min_by_key(busyness).unwrap_or(&0) };
        Uplink { parent, channel }
    }
}
