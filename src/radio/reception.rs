//! What a client gets from the device that a station is.

use super::{AccessAir, CarrierSense, ClientRadio, LinkBudget, Problem, frequency_mhz};
use crate::model::{DemandId, DeviceChoice, DeviceId, NodeId, Xy};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reception {
    /// Infinite where the profile does not count the clients' airtime.
    pub rate_mbps: f64,
    pub is_5_ghz: bool,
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
        let on = |rates: Option<&super::ClientRates>, is_5_ghz| {
            let rate_mbps = rates.map_or(Some(f64::INFINITY), |rates| rates.rate_mbps(slant_sq, is_walled))?;
            Some(Reception { rate_mbps, is_5_ghz })
        };
        let Some(model) = self.profile.kit.as_ref().map(|kit| kit.model(choice.device)) else {
            return on(self.profile.access.air.as_ref().map(|air| &air.rates), false);
        };
        let radios = [(model.access.as_ref(), false), (model.access_on(choice.channel_5ghz), true)];
        let each = radios.into_iter().filter_map(|(radio, is_5_ghz)| on(radio?.rates.as_ref(), is_5_ghz));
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
        let model = self.profile.kit.as_ref().map(|kit| kit.model(choice.device));
        let budget =
            match model.map(|model| (&model.access, model.access_on(choice.channel_5ghz).zip(choice.channel_5ghz))) {
                Some((Some(radio), _)) => LinkBudget { eirp_dbm: radio.eirp_dbm, ..usual },
                Some((None, Some((radio, channel)))) => {
                    LinkBudget { eirp_dbm: radio.eirp_dbm, frequency_mhz: frequency_mhz(channel), ..usual }
                }
                Some((None, None)) => return None,
                None => usual,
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
        self.reaches_place(node, at, ground_m) && (self.profile.kit.is_none() || has_rate())
    }

    /// Between the access radios at 2.4 GHz of two devices, where their airtime is counted.
    #[inline]
    pub fn access_hearing(&self, devices: [DeviceId; 2]) -> Option<&CarrierSense> {
        if devices == [DeviceId::PROFILE; 2] {
            return self.profile.access.air.as_ref().map(|air| &air.hearing);
        }
        let kit = self.profile.kit.as_ref()?;
        let [a, b]: [&ClientRadio; 2] =
            [kit.model(devices[0]).access.as_ref()?, kit.model(devices[1]).access.as_ref()?];
        Some(kit.access_carrier_sense.as_ref()?.hearing((a.eirp_dbm + b.gain_dbi).max(b.eirp_dbm + a.gain_dbi) as f32))
    }

    /// No two access radios at 2.4 GHz hear each other further away than this.
    pub fn access_earshot_m(&self) -> f64 {
        let devices = (0..self.profile.kit.as_ref().map_or(1, |kit| kit.models.len() as u8)).map(DeviceId);
        let pairs = devices.clone().flat_map(|a| devices.clone().map(move |b| [a, b]));
        pairs.filter_map(|pair| self.access_hearing(pair)).map(|hearing| hearing.open.faint_m).fold(0.0, f64::max)
    }
}
