//! Differences between plans, which carry a window's result from one copy of the state to another.

use rustc_hash::FxHashMap;

use super::State;
use crate::model::{Channel, DemandId, Equipment, NodeId, Plan, Uplink};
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
}

impl Patch {
    /// From the gateways that exist to a plan whose trees are whole.
    pub fn building(plan: &Plan) -> Self {
        let placement =
            |(site, _)| (site, Placement::Empty, plan.uplink(site).map_or(Placement::Gateway, Placement::Router));
        let serving = DemandId::all(plan.serving.len()).zip(&plan.serving).map(|(client, &node)| (client, None, node));
        let access_channels =
            plan.access_channels.iter().map(|(&node, &channel)| (node, None, Some(channel))).collect();
        Self { placements: plan.purchases().map(placement).collect(), serving: serving.collect(), access_channels }
    }

    pub fn is_empty(&self) -> bool {
        self.placements.is_empty() && self.serving.is_empty() && self.access_channels.is_empty()
    }

    pub fn changes_gateways(&self) -> bool {
        self.placements.iter().any(|&(_, before, after)| before == Placement::Gateway || after == Placement::Gateway)
    }

    pub fn reversed(&self) -> Self {
        Self {
            placements: self.placements.iter().map(|&(node, before, after)| (node, after, before)).collect(),
            serving: self.serving.iter().map(|&(client, before, after)| (client, after, before)).collect(),
            access_channels: self.access_channels.iter().map(|&(node, before, after)| (node, after, before)).collect(),
        }
    }
}

/// Remembers what each thing that has changed was at the start.
#[derive(Default)]
pub struct Recorder {
    placements: FxHashMap<NodeId, Placement>,
    serving: FxHashMap<DemandId, Option<NodeId>>,
    access_channels: FxHashMap<NodeId, Option<Channel>>,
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
            Edit::Linked(child, Some(uplink)) => (child, Placement::Router(uplink)),
            Edit::Closed(site, Equipment::Gateway) => (site, Placement::Gateway),
            Edit::Opened(site, _) => (site, Placement::Empty),
            // Never the first edit of a site.
            Edit::Linked(_, None) | Edit::Closed(_, Equipment::Router) => return,
        };
        self.placements.entry(node).or_insert(before);
    }

    pub fn patch(&self, trees: &Trees) -> Patch {
        let placements = self.placements.iter().map(|(&node, &first)| (node, first, Placement::at(trees, node)));
        let serving = self.serving.iter().map(|(&client, &first)| (client, first, trees.serving(client)));
        let channels = self.access_channels.iter().map(|(&node, &first)| (node, first, trees.access_channel(node)));
        Patch {
            access_channels: channels.filter(|(_, first, now)| first != now).collect(),
            placements: placements.filter(|(_, first, now)| first != now).collect(),
            serving: serving.filter(|(_, first, now)| first != now).collect(),
        }
    }
}

impl State<'_> {
    /// Makes the patch's edits. False if they clash with what has changed since it was made.
    pub fn apply(&mut self, patch: &Patch) -> bool {
        if patch.placements.iter().any(|&(node, before, _)| Placement::at(self, node) != before)
            || patch.serving.iter().any(|&(client, before, _)| self.serving(client) != before)
        {
            return false;
        }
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
        // Channels cannot clash: whatever the other changes, settling leaves each busy radio with one.
        patch.access_channels.iter().for_each(|&(node, _, after)| self.tune(node, after));
        true
    }
}
