//! Each station's way to its gateway: how many hops it has, and how much air it takes.

use super::Trees;
use crate::model::{Equipment, NodeId, Uplink};
use crate::radio::is_60_ghz;

/// The seconds of the mesh's air that a megabit is taken to cost on a feeder in the mesh's band.
const AIMED_AIRTIME: f32 = 0.002;

/// A count of hops, or a limit on them. It is signed, as the limit that a tree leaves for its top may be below zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Hops {
    pub from_gateway: i32,
    /// The mesh's hop limit counts from the gateway or from the last aimed link.
    pub in_mesh: i32,
}

impl Hops {
    /// The hops one link further from the gateway.
    #[inline]
    pub fn then(self, uplink: Uplink) -> Self {
        Self { from_gateway: self.from_gateway + 1, in_mesh: if uplink.aim.is_some() { 0 } else { self.in_mesh + 1 } }
    }

    #[inline]
    pub fn within(self, most: Self) -> bool {
        self.from_gateway <= most.from_gateway && self.in_mesh <= most.in_mesh
    }

    /// If these are the most that a router may have, this gives the most that its parent may. The link between them
    /// is of the mesh, or else is aimed and may end at most `aimed_limit` hops from the gateway.
    #[inline]
    pub fn above(self, aimed_limit: Option<u32>) -> Self {
        match aimed_limit {
            None => Self { from_gateway: self.from_gateway - 1, in_mesh: self.in_mesh - 1 },
            Some(_) if self.in_mesh < 0 => Self { from_gateway: -1, in_mesh: -1 },
            Some(limit) => Self { from_gateway: self.from_gateway.min(limit as i32) - 1, in_mesh: i32::MAX },
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Route {
    /// It is `None` while an edit has cut the station off, and the rest is then out of date.
    pub gateway: Option<NodeId>,
    pub hops: Hops,
    /// The seconds on the mesh's air that a megabit takes to the gateway, at the links' full rates.
    pub airtime: f32,
    /// The part of that which its own uplink takes.
    uplink_airtime: f32,
}

impl Trees<'_> {
    #[inline]
    pub fn route(&self, node: NodeId) -> &Route {
        &self.slot(node).route
    }

    #[inline]
    pub fn depth(&self, node: NodeId) -> u32 {
        self.route(node).hops.from_gateway as u32
    }

    /// How many hops from the gateway the link may end, if it is aimed.
    #[inline]
    pub fn aimed_limit(&self, uplink: Uplink) -> Option<u32> {
        let feeders = self.network.problem.feeders_of(uplink.aim?);
        Some(feeders.map_or(0, |[own, sector]| own.max_hops.min(sector.max_hops) as u32))
    }

    /// The most hops that the node may have, if all below it are to stay within the limits.
    pub fn most_hops(&self, node: NodeId) -> Hops {
        let in_mesh = self.network.max_mesh_hops().min(i32::MAX as u32) as i32;
        let mut most = Hops { from_gateway: i32::MAX, in_mesh };
        if self.network.problem.profile.max_hops.is_none() && !self.network.has_feeders() {
            return most;
        }
        for &child in self.children(node) {
            let below = self.most_hops(child).above(self.uplink(child).and_then(|uplink| self.aimed_limit(uplink)));
            most.from_gateway = most.from_gateway.min(below.from_gateway);
            most.in_mesh = most.in_mesh.min(below.in_mesh);
        }
        most
    }

    /// Brings the routes of the node and of all below it up to date with its own equipment and uplink.
    pub(super) fn reroute(&mut self, node: NodeId) {
        let station = *self.station(node);
        match station.uplink {
            Some(uplink) => {
                self.slot_mut(node).route.uplink_airtime = match uplink.aim {
                    Some(_) if is_60_ghz(uplink.channel) => 0.0,
                    Some(_) => AIMED_AIRTIME,
                    None => self.network.mesh_rate(node, uplink.parent).map_or(1.0, |rate| rate.airtime),
                };
                self.follow(node, *self.route(uplink.parent));
            }
            None if station.equipment == Some(Equipment::Gateway) => {
                self.set_route(node, Route { gateway: Some(node), ..Route::default() });
            }
            None => self.set_route(node, Route { gateway: None, ..*self.route(node) }),
        }
    }

    fn follow(&mut self, child: NodeId, of_parent: Route) {
        let slot = self.slot(child);
        let (Some(uplink), own) = (slot.station.uplink, slot.route) else { return };
        let route = match of_parent.gateway {
            None => Route { gateway: None, ..own },
            gateway => {
                let airtime = of_parent.airtime + own.uplink_airtime;
                Route { gateway, hops: of_parent.hops.then(uplink), airtime, ..own }
            }
        };
        self.set_route(child, route);
    }

    fn set_route(&mut self, node: NodeId, route: Route) {
        let slot = &mut self.slots[self.slot_of[node] as usize];
        let old = std::mem::replace(&mut slot.route, route);
        if old == route {
            return;
        }
        if old.hops != route.hops {
            self.mark(node);
        }
        self.work += 1;
        for index in 0..self.children(node).len() {
            self.follow(self.children(node)[index], route);
        }
    }
}
