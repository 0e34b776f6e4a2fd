//! What a plan can buy.

use crate::model::{Equipment, NodeId};
use crate::network::Network;

const KINDS: u32 = Equipment::ALL.len() as u32;

/// A router or a new gateway at one site. They sort by site.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Purchase(u32);

impl From<(NodeId, Equipment)> for Purchase {
    fn from((site, equipment): (NodeId, Equipment)) -> Self {
        Self(site.0 * KINDS + equipment as u32)
    }
}

impl Purchase {
    /// Every number that a purchase could have, offered or not.
    pub fn numbers(network: &Network) -> impl Iterator<Item = Self> + use<> {
        (0..network.level.len() as u32 * KINDS).map(Self)
    }

    /// All that are offered.
    pub fn all(network: &Network) -> impl Iterator<Item = Self> {
        Self::numbers(network).filter(|purchase| network.offers(purchase.site(), purchase.equipment()))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn site(self) -> NodeId {
        NodeId(self.0 / KINDS)
    }

    pub fn equipment(self) -> Equipment {
        Equipment::ALL[(self.0 % KINDS) as usize]
    }
}
