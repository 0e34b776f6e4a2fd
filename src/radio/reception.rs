//! What a client gets from the device that a station is.

use super::{AccessAir, LinkBudget, Problem, frequency_mhz};
use crate::model::{AccessBand, DemandId, DeviceChoice, NodeId, Xy};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reception {
    /// Infinite where the profile does not count the clients' airtime.
    pub rate_mbps: f64,
    pub band: AccessBand,
}

impl Problem {
    /// Of a point within the profile's range. It takes the faster band. `None` if the device reaches it on neither.
    #[inline]
    pub fn reception(&self, node: NodeId, choice: DeviceChoice, point: DemandId, is_walled: bool) -> Option<Reception> {
        let point = &self.instance.demand[point];
        self.reception_at(choice, self.slant_sq(node, point.at, point.ground_m), is_walled)
    }

    #[inline]
    fn reception_at(&self, choice: DeviceChoice, slant_sq: f64, is_walled: bool) -> Option<Reception> {
        let model = self.profile.devices.model(choice.device);
        let each = AccessBand::ALL.into_iter().filter_map(|band| {
            let rate_mbps = match &model.access_radio(band, choice.channel_5ghz)?.rates {
                Some(rates) => rates.rate_mbps(slant_sq, is_walled)?,
                None => f64::INFINITY,
            };
            Some(Reception { rate_mbps, band })
        });
        each.max_by(|a, b| a.rate_mbps.total_cmp(&b.rate_mbps))
    }

    /// The signal of the station's access radio at a client, in its lower band; `None` where it would not serve one.
    pub fn client_signal_dbm(&self, node: NodeId, choice: DeviceChoice, at: Xy, ground_m: f64) -> Option<f64> {
        let (usual, wall_db) = self
            .profile
            .access
            .air
            .as_ref()
            .map_or(AccessAir::USUAL_BUDGET_AND_WALL, |air| (air.budget, air.obstacle_loss_db));
        let model = self.profile.devices.model(choice.device);
        let budget = match &model.access {
            Some(radio) => LinkBudget { eirp_dbm: radio.eirp_dbm, ..usual },
            None => {
                let eirp_dbm = model.access_on(choice.channel_5ghz)?.eirp_dbm;
                LinkBudget { eirp_dbm, frequency_mhz: frequency_mhz(choice.channel_5ghz?), ..usual }
            }
        };
        let (access, slant_sq) = (&self.profile.access, self.slant_sq(node, at, ground_m));
        let is_walled = self.is_place_walled(node, at, ground_m);
        let range_m = if is_walled { access.obstructed_range_m } else { access.range_m };
        self.reception_at(choice, slant_sq, is_walled)
            .filter(|_| self.instance.nodes[node].at.distance_m(at) <= range_m)?;
        Some(budget.signal_dbm(slant_sq.sqrt()) - if is_walled { wall_db } else { 0.0 })
    }

    /// Like `reaches_place`, for the device that is there.
    pub fn serves_place(&self, node: NodeId, choice: DeviceChoice, at: Xy, ground_m: f64) -> bool {
        let has_rate = || {
            self.reception_at(choice, self.slant_sq(node, at, ground_m), self.is_place_walled(node, at, ground_m))
                .is_some()
        };
        self.reaches_place(node, at, ground_m) && has_rate()
    }
}
