//! Counting hops, where those of the mesh count from the last feeder.

use super::Trees;
use crate::model::{NodeId, Uplink};

/// Signed, as a limit that a tree leaves for its top may be below zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Hops {
    pub from_gateway: i32,
    pub since_feeder: i32,
}

impl Hops {
    pub const NONE: Self = Self { from_gateway: 0, since_feeder: 0 };

    /// One link further from the gateway.
    #[inline]
    pub fn then(self, uplink: Uplink) -> Self {
        Self {
            from_gateway: self.from_gateway + 1,
            since_feeder: if uplink.aim.is_some() { 0 } else { self.since_feeder + 1 },
        }
    }

    #[inline]
    pub fn within(self, most: Self) -> bool {
        self.from_gateway <= most.from_gateway && self.since_feeder <= most.since_feeder
    }

    /// If these are the most that a router may have: the most that its parent may, over a link of the mesh or over a
    /// feeder with this limit.
    #[inline]
    pub fn above(self, feeder_limit: Option<u32>) -> Self {
        match feeder_limit {
            None => Self { from_gateway: self.from_gateway - 1, since_feeder: self.since_feeder - 1 },
            Some(_) if self.since_feeder < 0 => Self { from_gateway: -1, since_feeder: -1 },
            Some(limit) => Self { from_gateway: self.from_gateway.min(limit as i32) - 1, since_feeder: i32::MAX },
        }
    }
}

impl Trees<'_> {
    pub fn hops(&self, node: NodeId) -> Hops {
        let of_mesh =
            |node: &NodeId| self.uplink(*node).filter(|uplink| uplink.aim.is_none()).map(|uplink| uplink.parent);
        Hops {
            from_gateway: self.depth(node) as i32,
            since_feeder: std::iter::successors(of_mesh(&node), of_mesh).count() as i32,
        }
    }

    /// `None` for a link of the mesh.
    #[inline]
    pub fn feeder_limit(&self, uplink: Uplink) -> Option<u32> {
        let feeders = self.network.problem.feeders_of(uplink.aim?);
        Some(feeders.map_or(0, |[own, sector]| own.max_hops.min(sector.max_hops) as u32))
    }

    /// The most that the node may have, if all below it are to stay within the limits.
    pub fn most_hops(&self, node: NodeId) -> Hops {
        let own =
            Hops { from_gateway: i32::MAX, since_feeder: self.network.max_mesh_hops().min(i32::MAX as u32) as i32 };
        self.children(node).iter().fold(own, |most, &child| {
            let below = self.most_hops(child).above(self.uplink(child).and_then(|uplink| self.feeder_limit(uplink)));
            Hops {
                from_gateway: most.from_gateway.min(below.from_gateway),
                since_feeder: most.since_feeder.min(below.since_feeder),
            }
        })
    }

    /// Whether the router's tree is within the limits over this link, from a parent that has these hops.
    pub fn hops_allow(&self, router: NodeId, uplink: Uplink, of_parent: Hops) -> bool {
        of_parent.within(self.most_hops(router).above(self.feeder_limit(uplink)))
    }
}
