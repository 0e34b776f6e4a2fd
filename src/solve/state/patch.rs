//! Differences between plans, which carry a window's result from one copy of the state to another.

use super::State;
use crate::model::{DemandId, NodeId, Uplink};

/// Each entry holds what was there before and what is there after. A site without an uplink has no router.
#[derive(Debug, Clone, Default)]
pub struct Patch {
    pub uplinks: Vec<(NodeId, Option<Uplink>, Option<Uplink>)>,
    pub serving: Vec<(DemandId, Option<NodeId>, Option<NodeId>)>,
}

impl Patch {
    pub fn is_empty(&self) -> bool {
        self.uplinks.is_empty() && self.serving.is_empty()
    }

    pub fn reversed(&self) -> Self {
        Self {
            uplinks: self.uplinks.iter().map(|&(node, before, after)| (node, after, before)).collect(),
            serving: self.serving.iter().map(|&(client, before, after)| (client, after, before)).collect(),
        }
    }
}

impl State<'_> {
    /// Makes the patch's edits. False if they clash with what has changed since it was made.
    pub fn apply(&mut self, patch: &Patch) -> bool {
        if patch.uplinks.iter().any(|&(node, before, _)| self.uplink(node) != before)
            || patch.serving.iter().any(|&(client, before, _)| self.serving(client) != before)
        {
            return false;
        }
        patch.serving.iter().for_each(|&(client, ..)| self.serve(client, None));
        for &(node, before, after) in &patch.uplinks {
            match (before, after) {
                (None, _) => self.open(node),
                (_, None) => self.close(node),
                _ => self.link(node, None),
            }
        }
        for (node, uplink) in patch.uplinks.iter().filter_map(|&(node, _, after)| Some((node, after?))) {
            if self.root_avoiding(uplink.parent, node).is_none() || !self.has_radio_for(node, uplink) {
                return false;
            }
            self.link(node, Some(uplink));
        }
        for (client, node) in patch.serving.iter().filter_map(|&(client, _, after)| Some((client, after?))) {
            if !self.is_open(node) || !self.has_room(node, client) {
                return false;
            }
            self.serve(client, Some(node));
        }
        true
    }
}
