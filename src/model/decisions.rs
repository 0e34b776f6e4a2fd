//! What the planner and the crews have settled about single poles and links.

use std::collections::{BTreeMap, BTreeSet};

use super::{DeviceId, DeviceSet, Instance, NodeId, Role};

/// What is to become of a pole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Rejected,
    Required,
    Built(Built),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Built {
    /// With its device, where that is known.
    Router(Option<DeviceId>),
    Gateway,
}

/// The two ends of a link, the lower first.
pub type Pair = (NodeId, NodeId);

pub fn pair(a: NodeId, b: NodeId) -> Pair {
    (a.min(b), a.max(b))
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Decisions {
    pub fates: BTreeMap<NodeId, Fate>,
    /// Of the antenna, above the ground.
    pub heights_m: BTreeMap<NodeId, f64>,
    /// True for one that was seen clear, and false for one that is rejected.
    pub links: BTreeMap<Pair, bool>,
}

/// What a survey says that changes no plan, and is only handed on to the next survey.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Remarks {
    pub usable: BTreeSet<NodeId>,
    pub on_poles: BTreeMap<NodeId, String>,
    pub on_links: BTreeMap<Pair, String>,
}

impl Decisions {
    pub fn is_built(&self, node: NodeId) -> bool {
        matches!(self.fates.get(&node), Some(Fate::Built(_)))
    }

    pub fn apply_to(&self, instance: &mut Instance) {
        for (&site, &fate) in &self.fates {
            if fate != Fate::Required {
                instance.gateway_costs.remove(&site);
            }
            let node = &mut instance.nodes[site];
            match fate {
                Fate::Rejected => node.exclude(),
                _ if node.is_existing_gateway() => {}
                Fate::Required if node.role == Role::Existing => {}
                Fate::Required => node.set_role(Role::Required),
                Fate::Built(Built::Router(device)) => {
                    node.set_role(Role::Existing);
                    node.allowed.routers = device.map_or(node.allowed.routers, |device| DeviceSet::from_iter([device]));
                }
                Fate::Built(Built::Gateway) => {
                    node.set_role(Role::Existing);
                    node.connection.iter_mut().for_each(|connection| connection.cost = 0.0);
                }
            }
        }
        self.heights_m.iter().for_each(|(&site, &height_m)| instance.nodes[site].height_m = height_m);
        for (&ends, &is_clear) in &self.links {
            if is_clear { &mut instance.confirmed_links } else { &mut instance.rejected_links }.insert(ends);
        }
    }
}
