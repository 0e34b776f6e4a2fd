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
        let (access, backhaul) = (self.profile.access_radio(equipment), &self.profile.backhaul);
        match equipment {
            Equipment::Router => Device { access, backhaul, downlink_radios: 1, uplink_mbps: None },
            Equipment::Gateway => {
                let connection = self.instance.nodes[node].connection.as_deref();
                Device {
                    access,
                    backhaul,
                    downlink_radios: connection.map_or(1, |connection| connection.radios),
                    uplink_mbps: connection.and_then(|connection| connection.uplink_mbps),
                }
            }
        }
    }
}
