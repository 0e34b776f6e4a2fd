//! Finding the radios for a feeder: a sector that is there, turned if need be, or a new one.

use smallvec::SmallVec;

use super::mast::{AimedRadio, Mast, sector_facing};
use crate::model::{Aim, Channel, NodeId, Sector, Uplink};
use crate::network::Pairing;
use crate::solve::rules::Rules;
use crate::solve::trees::{Hops, Trees};

/// A feeder that both masts have room for.
#[derive(Debug, Clone, Copy)]
pub struct Aiming {
    pub uplink: Uplink,
    /// The sector as it is now, if it must be turned.
    turns: Option<Sector>,
    /// What the radios that it adds cost.
    pub price: f64,
}

impl Aiming {
    /// Turns the sector, if the feeder needs that, and gives its link.
    pub fn turn_sector(self, trees: &mut Trees) -> Uplink {
        if let Some((sector, aim)) = self.turns.zip(self.uplink.aim) {
            trees.relink(Uplink { aim: Some(Aim { sector, ..aim }), ..self.uplink }, self.uplink);
        }
        self.uplink
    }
}

/// What is asked of a feeder.
#[derive(Debug, Clone, Copy)]
pub struct FeederRequest {
    pub child: NodeId,
    /// The child's link that it is to take the place of.
    pub replaces: Option<Uplink>,
    /// A link whose devices and channel it should keep, if it can.
    pub like: Option<Uplink>,
    /// The most hops that the child may have.
    pub most_hops: Hops,
    pub may_turn_sector: bool,
}

impl FeederRequest {
    /// A request for the child's uplink.
    pub fn for_uplink(trees: &Trees, child: NodeId, like: Option<Uplink>) -> Self {
        Self { child, replaces: trees.uplink(child), like, most_hops: trees.most_hops(child), may_turn_sector: true }
    }

    /// The cheapest feeder to this parent that carries the child's load. Of equals, one at 60 GHz leaves the mesh its air.
    pub fn aim_at(self, trees: &mut Trees, rules: &Rules, parent: NodeId) -> Option<Aiming> {
        let (network, hops, mut best) = (trees.network, trees.route(parent).hops, None);
        for pairing in &network.pairings {
            let is_near_enough = hops.within(self.most_hops.above(Some(pairing.max_hops)));
            if !is_near_enough || !network.could_aim(self.child, parent, pairing) {
                continue;
            }
            trees.work += 60;
            let Some(aiming) = self.aim_with(trees, rules, parent, pairing) else { continue };
            if network.pairings.len() == 1 {
                return Some(aiming);
            }
            let devices = self.like.and_then(|like| like.aim).map(|aim| (aim.own, aim.sector.device));
            let is_like = devices == Some((pairing.own, pairing.sector));
            let is_too_slow = trees.link_capacity(self.child, aiming.uplink) < Some(trees.load(self.child));
            let rank = (is_too_slow, !is_like, aiming.price, !pairing.is_60_ghz);
            if best.is_none_or(|(best, _)| rank < best) {
                best = Some((rank, aiming));
            }
        }
        best.map(|(_, aiming)| aiming)
    }

    fn aim_with(self, trees: &Trees, rules: &Rules, parent: NodeId, pairing: &Pairing) -> Option<Aiming> {
        let (child, without) = (self.child, self.replaces.map(|uplink| (self.child, uplink)));
        // Until the channel is chosen, any of the band stands in.
        let channel = trees.network.problem.profile.devices.channels(pairing.is_60_ghz).next()?;
        let radio = |device, sector, peer| AimedRadio { device, channel, sector, peers: SmallVec::from_slice(&[peer]) };

        let mut own_mast = Mast::of(trees, child, without);
        let mut channels_beside =
            SmallVec::<[Channel; 8]>::from_iter(own_mast.radios.iter().map(|radio| radio.channel));
        let own_price = mount(trees, &mut own_mast, radio(pairing.own, None, parent))?;
        let mut mast = Mast::of(trees, parent, without);
        if let Some((uplink, turns)) =
            (0..mast.radios.len()).find_map(|place| self.join(trees, &mut mast, place, pairing))
        {
            return Some(Aiming { uplink, turns, price: own_price });
        }

        channels_beside.extend(mast.radios.iter().map(|radio| radio.channel));
        let sector = sector_facing(trees, parent, pairing.sector, &[child]);
        let price = own_price + mount(trees, &mut mast, radio(pairing.sector, Some(sector), child))?;
        let untuned = Uplink { parent, channel, aim: Some(Aim { own: pairing.own, sector }) };
        Some(Aiming { uplink: self.tuned(trees, rules, untuned, pairing, &channels_beside)?, turns: None, price })
    }

