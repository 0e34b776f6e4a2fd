//! Rates, reach and interference. Knows nothing of files or solving.

mod profile;

pub use profile::{Access, Airtime, Profile, RateStep, Sharing};

use crate::model::{DemandId, Instance, NodeId};

/// An instance with its physics. It holds no state, so the solver and the checker can both ask it.
#[derive(Clone)]
pub struct Problem {
    pub instance: Instance,
    pub profile: Profile,
}

impl Problem {
    /// The paper's model is flat; a link budget is taken between the antennas.
    pub fn link_length_m(&self, a: NodeId, b: NodeId) -> f64 {
        let (a, b) = (&self.instance.nodes[a], &self.instance.nodes[b]);
        let rise_m = if self.profile.airtime().is_some() { a.antenna_m() - b.antenna_m() } else { 0.0 };
        (a.at.distance_sq(b.at) + rise_m * rise_m).sqrt()
    }

    /// The rate by length alone; `None` when out of range.
    pub fn rate_mbps(&self, a: NodeId, b: NodeId) -> Option<f64> {
        self.profile.rate_mbps(self.link_length_m(a, b))
    }

    pub fn has_obstacles(&self) -> bool {
        false
    }

    pub fn is_obstructed(&self, _a: NodeId, _b: NodeId) -> bool {
        false
    }

    /// Whether radios on one channel at these two nodes must take turns.
    pub fn hears(&self, airtime: &Airtime, a: NodeId, b: NodeId) -> bool {
        let distance_m = self.instance.nodes[a].at.distance_m(self.instance.nodes[b].at);
        distance_m <= airtime.obstructed_hearing_m || (distance_m <= airtime.hearing_m && !self.is_obstructed(a, b))
    }

    pub fn has_access_radio(&self, node: NodeId) -> bool {
        self.profile.access.at_gateways || !self.instance.nodes[node].is_gateway()
    }

    /// Whether an access radio at `node` reaches the point.
    pub fn reaches(&self, node: NodeId, point: DemandId) -> bool {
        self.instance.nodes[node].at.distance_m(self.instance.demand[point].at) <= self.profile.access.range_m
    }
}
