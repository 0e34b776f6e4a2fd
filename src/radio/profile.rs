//! What the radios can do, in the form that planning and checking use.

use super::Backhaul;
use crate::model::{Channel, Equipment};

/// The radio that serves clients.
#[derive(Debug, Clone, PartialEq)]
pub struct Access {
    pub range_m: f64,
    pub obstructed_range_m: f64,
    pub capacity_mbps: Option<f64>,
    pub max_clients: Option<usize>,
    pub channels: Vec<Channel>,
    pub at_gateways: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    pub backhaul: Backhaul,
    pub access: Access,
    pub max_hops: Option<usize>,
    pub gateway_radios: usize,
    pub gateway_uplink_mbps: Option<f64>,
}

impl Profile {
    #[inline]
    pub fn access_radio(&self, equipment: Equipment) -> Option<&Access> {
        (equipment == Equipment::Router || self.access.at_gateways).then_some(&self.access)
    }

    /// The most demand that a single point can have and still be served by a router.
    pub fn heaviest_point_mbps(&self) -> f64 {
        self.backhaul.best_capacity_mbps().min(self.access.capacity_mbps.unwrap_or(f64::MAX))
    }
}
