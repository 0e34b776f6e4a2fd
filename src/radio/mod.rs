//! Rates, reach, sight lines and channels. Knows nothing of files or solving.

mod backhaul;
mod channels;
mod device;
mod link_budget;
mod profile;
pub mod sight;

pub use backhaul::{Airtime, Backhaul, RateStep, Sharing};
pub use channels::{REGIONS, frequency_mhz, outdoor_limit_dbm, regional_channels, spread_access_channels};
pub use device::Device;
pub use link_budget::{LinkBudget, wavelength_m};
pub use profile::{Access, Profile};

use std::sync::Arc;

use crate::model::{DemandId, Equipment, Instance, NodeId, Xy};
use sight::{Antenna, Beam, CLIENT_HEIGHT_M, Scene, Sight};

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

    /// The rate by length alone; `None` when out of range.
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

    pub fn is_obstructed(&self, a: NodeId, b: NodeId) -> bool {
        self.scene
            .as_ref()
            .is_some_and(|scene| scene.blocks(&self.beam(a, b, self.profile.backhaul.wavelength_m), [true; 2]))
    }

    pub fn sight(&self, a: NodeId, b: NodeId) -> Sight {
        self.scene
            .as_ref()
            .map_or(Sight::Unknown, |scene| scene.sight(&self.beam(a, b, self.profile.backhaul.wavelength_m)))
    }

    /// Whether radios on one channel at these two nodes must take turns. A graze does not keep them apart.
    pub fn hears(&self, airtime: &Airtime, a: NodeId, b: NodeId) -> bool {
        let distance_m = self.instance.nodes[a].at.distance_m(self.instance.nodes[b].at);
        let is_hidden = || self.scene.as_ref().is_some_and(|scene| scene.blocks(&self.beam(a, b, 0.0), [true; 2]));
        distance_m <= airtime.obstructed_hearing_m || (distance_m <= airtime.hearing_m && !is_hidden())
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
        let ray = || Beam::new(self.antenna(node), Antenna { at, z_m: ground_m + CLIENT_HEIGHT_M }, 0.0);
        distance_m <= access.obstructed_range_m
            || (distance_m <= access.range_m
                && self.scene.as_ref().is_none_or(|scene| !scene.blocks(&ray(), [true, false])))
    }
}
