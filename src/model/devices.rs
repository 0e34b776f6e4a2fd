//! The devices of a catalogue as things to buy: which a site may have, and at what price.

use super::{Channel, Equipment, Instance, NodeId, Role};

/// A place in the catalogue.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct DeviceId(pub u8);

impl DeviceId {
    /// The radios that the profile describes. A job without a catalogue has no others.
    pub const PROFILE: Self = Self(0);
    pub const COUNT: usize = u32::BITS as usize;

    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DeviceSet(pub u32);

impl DeviceSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);

    pub fn contains(self, device: DeviceId) -> bool {
        self.0 >> device.0 & 1 == 1
    }

    /// In the catalogue's order.
    pub fn iter(self) -> impl Iterator<Item = DeviceId> + Clone {
        let rests = std::iter::successors(Some(self.0), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| DeviceId(rest.trailing_zeros() as u8))
    }
}

impl FromIterator<DeviceId> for DeviceSet {
    fn from_iter<I: IntoIterator<Item = DeviceId>>(devices: I) -> Self {
        Self(devices.into_iter().fold(0, |set, device| set | 1 << device.0))
    }
}

/// What the planner allows at one site.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Allowed {
    /// Empty if none is named. A new router may then be any, and what is up already has the profile's radios.
    pub routers: DeviceSet,
    pub feeders: DeviceSet,
}

impl Default for Allowed {
    fn default() -> Self {
        Self { routers: DeviceSet::NONE, feeders: DeviceSet::ALL }
    }
}

/// One device.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Offer {
    pub price: f64,
    /// If not, it is an aimed radio to add to a station, as often as that needs.
    pub is_router: bool,
    /// Zero for a router that can both serve clients and relay, and more for one that can do less.
    pub shortcomings: u8,
    /// The aimed radios that the price buys.
    pub feeder_radios: usize,
}

/// The catalogue's prices. Empty without one.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Offers(pub Vec<Offer>);

impl Offers {
    pub fn price(&self, device: DeviceId) -> f64 {
        self.0.get(device.index()).map_or(0.0, |offer| offer.price)
    }

    /// How many of a device must be added to a `host` for so many aimed radios; `None` if it has none.
    pub fn boxes(&self, host: DeviceId, feeder: DeviceId, radios: usize) -> Option<usize> {
        let offer = self.0.get(feeder.index()).filter(|offer| offer.feeder_radios > 0)?;
        Some(radios.div_ceil(offer.feeder_radios) - usize::from(host == feeder && radios > 0))
    }

    /// What a new router may be at such a site. Never empty.
    pub fn routers(&self, allowed: Allowed) -> DeviceSet {
        let listed =
            || (0..).map(DeviceId).zip(&self.0).skip(1).filter(|(_, offer)| offer.is_router).map(|(device, _)| device);
        let choices = [allowed.routers, listed().collect()].into_iter().find(|&set| set != DeviceSet::NONE);
        choices.unwrap_or(DeviceSet::from_iter([DeviceId::PROFILE]))
    }

    /// That of the cheapest router, which a site's cost includes.
    pub fn least_price(&self, allowed: Allowed) -> f64 {
        self.routers(allowed).iter().map(|device| self.price(device)).fold(f64::MAX, f64::min)
    }
}

/// What a station is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct DeviceChoice {
    pub device: DeviceId,
    /// That of its access radio at 5 GHz, if it has one and that is switched on.
    pub channel_5ghz: Option<Channel>,
}

impl From<DeviceId> for DeviceChoice {
    fn from(device: DeviceId) -> Self {
        Self { device, channel_5ghz: None }
    }
}

impl Instance {
    /// What the station could be. Never empty.
    pub fn devices_for(&self, site: NodeId, equipment: Equipment) -> DeviceSet {
        let node = &self.nodes[site];
        let is_up = node.role == if equipment == Equipment::Router { Role::Existing } else { Role::Gateway };
        if equipment == Equipment::Router && !is_up {
            return self.offers.routers(node.allowed);
        }
        DeviceSet::from_iter([node.allowed.routers.iter().next().filter(|_| is_up).unwrap_or(DeviceId::PROFILE)])
    }

