//! What the radios can do, in the form that planning and checking use.

use super::{Access, Backhaul};
use crate::model::Equipment;

#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    pub backhaul: Backhaul,
    pub access: Access,
    pub max_hops: Option<usize>,
    pub gateway_radios: usize,
    pub gateway_uplink_mbps: Option<f64>,
    /// The share of the usable airtime that is kept free. The ceilings already allow for it.
    pub headroom: f64,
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
