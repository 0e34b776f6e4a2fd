//! Choosing channels by how full the air is on each, with the other transmissions as last committed.

use smallvec::SmallVec;

use super::air::{Air, Claim};
use super::ledger::{Ledger, Medium};
use crate::model::{AccessBand, Channel, DeviceId, NodeId, Uplink};
use crate::network::{Network, Weight};
use crate::radio::{Devices, is_60_ghz};
use crate::solve::trees::Trees;

/// The channels that the parent's radio of this link could have.
pub fn channels_for(network: &Network, uplink: Uplink) -> SmallVec<[Channel; 16]> {
    let profile = &network.problem.profile;
    match profile.backhaul.airtime() {
        Some(_) if is_60_ghz(uplink.channel) => profile.devices.channels(true).collect(),
        Some(airtime) => SmallVec::from_slice(&airtime.channels),
        None => SmallVec::new(),
    }
}

impl Ledger<Air<'_>> {
    /// The link of the mesh from `child` to `parent`, on the quietest channel that the parent's radios allow.
    pub fn quietest_uplink(&self, trees: &Trees, child: NodeId, parent: NodeId) -> Uplink {
        self.quietest_uplink_avoiding(trees, child, parent, |_| false)
    }

    /// Like `quietest_uplink`, but on a channel that `is_avoided` only if there is no other.
    pub fn quietest_uplink_avoiding(
        &self,
        trees: &Trees,
        child: NodeId,
        parent: NodeId,
        is_avoided: impl Fn(Channel) -> bool,
    ) -> Uplink {
        let Some(airtime) = trees.network.problem.profile.backhaul.airtime() else { return Uplink::mesh(parent, 0) };
        let in_use = trees.downlink_channels(parent, Some(child));
        let has_spare_radio = in_use.len() < trees.downlink_radios(parent, trees.choice(parent).device).max(1);
        let channels = if has_spare_radio { &airtime.channels[..] } else { &in_use };
        if let [only] = *channels {
            return Uplink::mesh(parent, only);
        }
        let busyness = |&&channel: &&Channel| {
            let air = self.air_around_link(trees, child, Uplink::mesh(parent, channel));
            // A relay that sends and receives on one channel halves its own airtime.
            let repeats = trees.uplink(parent).is_some_and(|uplink| uplink.channel == channel);
            (air.is_none(), is_avoided(channel), repeats, air)
        };
        Uplink::mesh(parent, channels.iter().min_by_key(busyness).copied().unwrap_or_default())
    }

    /// What the link's set would hold. It is `None` if the link is too long for the channel.
    pub fn air_around_link(&self, trees: &Trees, child: NodeId, uplink: Uplink) -> Option<Weight> {
        let with = |devices| self.medium.user(trees, child, Claim::Link(uplink, devices));
        // If one end is yet to become a device that spans it, the profile's radios stand in.
        let link = with(trees.devices(child, uplink.parent)).or_else(|| with(Devices::default()))?;
        Some(self.weight_around(&link) + Air::weight(&link, trees.load(child).0))
    }

    /// What the other transmissions take of the air at an access radio of this device on this channel.
    pub fn air_around_access(
        &self,
        trees: &Trees,
        station: NodeId,
        band: AccessBand,
        channel: Channel,
        device: DeviceId,
    ) -> Weight {
        let radio = self.medium.user(trees, station, Claim::Access(band, channel, device));
        radio.map_or(Weight::ZERO, |radio| self.weight_around(&radio))
    }

    /// Gives a channel to each changed access radio at 2.4 GHz whose clients take airtime, and takes it from the others.
    pub fn tune_access_radios(&self, trees: &mut Trees) {
        for index in 0..trees.changed().len() {
            let node = trees.changed()[index];
            let is_busy = trees.access(node).air[AccessBand::Ghz2_4] > Weight::ZERO;
            if is_busy == trees.station(node).access_channel.is_some() {
                continue;
            }
            let channel = if is_busy { self.first_access_channel(trees, node) } else { None };
            trees.tune(node, channel);
        }
    }

    /// The channel that an access radio at 2.4 GHz gets with its first client: the earlier plan's, or the quietest.
    fn first_access_channel(&self, trees: &Trees, station: NodeId) -> Option<Channel> {
        let (channels, device) = (&trees.network.problem.profile.access.channels, trees.choice(station).device);
        let earlier = trees.earlier.and_then(|earlier| earlier.station(station).access_channel);
        let air_around =
            |&channel: &Channel| self.air_around_access(trees, station, AccessBand::Ghz2_4, channel, device);
        earlier.filter(|channel| channels.contains(channel)).or_else(|| channels.iter().copied().min_by_key(air_around))
    }
}
