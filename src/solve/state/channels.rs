//! Choosing channels by how full the air is on each.

use super::State;
use crate::model::{Channel, DeviceChoice, NodeId, Uplink};
use crate::network::Weight;
use crate::radio::{Devices, is_60_ghz};
use crate::solve::rules::{BackhaulAir, Claim, Medium, SharedAir};

impl State<'_> {
    /// The uplink from `child` to `parent` on the quietest channel that the parent's radios allow.
    pub fn quietest_uplink(&self, child: NodeId, parent: NodeId) -> Uplink {
        self.quietest_uplink_avoiding(child, parent, |_| false)
    }

    /// The same, but on a channel that `is_avoided` only if there is no other.
    pub fn quietest_uplink_avoiding(
        &self,
        child: NodeId,
        parent: NodeId,
        is_avoided: impl Fn(Channel) -> bool,
    ) -> Uplink {
        let device = self.network.problem.device(parent, self.equipment(parent).unwrap_or_default());
        let Some(airtime) = device.backhaul.airtime() else { return Uplink::mesh(parent, 0) };
        let (in_use, radios) =
            (self.downlink_channels(parent, Some(child)), self.downlink_radios(parent, self.fit(parent).device));
        let choices = if in_use.len() < radios.max(1) { &airtime.channels[..] } else { &in_use };
        let busyness = |&&channel: &&Channel| {
            let uplink = Uplink::mesh(parent, channel);
            // A relay that sends and receives on one channel halves its own airtime.
            let repeats = self.uplink(parent).is_some_and(|uplink| uplink.channel == channel);
            (!self.suits_channel(child, uplink), is_avoided(channel), repeats, self.air_around(child, uplink))
        };
        let channel = if let [only] = choices[..] { only } else { *choices.iter().min_by_key(busyness).unwrap_or(&0) };
        Uplink::mesh(parent, channel)
    }

    /// What the link's set would hold, with the others as last committed. On a weaker channel, the link itself is slower.
    pub fn air_around(&self, child: NodeId, uplink: Uplink) -> Weight {
        if self.network.has_given_devices() {
            let air = &self.rules.shared_air;
            let link = air.medium.user(child, Claim::Link(uplink, self.devices(child, uplink.parent)));
            // If one end is yet to become a device that spans it, the profile's radios stand in.
            let link = link.or_else(|| air.medium.user(child, Claim::Link(uplink, Devices::default())));
            return air.weight_around(&link) + SharedAir::weight(&link, self.load(child));
        }
        let link = self.rules.backhaul_air.medium.user(child, (uplink.parent, uplink.channel));
        self.rules.backhaul_air.weight_around(&link) + BackhaulAir::weight(&link, self.load(child))
    }

    /// What the others take of the air at an access radio at 5 GHz, and first whether its channel is a last resort.
    pub fn upper_band_air_around(&self, station: NodeId, fit: DeviceChoice) -> (bool, Weight) {
        let (air, backhaul) = (&self.rules.shared_air, &self.network.problem.profile.backhaul);
        let around = air.weight_around(&air.medium.user(air.medium.access_account(station), Claim::Access(fit)));
        (fit.channel_5ghz.is_some_and(|channel| backhaul.is_last_resort(channel)), around)
    }

    /// Those that the parent's radio of this link could have.
    pub fn channels_for(&self, uplink: Uplink) -> smallvec::SmallVec<[Channel; 16]> {
        let profile = &self.network.problem.profile;
        match profile.given_devices() {
            Some(catalogue) => catalogue.channels(is_60_ghz(uplink.channel)).collect(),
            None => profile.backhaul.airtime().iter().flat_map(|airtime| &airtime.channels).copied().collect(),
        }
    }

    /// What the other radios, as last committed, take of the air on that channel at the node.
    pub fn access_air_around(&self, node: NodeId, channel: Channel) -> Weight {
        let air = &self.rules.access_air;
        air.weight_around(&air.medium.user(node, (channel, self.fit(node).device)))
    }

    /// The channel that the node's access radio has, or would get with its first client.
    pub fn fitting_access_channel(&self, node: NodeId) -> Option<Channel> {
        let channels = self.network.problem.profile.access.channels.iter().copied();
        (self.access_channel(node).or(self.earlier_access_channel(node)))
            .or_else(|| channels.min_by_key(|&channel| self.access_air_around(node, channel)))
    }

    /// The air that the other radios leave for all the node's own clients. Its neighbours may have less to spare.
    pub fn access_air_left(&self, node: NodeId) -> Weight {
        let around =
            self.fitting_access_channel(node).map_or(Weight::ZERO, |channel| self.access_air_around(node, channel));
        self.rules.access_air.medium.capacity - around
    }

    /// Gives a channel to each changed radio whose clients take airtime, and takes it from the others.
    pub(super) fn tune_access_radios(&mut self) {
        for index in 0..self.changed().len() {
            let node = self.changed()[index];
            let channel = (self.access_air(node) > Weight::ZERO).then(|| self.fitting_access_channel(node)).flatten();
            self.tune(node, channel);
        }
    }
}
