//! The radios that a station has, by what is put up there.

use super::{Access, Backhaul, Problem};
use crate::model::{Equipment, NodeId};

/// The rules of the solver and of the checker ask a station's device, and not the profile.
#[derive(Debug, Clone, Copy)]
pub struct Device<'a> {
    pub access: Option<&'a Access>,
    /// The radio of its uplink, and of its downlinks.
    pub backhaul: &'a Backhaul,
    /// How many channels its children can be spread over.
    pub downlink_radios: usize,
    /// The capacity of a gateway's wired connection, where it is limited.
    pub uplink_mbps: Option<f64>,
}

impl Problem {
    #[inline]
    pub fn device(&self, node: NodeId, equipment: Equipment) -> Device<'_> {
        let (access, backhaul) = (&self.profile.access, &self.profile.backhaul);
        match equipment {
            Equipment::Router => Device { access: Some(access), backhaul, downlink_radios: 1, uplink_mbps: None },
            Equipment::Gateway => Device {
                access: access.at_gateways.then_some(access),
                backhaul,
                downlink_radios: self.instance.nodes[node].downlink_radios(),
                uplink_mbps: self.instance.nodes[node].uplink_mbps(),
            },
        }
    }
}
