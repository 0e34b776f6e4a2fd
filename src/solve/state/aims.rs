//! Finding the radios for a feeder: a sector that is there, turned if need be, or a new one.

use super::State;
use crate::model::{Aim, Channel, NodeId, Sector, Uplink};
use crate::network::Pairing;
use crate::solve::trees::{AimedRadio, Hops, Pole};

/// A feeder that both poles have room for.
#[derive(Debug, Clone, Copy)]
pub struct Aiming {
    pub uplink: Uplink,
    /// The sector as it is now, if it must be turned.
    pub turns: Option<Sector>,
    /// Of the radios that it adds.
    pub price: f64,
}

/// What is asked of a feeder.
#[derive(Debug, Clone, Copy)]
pub struct Wish {
    pub child: NodeId,
    /// The child's link that it is to take the place of.
    pub replaces: Option<Uplink>,
    /// One whose devices and channel it should keep, if it can.
    pub like: Option<Uplink>,
    /// The most that the child may have.
    pub most_hops: Hops,
    pub may_turn: bool,
}

impl State<'_> {
    /// The cheapest of those that carry the child's load, and of equals one that leaves the mesh its air.
    pub fn aiming(&mut self, wish: Wish, parent: NodeId) -> Option<Aiming> {
        let (network, hops, mut best) = (self.network, self.hops(parent), None);
        for pairing in &network.pairings {
            if !hops.within(wish.most_hops.above(Some(pairing.max_hops)))
                || !network.could_aim(wish.child, parent, pairing)
            {
                continue;
            }
            self.work += 60;
            let Some(aiming) = self.aiming_with(wish, parent, pairing) else { continue };
            let is_like = wish
                .like
                .and_then(|like| like.aim)
                .is_some_and(|aim| (aim.own, aim.sector.device) == (pairing.own, pairing.sector));
            let is_too_slow = self.link_capacity(wish.child, aiming.uplink) < Some(self.load(wish.child));
            let rank = (is_too_slow, !is_like, aiming.price, !pairing.is_60_ghz);
            if best.is_none_or(|(best, _)| rank < best) {
                best = Some((rank, aiming));
            }
        }
        best.map(|(_, aiming)| aiming)
    }

    fn aiming_with(&self, wish: Wish, parent: NodeId, pairing: &Pairing) -> Option<Aiming> {
        let (child, catalogue) = (wish.child, self.network.problem.profile.given_devices()?);
        let [mut own_pole, mut pole] =
            [child, parent].map(|node| self.pole(node, wish.replaces.map(|uplink| (child, uplink))));
        let radio = |device, sector, peer| {
            Some(AimedRadio {
                device,
                channel: catalogue.channels(pairing.is_60_ghz).next()?,
                sector,
                peers: [peer].into_iter().collect(),
            })
        };
        let own_price = self.mount(child, &mut own_pole, radio(pairing.own, None, parent)?)?;
        let uplink = |sector, channel| Uplink { parent, channel, aim: Some(Aim { own: pairing.own, sector }) };
        let spans = |end, uplink| self.link_capacity(end, uplink).is_some();
        for place in 0..pole.len() {
            let (Some(old), channel) =
                (pole[place].sector.filter(|old| old.device == pairing.sector), pole[place].channel)
            else {
                continue;
            };
            pole[place].peers.push(child);
            let turned = || {
                let new = self.sector_facing(parent, old.device, &pole[place].peers);
                let mut others =
                    self.ways_down(parent).filter(|&(end, own)| end != child && own.shares_radio(uplink(old, channel)));
                (spans(child, uplink(new, channel))
                    && others.all(|(end, own)| spans(end, own.joining(uplink(new, channel)))))
                .then_some(new)
            };
            let sector =
                if spans(child, uplink(old, channel)) { Some(old) } else { wish.may_turn.then(turned).flatten() };
            if let Some(sector) = sector {
                pole[place].sector = Some(sector);
                if self.holds(parent, &pole) {
                    return Some(Aiming {
                        uplink: uplink(sector, channel),
                        turns: (sector != old).then_some(old),
                        price: own_price,
                    });
                }
            }
            (pole[place].sector, _) = (Some(old), pole[place].peers.pop());
        }
        let sector = self.sector_facing(parent, pairing.sector, &[child]);
        let price = own_price + self.mount(parent, &mut pole, radio(pairing.sector, Some(sector), child)?)?;
        let neighbours =
            own_pole[..own_pole.len() - 1].iter().chain(&pole[..pole.len() - 1]).map(|radio| radio.channel);
        let channel = self.feeder_channel(wish, uplink(sector, 0), pairing, neighbours)?;
        Some(Aiming { uplink: uplink(sector, channel), turns: None, price })
    }

    /// Adds the radio, and gives what that costs; `None` if the pole cannot have it. A router may become the device
    /// that has such radios.
    fn mount(&self, node: NodeId, pole: &mut Pole, radio: AimedRadio) -> Option<f64> {
        let (instance, host, feeder) = (&self.network.problem.instance, self.fit(node).device, radio.device);
        let (equipment, before) =
            (self.equipment(node).unwrap_or_default(), self.price_of_pole(node, host, pole).unwrap_or(0.0));
        pole.push(radio);
        let as_another = || {
            let rise = instance.surcharge(node, equipment, feeder) - instance.surcharge(node, equipment, host);
            Some(
                self.price_of_pole(node, feeder, pole)
                    .filter(|_| instance.devices_for(node, equipment).contains(feeder))?
                    + rise,
            )
        };
        Some(self.price_of_pole(node, host, pole).or_else(as_another).filter(|_| self.holds(node, pole))? - before)
    }

    /// One that the `neighbours` on the two poles do not have. At 60 GHz there is seldom more to weigh.
    fn feeder_channel(
        &self,
        wish: Wish,
        uplink: Uplink,
        pairing: &Pairing,
        neighbours: impl Iterator<Item = Channel> + Clone,
    ) -> Option<Channel> {
        let (child, catalogue) = (wish.child, self.network.problem.profile.given_devices()?);
        let badness = |&channel: &Channel| {
            let around = (!pairing.is_60_ghz).then(|| self.air_around(child, Uplink { channel, ..uplink }));
            let by_lot = (child.0 + uplink.parent.0 + u32::from(channel)).wrapping_mul(0x9E37_79B9);
            (
                neighbours.clone().filter(|&other| other == channel).count(),
                wish.like.is_none_or(|like| like.channel != channel),
                around,
                by_lot,
            )
        };
        let mut channels: smallvec::SmallVec<[_; 8]> =
            catalogue.channels(pairing.is_60_ghz).map(|channel| (badness(&channel), channel)).collect();
        channels.sort_unstable();
        channels
            .into_iter()
            .map(|(_, channel)| channel)
            .find(|&channel| self.link_capacity(child, Uplink { channel, ..uplink }).is_some())
    }

    /// Turns the sector, if the feeder needs that, and gives its link.
    pub fn turn_for(&mut self, aiming: Aiming) -> Uplink {
        if let Some((sector, aim)) = aiming.turns.zip(aiming.uplink.aim) {
            self.relink(Uplink { aim: Some(Aim { sector, ..aim }), ..aiming.uplink }, aiming.uplink);
        }
        aiming.uplink
    }

    /// The stations that a feeder of the node could end at, by length and sight.
    pub fn stations_in_aim(&mut self, node: NodeId) -> smallvec::SmallVec<[NodeId; 16]> {
        let (network, at, mut stations) = (self.network, self.network.node(node).at, smallvec::SmallVec::new());
        let (reach_m, mut work) = (network.pairings.iter().map(|pairing| pairing.longest_m).fold(0.0, f64::max), 4);
        self.visit_stations_near(at, reach_m, |other, place| {
            if other != node && at.distance_sq(place) <= reach_m * reach_m {
                stations.extend(
                    network.pairings.iter().any(|pairing| network.could_aim(node, other, pairing)).then_some(other),
                );
                work += 3;
            }
        });
        self.work += work;
        stations
    }
}
