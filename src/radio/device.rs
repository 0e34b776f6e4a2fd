//! The radios that a station has, by what is put up there.

use super::{Access, Backhaul, Problem};
use crate::model::{DeviceId, Equipment, NodeId};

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
    /// How many channels the mesh children of a station that is this device can be spread over. A router's uplink
    /// takes one of its mesh radios, unless that and its backup are both aimed.
    pub fn downlink_radios(
        &self,
        node: NodeId,
        equipment: Equipment,
        device: DeviceId,
        links_up_by_mesh: bool,
    ) -> usize {
        let listed = (device != DeviceId::PROFILE).then(|| self.profile.devices.model(device).mesh_radios);
        match (equipment, listed) {
            (Equipment::Router, Some(radios)) => radios.saturating_sub(links_up_by_mesh.into()),
            (Equipment::Gateway, Some(0)) => 0,
            _ => self.device(node, equipment).downlink_radios,
        }
    }

    /// Whether a station there could be a device that has a mesh radio.
    pub fn could_mesh(&self, node: NodeId) -> bool {
        let kinds = Equipment::ALL.into_iter().filter(|&equipment| match equipment {
            Equipment::Router => self.instance.nodes[node].can_hold(equipment),
            Equipment::Gateway => self.instance.nodes[node].connection.is_some(),
        });
        let mut devices = kinds.flat_map(|equipment| self.instance.devices_for(node, equipment).iter());
        devices.any(|device| self.profile.devices.model(device).mesh_radios > 0)
    }

    /// With a catalogue, the best that the station could be.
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
