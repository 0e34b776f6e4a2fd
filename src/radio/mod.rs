//! Rates, reach, sight lines and channels. Knows nothing of files or solving.

mod access;
mod antenna;
mod backhaul;
mod carrier_sense;
mod catalogue;
mod channels;
mod device;
mod ends;
mod hop;
mod link_budget;
mod profile;
mod propagation;
mod reception;
mod regions;
pub mod sight;
mod weather;

pub use access::{Access, AccessAir, AccessLimits, ClientRates, spread_access_channels};
pub use antenna::{Direction, Pattern, turn_deg};
pub use backhaul::{Airtime, Backhaul, RateStep, Reach, Sharing};
pub use carrier_sense::{CarrierSense, CarrierSenseRange, CarrierSenseTable, ChannelSense, Share};
pub use catalogue::{Attenuation, Carrier, ClientRadio, DeviceCatalogue, DeviceModel, Feeder, Mcs, Transceiver};
pub use channels::{
    WIDTH_AT_60_GHZ_MHZ, band_ghz, channel_at_60_ghz, channel_number, exists as channel_exists, frequency_mhz,
    is_5_ghz, is_60_ghz, is_shared_with_weather_radar, primary_channel,
};
pub use device::Device;
pub use ends::End;
pub use hop::Devices;
pub use link_budget::{LinkBudget, wavelength_m};
pub use profile::Profile;
pub use propagation::{Loss, PathLoss, Propagation};
pub use regions::{NAMED_REGIONS, Region};
pub use weather::{RainFade, Rainfall, oxygen_db_per_km};

use std::sync::Arc;

use crate::model::{DemandId, Equipment, Instance, NodeId, Xy};
use sight::{Antenna, Beam, CLIENT_HEIGHT_M, Scene};

/// An instance with its physics. It holds no state, so the solver and the checker can both ask it.
#[derive(Clone)]
pub struct Problem {
    pub instance: Instance,
    pub profile: Profile,
    /// `None` without any obstacle data.
    pub scene: Option<Arc<Scene>>,
}

impl Problem {
    /// The paper's model is flat; a link budget is taken between the antennas.
    #[inline]
    pub fn link_length_m(&self, a: NodeId, b: NodeId) -> f64 {
        let (a, b) = (&self.instance.nodes[a], &self.instance.nodes[b]);
        let rise_m = if self.profile.backhaul.airtime().is_some() { a.antenna_m() - b.antenna_m() } else { 0.0 };
        (a.at.distance_sq(b.at) + rise_m * rise_m).sqrt()
    }

    /// The rate by length alone, on the strongest channel; `None` when out of range.
    #[inline]
    pub fn rate_mbps(&self, a: NodeId, b: NodeId) -> Option<f64> {
        self.profile.backhaul.rate_mbps(self.link_length_m(a, b))
    }

    pub fn has_obstacles(&self) -> bool {
        self.scene.is_some()
    }

    fn antenna(&self, node: NodeId) -> Antenna {
        Antenna { at: self.instance.nodes[node].at, z_m: self.instance.nodes[node].antenna_m() }
    }

    /// Always from the lower id, so that rounding cannot make a link clear one way only.
    fn beam(&self, a: NodeId, b: NodeId, wavelength_m: f64) -> Beam {
        Beam::new(self.antenna(a.min(b)), self.antenna(a.max(b)), wavelength_m)
    }

    /// Whether an obstacle cuts the straight line between two antennas. A graze does not keep radios apart.
    pub fn is_hidden(&self, a: NodeId, b: NodeId) -> bool {
        self.scene.as_ref().is_some_and(|scene| scene.blocks(&self.beam(a, b, 0.0), [true; 2]))
            && !self.instance.is_confirmed(a, b)
    }

    /// How far radios on one channel at these two nodes must take turns.
    pub fn heard_share(&self, hearing: &CarrierSense, a: NodeId, b: NodeId) -> Share {
        hearing.share(self.instance.nodes[a].at.distance_m(self.instance.nodes[b].at), || self.is_hidden(a, b))
    }

    pub fn has_access_radio(&self, node: NodeId, equipment: Equipment) -> bool {
        self.device(node, equipment).access.is_some()
    }

    /// Whether an access radio at `node` reaches the point.
    pub fn reaches(&self, node: NodeId, point: DemandId) -> bool {
        self.reaches_place(node, self.instance.demand[point].at, self.instance.demand[point].ground_m)
    }

    pub fn reaches_place(&self, node: NodeId, at: Xy, ground_m: f64) -> bool {
        let (access, distance_m) = (&self.profile.access, self.instance.nodes[node].at.distance_m(at));
        let is_walled = std::cell::LazyCell::new(|| self.is_place_walled(node, at, ground_m));
        let has_rate = |air: &AccessAir| air.rates.rate_mbps(self.slant_sq(node, at, ground_m), *is_walled).is_some();
        (distance_m <= access.obstructed_range_m || distance_m <= access.range_m && !*is_walled)
            && access.air.as_ref().is_none_or(has_rate)
    }

    /// Whether anything cuts the straight line from the node's antenna to the point.
    pub fn is_walled(&self, node: NodeId, point: DemandId) -> bool {
        self.is_place_walled(node, self.instance.demand[point].at, self.instance.demand[point].ground_m)
    }

    fn is_place_walled(&self, node: NodeId, at: Xy, ground_m: f64) -> bool {
        let ray = || Beam::new(self.antenna(node), Antenna { at, z_m: ground_m + CLIENT_HEIGHT_M }, 0.0);
        self.scene.as_ref().is_some_and(|scene| scene.blocks(&ray(), [true, false]))
    }

    /// The square of the distance from the node's antenna to a client at this place.
    #[inline]
    pub fn slant_sq(&self, node: NodeId, at: Xy, ground_m: f64) -> f64 {
        let node = &self.instance.nodes[node];
        node.at.distance_sq(at) + (node.antenna_m() - ground_m - CLIENT_HEIGHT_M).powi(2)
    }
}