    /// What it is unless a plan says otherwise: the cheapest of those that can do most.
    pub fn usual_device(&self, site: NodeId, equipment: Equipment) -> DeviceChoice {
        let rank = |device: &DeviceId| {
            self.offers.0.get(device.index()).map(|offer| (offer.shortcomings, offer.price.to_bits()))
        };
        self.devices_for(site, equipment).iter().min_by_key(rank).unwrap_or_default().into()
    }

    /// What the device costs beyond the cheapest that the station could be.
    pub fn surcharge(&self, site: NodeId, equipment: Equipment, device: DeviceId) -> f64 {
        let node = &self.nodes[site];
        if equipment == Equipment::Gateway || node.role == Role::Existing {
            return 0.0;
        }
        (self.offers.price(device) - self.offers.least_price(node.allowed)).max(0.0)
    }

    /// What so many aimed radios of one device cost at a station that is a `host`; `None` if it cannot have them.
    /// Those of a router come with it, and only a gateway can have a second router for their sake.
    pub fn feeder_price(
        &self,
        site: NodeId,
        equipment: Equipment,
        host: DeviceId,
        feeder: DeviceId,
        radios: usize,
    ) -> Option<f64> {
        let (boxes, offer) = (self.offers.boxes(host, feeder, radios)?, self.offers.0[feeder.index()]);
        let can_add = !offer.is_router || equipment == Equipment::Gateway;
        (self.nodes[site].allowed.feeders.contains(feeder) && (can_add || boxes == 0))
            .then_some(boxes as f64 * offer.price)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Devices 1 to 3 are routers, of which 3 has two aimed radios; 4 is a box of two aimed radios.
    fn instance() -> Instance {
        let mut instance = crate::testing::problem(&[(0.0, 0.0)], &[(9.0, 0.0), (19.0, 0.0)], &[], 1.0).instance;
        let offer =
            |(price, is_router, shortcomings, feeder_radios)| Offer { price, is_router, shortcomings, feeder_radios };
        let offers =
            [(0.0, true, 0, 0), (10.0, true, 1, 0), (12.0, true, 0, 0), (30.0, true, 0, 2), (5.0, false, 0, 2)];
        instance.offers = Offers(offers.map(offer).into());
        instance
    }

    #[test]
    fn a_new_router_is_of_the_catalogue_and_what_is_up_is_what_its_site_says() {
        let mut instance = instance();
        let usual = |instance: &Instance, site, equipment| instance.usual_device(NodeId(site), equipment).device.0;
        assert_eq!((usual(&instance, 0, Equipment::Gateway), usual(&instance, 1, Equipment::Router)), (0, 2));
        assert_eq!(instance.surcharge(NodeId(1), Equipment::Router, DeviceId(3)), 20.0);
        instance.nodes.iter_mut().for_each(|node| node.allowed.routers = DeviceSet(0b1000));
        instance.nodes[2].set_role(Role::Existing);
        assert_eq!((usual(&instance, 0, Equipment::Gateway), usual(&instance, 1, Equipment::Router)), (3, 3));
        assert_eq!((usual(&instance, 1, Equipment::Gateway), usual(&instance, 2, Equipment::Router)), (0, 3));
        assert_eq!(instance.surcharge(NodeId(1), Equipment::Router, DeviceId(3)), 0.0);
    }

    #[test]
    fn aimed_radios_are_bought_by_the_box_or_come_with_their_router() {
        let instance = instance();
        let price = |equipment, host, feeder, radios| {
            instance.feeder_price(NodeId(1), equipment, DeviceId(host), DeviceId(feeder), radios)
        };
        assert_eq!([1, 2, 3].map(|radios| price(Equipment::Router, 2, 4, radios)), [5.0, 5.0, 10.0].map(Some));
        assert_eq!([2, 3].map(|radios| price(Equipment::Router, 3, 3, radios)), [Some(0.0), None]);
        assert_eq!((price(Equipment::Router, 2, 3, 1), price(Equipment::Gateway, 0, 3, 3)), (None, Some(60.0)));
    }
}