    /// The link to one of the mast's sectors, and that sector as it is now if it must be turned.
    fn join(self, trees: &Trees, mast: &mut Mast, place: usize, pairing: &Pairing) -> Option<(Uplink, Option<Sector>)> {
        let (child, parent, channel) = (self.child, mast.station, mast.radios[place].channel);
        let old = mast.radios[place].sector.filter(|sector| sector.device == pairing.sector)?;
        let link_to = |sector| Uplink { parent, channel, aim: Some(Aim { own: pairing.own, sector }) };
        let spans = |end, link| trees.link_capacity(end, link).is_some();

        mast.radios[place].peers.push(child);
        let sector = if spans(child, link_to(old)) {
            Some(old)
        } else if self.may_turn_sector {
            let turned = sector_facing(trees, parent, old.device, &mast.radios[place].peers);
            let mut others =
                trees.ways_down(parent).filter(|&(end, own)| end != child && own.shares_radio(link_to(old)));
            let spans_all =
                spans(child, link_to(turned)) && others.all(|(end, own)| spans(end, own.joining(link_to(turned))));
            spans_all.then_some(turned)
        } else {
            None
        };
        mast.radios[place].sector = sector;
        let fits = sector.is_some() && mast.has_room(trees);
        mast.radios[place].sector = Some(old);
        mast.radios[place].peers.pop();
        sector.filter(|_| fits).map(|sector| (link_to(sector), (sector != old).then_some(old)))
    }

    /// Puts the link on a channel that the radios beside its two ends do not have. At 60 GHz there is seldom more to weigh.
    fn tuned(
        self,
        trees: &Trees,
        rules: &Rules,
        link: Uplink,
        pairing: &Pairing,
        channels_beside: &[Channel],
    ) -> Option<Uplink> {
        let badness = |channel: Channel| {
            let repeats = channels_beside.iter().filter(|&&other| other == channel).count();
            let is_unlike = self.like.is_none_or(|like| like.channel != channel);
            let air = if pairing.is_60_ghz {
                None
            } else {
                rules.air.air_around_link(trees, self.child, Uplink { channel, ..link })
            };
            let by_lot = (self.child.0 + link.parent.0 + u32::from(channel)).wrapping_mul(0x9E37_79B9);
            (repeats, is_unlike, air, by_lot)
        };
        let channels = trees.network.problem.profile.devices.channels(pairing.is_60_ghz);
        let mut ranked: SmallVec<[_; 8]> = channels.map(|channel| (badness(channel), channel)).collect();
        ranked.sort_unstable();
        let mut links = ranked.into_iter().map(|(_, channel)| Uplink { channel, ..link });
        links.find(|&link| trees.link_capacity(self.child, link).is_some())
    }
}

/// Adds the radio, and gives what that costs. It is `None` if the mast cannot have it. A router may become the device
/// that has such radios.
fn mount(trees: &Trees, mast: &mut Mast, radio: AimedRadio) -> Option<f64> {
    let (instance, station) = (&trees.network.problem.instance, mast.station);
    let (host, feeder, equipment) =
        (trees.choice(station).device, radio.device, trees.equipment(station).unwrap_or_default());
    let before = mast.price(trees, host).unwrap_or(0.0);
    mast.radios.push(radio);
    let after = match mast.price(trees, host) {
        Some(price) => price,
        None if instance.devices_for(station, equipment).contains(feeder) => {
            let rise = instance.surcharge(station, equipment, feeder) - instance.surcharge(station, equipment, host);
            mast.price(trees, feeder)? + rise
        }
        None => return None,
    };
    mast.has_room(trees).then_some(after - before)
}

/// The stations that a feeder of the node could end at, by length and sight.
pub fn stations_in_aim(trees: &mut Trees, node: NodeId) -> SmallVec<[NodeId; 16]> {
    let (network, mut stations) = (trees.network, SmallVec::<[NodeId; 16]>::new());
    trees.visit_stations_within(network.sites[node].at, network.longest_feeder_m(), |other, _| {
        if other != node && network.could_aim_any(node, other) {
            stations.push(other);
        }
    });
    trees.work += 4 + 3 * stations.len() as u64;
    stations
}
