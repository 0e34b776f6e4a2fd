//! Keeping each router a device that can do its work, and no dearer than one that would do it just as well.

use super::State;
use crate::model::{DeviceChoice, DeviceId, Equipment, NodeId};
use crate::network::Weight;
use crate::radio::{DeviceCatalogue, Devices};

impl<'a> State<'a> {
    /// While it is on, no station becomes another device unasked.
    pub fn hold_devices(&mut self, is_on: bool) {
        self.holds_devices = is_on;
    }

    /// For the routers that the edits have touched. Unless it `may_save`, only those that cannot do their work change.
    pub(super) fn mend_devices(&mut self, may_save: bool) {
        let Some(catalogue) =
            self.network.problem.profile.given_devices().filter(|_| self.network.picks_devices && !self.holds_devices)
        else {
            return;
        };
        let (mut routers, most_air) = (self.stations_touched(), self.rules.access_radio.most_air);
        routers.extend(self.changed().iter().copied().filter(|&node| !self.has_air(node, most_air)));
        routers.retain(|node| self.is_router(*node));
        for router in routers {
            let is_sound = self.has_air(router, most_air) && self.carries(router, self.fit(router).device, false);
            let fit = match is_sound {
                true if !may_save || self.earlier_fit(router) == Some(self.fit(router)) => None,
                true => self.cheaper_twin(catalogue, router),
                false => [false, true].into_iter().find_map(|is_hopeful| self.cheapest_able(router, is_hopeful)),
            };
            fit.inspect(|&fit| self.refit(router, fit));
            self.work += 25;
        }
    }

    /// What the router could be, cheapest first.
    pub fn devices_by_price(&self, router: NodeId) -> smallvec::SmallVec<[DeviceId; 8]> {
        let instance = &self.network.problem.instance;
        let mut devices: smallvec::SmallVec<[_; 8]> = instance.devices_for(router, Equipment::Router).iter().collect();
        devices.sort_by_key(|&device| instance.offers.price(device).to_bits());
        devices
    }

    /// Whether it would span its links. If it `is_hopeful`, their other ends may become what they need to be.
    fn carries(&self, router: NodeId, device: DeviceId, is_hopeful: bool) -> bool {
        let problem = self.network.problem;
        self.has_radios(router, device, |child, uplink, devices: Devices| {
            let other = if child == router { uplink.parent } else { child };
            let mut others = problem
                .instance
                .devices_for(other, self.equipment(other).unwrap_or_default())
                .iter()
                .filter(|_| is_hopeful);
            let with = |other| if child == router { [device, other] } else { [other, device] };
            problem.hop(child, uplink, devices).is_some()
                || others.any(|other| problem.hop(child, uplink, with(other)).is_some())
        })
    }

    fn cheapest_able(&self, router: NodeId, is_hopeful: bool) -> Option<DeviceChoice> {
        let able = self.devices_by_price(router).into_iter().filter(|&device| self.carries(router, device, is_hopeful));
        able.map(|device| self.tuned_fit(router, device)).find(|&fit| self.would_serve(router, fit))
    }

    /// The device, with any access radio at 5 GHz on the channel that the station has, or else on the quietest.
    pub fn tuned_fit(&self, station: NodeId, device: DeviceId) -> DeviceChoice {
        let (problem, own) = (self.network.problem, self.fit(station).channel_5ghz);
        let radios =
            problem.profile.given_devices().into_iter().flat_map(|catalogue| &catalogue.model(device).access_5ghz);
        let fits = radios
            .map(|&(channel, _)| DeviceChoice { device, channel_5ghz: Some(channel) })
            .filter(|fit| own.is_none() || fit.channel_5ghz == own);
        fits.min_by_key(|&fit| self.upper_band_air_around(station, fit)).unwrap_or(device.into())
    }

    fn would_serve(&self, router: NodeId, fit: DeviceChoice) -> bool {
        let add = |mut air: [Weight; 2], client| {
            let (more, is_5_ghz) = self.network.reception(router, fit, client)?;
            air[usize::from(is_5_ghz)] += more;
            Some(air)
        };
        self.clients_of(router)
            .try_fold([Weight::ZERO; 2], add)
            .is_some_and(|air| air[0].max(air[1]) <= self.rules.access_radio.most_air)
    }

    /// One with the same radios, as far as the router uses them.
    fn cheaper_twin(&self, catalogue: &DeviceCatalogue, router: NodeId) -> Option<DeviceChoice> {
        let (fit, has_clients) = (self.fit(router), self.access(router).0 > 0.0);
        let (own, channel_5ghz) = (catalogue.model(fit.device), fit.channel_5ghz.filter(|_| has_clients));
        let uses_mesh =
            self.ways_up(router).chain(self.ways_down(router).map(|way| way.1)).any(|uplink| uplink.aim.is_none());
        let is_twin = |&device: &DeviceId| {
            let other = catalogue.model(device);
            (!uses_mesh || other.mesh == own.mesh)
                && (!has_clients
                    || other.access == own.access && other.access_on(channel_5ghz) == own.access_on(channel_5ghz))
                && self.has_radios(router, device, |_, _, _| true)
        };
        let mut cheaper =
            self.devices_by_price(router).into_iter().take_while(|&device| catalogue.model(device).price < own.price);
        cheaper.find(is_twin).map(|device| DeviceChoice { device, channel_5ghz })
    }
}
