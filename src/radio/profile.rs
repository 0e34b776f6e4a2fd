//! What the radios can do, in the form that planning and checking use.

use std::sync::Arc;

use super::{Access, Backhaul, DeviceCatalogue, Feeder};
use crate::model::{DeviceId, Equipment};

#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    pub backhaul: Backhaul,
    pub access: Access,
    pub max_hops: Option<usize>,
    pub gateway_radios: usize,
    pub gateway_uplink_mbps: Option<f64>,
    /// The share of the usable airtime that is kept free. The ceilings already allow for it.
    pub headroom: f64,
    /// With a catalogue of routers, the rates and ranges above are the best that any of them has.
    pub devices: Arc<DeviceCatalogue>,
}

impl Profile {
    /// The catalogue, if the planner has given devices or feeders beside the profile's own radios.
    pub fn given_devices(&self) -> Option<&DeviceCatalogue> {
        (self.devices.models.len() > 1).then_some(&self.devices)
    }

    #[inline]
    pub fn access_radio(&self, equipment: Equipment) -> Option<&Access> {
        (equipment == Equipment::Router || self.access.at_gateways).then_some(&self.access)
    }

    pub fn has_access_at_2_4_ghz(&self, device: DeviceId) -> bool {
        self.devices.model(device).access.is_some()
    }

    pub fn feeders(&self) -> impl Iterator<Item = (DeviceId, &Feeder)> + Clone {
        self.devices.feeders()
    }

    pub fn has_feeders(&self) -> bool {
        self.feeders().next().is_some()
    }

    /// Of any kind.
    pub fn longest_link_m(&self) -> f64 {
        self.feeders().map(|(_, feeder)| feeder.longest_m).fold(self.backhaul.longest_link_m(), f64::max)
    }

    /// The most that a link of any kind carries.
    pub fn best_link_mbps(&self) -> f64 {
        let aimed = self
            .feeders()
            .flat_map(|(_, feeder)| feeder.radio.rates.iter().map(|mcs| mcs.rate_mbps * feeder.efficiency));
        aimed.map(|mbps| mbps * self.backhaul.ceiling()).fold(self.backhaul.best_capacity_mbps(), f64::max)
    }

    /// The most demand that a single point can have and still be served by a router.
    pub fn heaviest_point_mbps(&self) -> f64 {
        self.best_link_mbps().min(self.access.capacity_mbps.unwrap_or(f64::MAX))
    }
}
