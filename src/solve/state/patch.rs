//! Differences between plans, which carry a window's result from one copy of the state to another.

use rustc_hash::FxHashMap;

use super::State;
use crate::model::{Channel, DemandId, DeviceChoice, Equipment, NodeId, Plan, Uplink};
use crate::solve::rules::Tolerance;
use crate::solve::trees::{Edit, Trees};

/// What stands at a site of a whole plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    Empty,
    Router(Uplink),
    Gateway,
}

impl Placement {
    pub fn at(trees: &Trees, node: NodeId) -> Self {
        trees.uplink(node).map_or(if trees.is_gateway(node) { Self::Gateway } else { Self::Empty }, Self::Router)
    }

    fn equipment(self) -> Option<Equipment> {
        match self {
            Self::Empty => None,
            Self::Router(_) => Some(Equipment::Router),
            Self::Gateway => Some(Equipment::Gateway),
        }
    }
}

/// Each entry holds what was there before and what is there after.
#[derive(Debug, Clone, Default)]
pub struct Patch {
    placements: Vec<(NodeId, Placement, Placement)>,
    serving: Vec<(DemandId, Option<NodeId>, Option<NodeId>)>,
    access_channels: Vec<(NodeId, Option<Channel>, Option<Channel>)>,
    backups: Vec<(NodeId, Option<Uplink>, Option<Uplink>)>,
    fits: Vec<(NodeId, DeviceChoice, DeviceChoice)>,
}

impl Patch {
    /// From the gateways that exist to a plan whose trees are whole.
    pub fn building(plan: &Plan) -> Self {
        let placement =
            |(site, _)| (site, Placement::Empty, plan.uplink(site).map_or(Placement::Gateway, Placement::Router));
        let serving = DemandId::all(plan.serving.len()).zip(&plan.serving).map(|(client, &node)| (client, None, node));
        let access_channels =
            plan.access_channels.iter().map(|(&node, &channel)| (node, None, Some(channel))).collect();
        let backups = plan.backups.iter().map(|(&router, &backup)| (router, None, Some(backup))).collect();
        Self {
            placements: plan.purchases().map(placement).collect(),
            serving: serving.collect(),
            access_channels,
            backups,
            fits: plan.device_choices.iter().map(|(&node, &fit)| (node, DeviceChoice::default(), fit)).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.placements.is_empty()
            && self.serving.is_empty()
            && self.access_channels.is_empty()
            && self.backups.is_empty()
            && self.fits.is_empty()
    }

    pub fn changes_gateways(&self) -> bool {
        self.placements.iter().any(|&(_, before, after)| before == Placement::Gateway || after == Placement::Gateway)
    }

    pub fn reversed(&self) -> Self {
        Self {
            placements: swapped(&self.placements),
            serving: swapped(&self.serving),
            access_channels: swapped(&self.access_channels),
            backups: swapped(&self.backups),
            fits: swapped(&self.fits),
        }
    }
}

fn swapped<K: Copy, V: Copy>(entries: &[(K, V, V)]) -> Vec<(K, V, V)> {
    entries.iter().map(|&(key, before, after)| (key, after, before)).collect()
}

/// The entries for what is no longer as it was at first.
fn differences<K: Copy, V: Copy + PartialEq>(first: &FxHashMap<K, V>, now: impl Fn(K) -> V) -> Vec<(K, V, V)> {
    first.iter().map(|(&key, &first)| (key, first, now(key))).filter(|(_, first, now)| first != now).collect()
}

/// Remembers what each thing that has changed was at the start.
#[derive(Default)]
pub struct Recorder {
    placements: FxHashMap<NodeId, Placement>,
    serving: FxHashMap<DemandId, Option<NodeId>>,
    access_channels: FxHashMap<NodeId, Option<Channel>>,
    backups: FxHashMap<NodeId, Option<Uplink>>,
    fits: FxHashMap<NodeId, DeviceChoice>,
}

impl Recorder {
    #[inline]
    pub fn note(&mut self, edit: Edit) {
        let (node, before) = match edit {
            Edit::Served(client, before, _) => {
                self.serving.entry(client).or_insert(before);
                return;
            }
            Edit::Tuned(node, before) => {
                self.access_channels.entry(node).or_insert(before);
                return;
            }
            Edit::Backed(router, before) => {
                self.backups.entry(router).or_insert(before);
                return;
            }
            Edit::Fitted(node, before) => {
                self.fits.entry(node).or_insert(before);
                return;
            }
            Edit::Linked(child, Some(uplink)) => (child, Placement::Router(uplink)),
            Edit::Closed(site, Equipment::Gateway) => (site, Placement::Gateway),
            Edit::Opened(site, _) => (site, Placement::Empty),
            // Never the first edit of a site.
            Edit::Linked(_, None) | Edit::Closed(_, Equipment::Router) => return,
        };
        self.placements.entry(node).or_insert(before);
    }

    pub fn patch(&self, trees: &Trees) -> Patch {
        Patch {
            placements: differences(&self.placements, |node| Placement::at(trees, node)),
            serving: differences(&self.serving, |client| trees.serving(client)),
            access_channels: differences(&self.access_channels, |node| trees.access_channel(node)),
            backups: differences(&self.backups, |router| trees.backup(router)),
            fits: differences(&self.fits, |node| trees.fit(node)),
        }
    }
}

impl State<'_> {
    /// Like `keep_if`, and notes what is kept.
    pub fn keep_recorded(&mut self, recorder: &mut Recorder, is_wanted: bool, tolerance: Tolerance) -> bool {
        let is_kept = is_wanted && self.settle(tolerance);
        self.journal().iter().filter(|_| is_kept).for_each(|&edit| recorder.note(edit));
        if is_kept {
            self.commit()
        } else {
            self.roll_back()
        }
        is_kept
    }

    /// Undoes all that has been recorded. The plan before must have been within the tolerance.
    pub fn revert(&mut self, recorder: &Recorder, tolerance: Tolerance) {
        let is_restored = self.apply(&recorder.patch(self).reversed());
        assert!(self.keep_if(is_restored, tolerance), "undoing must give back the plan as it was");
    }

    /// Makes the patch's edits, and nothing is mended for them. False if they clash with what has changed since it was made.
    pub fn apply(&mut self, patch: &Patch) -> bool {
        if patch.placements.iter().any(|&(node, before, _)| Placement::at(self, node) != before)
            || patch.serving.iter().any(|&(client, before, _)| self.serving(client) != before)
            || patch.backups.iter().any(|&(router, before, _)| self.backup(router) != before)
        {
            return false;
        }
        self.mended_edits = usize::MAX;
        patch.serving.iter().for_each(|&(client, ..)| self.serve(client, None));
        for &(node, before, after) in &patch.placements {
            self.link(node, None);
            if before.equipment() != after.equipment() {
                self.close(node);
                after.equipment().inspect(|&equipment| self.open(node, equipment));
            }
        }
        for &(node, _, after) in &patch.placements {
            if let Placement::Router(uplink) = after {
                if self.root_avoiding(uplink.parent, node).is_none() {
                    return false;
                }
                self.link(node, Some(uplink));
            }
        }
        patch.serving.iter().for_each(|&(client, _, after)| self.serve(client, after));
        patch.backups.iter().for_each(|&(router, _, after)| self.back_up(router, after));
        // The rules turn down a device that another patch has left no use for.
        patch.fits.iter().for_each(|&(node, _, after)| self.refit(node, after));
        // Channels cannot clash: whatever the other changes, settling leaves each busy radio with one.
        patch.access_channels.iter().for_each(|&(node, _, after)| self.tune(node, after));
        true
    }
}
