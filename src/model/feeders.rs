//! Aimed links, and the radios that a plan needs for them.

use std::collections::BTreeMap;

use super::{Channel, DeviceId, Instance, NodeId, Plan, Uplink};

/// An aimed radio at a parent, which one or more children share.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sector {
    pub device: DeviceId,
    /// In whole steps, so that sectors can be told apart exactly, also when they are read back.
    bearing: u16,
    tilt: i16,
}

impl Sector {
    const STEPS_PER_DEG: f64 = 2.0;

    /// The bearing is clockwise from the north of the job's own plane, and the tilt is above the horizontal.
    pub fn new(device: DeviceId, bearing_deg: f64, tilt_deg: f64) -> Self {
        let bearing = (bearing_deg * Self::STEPS_PER_DEG).round().rem_euclid(360.0 * Self::STEPS_PER_DEG) as u16;
        Self { device, bearing, tilt: (tilt_deg.clamp(-90.0, 90.0) * Self::STEPS_PER_DEG).round() as i16 }
    }

    pub fn bearing_deg(self) -> f64 {
        f64::from(self.bearing) / Self::STEPS_PER_DEG
    }

    pub fn tilt_deg(self) -> f64 {
        f64::from(self.tilt) / Self::STEPS_PER_DEG
    }
}

/// The two radios of a feeder. The child's is for this link alone, and points straight at the parent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Aim {
    pub own: DeviceId,
    pub sector: Sector,
}

/// One aimed radio on a pole.
#[derive(Debug, Clone, PartialEq)]
pub struct FeederRadio {
    pub device: DeviceId,
    pub channel: Channel,
    /// `None` for one that points at a parent.
    pub sector: Option<Sector>,
    pub peers: Vec<NodeId>,
    /// Those that it links to only after a failure.
    pub standby_peers: Vec<NodeId>,
}

impl Plan {
    /// By station: first those of its uplink and its backup, and then its sectors.
    pub fn feeder_radios(&self) -> BTreeMap<NodeId, Vec<FeederRadio>> {
        let in_use = self.routers.iter().filter_map(|(&child, &uplink)| Some((child, uplink?, false)));
        let links = in_use.chain(self.backups.iter().map(|(&child, &backup)| (child, backup, true)));
        let mut poles = BTreeMap::<_, Vec<FeederRadio>>::new();
        for is_sector in [false, true] {
            for (child, Uplink { parent, channel, aim }, is_standby) in links.clone() {
                let Some(aim) = aim else { continue };
                let (pole, peer, device) =
                    if is_sector { (parent, child, aim.sector.device) } else { (child, parent, aim.own) };
                let (radios, sector) = (poles.entry(pole).or_default(), is_sector.then_some(aim.sector));
                let shared =
                    radios.iter().position(|radio| is_sector && (radio.sector, radio.channel) == (sector, channel));
                let place = shared.unwrap_or_else(|| {
                    radios.push(FeederRadio { device, channel, sector, peers: Vec::new(), standby_peers: Vec::new() });
                    radios.len() - 1
                });
                if is_standby { &mut radios[place].standby_peers } else { &mut radios[place].peers }.push(peer);
            }
        }
        poles
    }

    /// For each station that has aimed radios, and each device of them: how many, and what they cost together.
    /// `None` is in place of the cost of those that it cannot have.
    pub fn feeder_purchases(&self, instance: &Instance) -> BTreeMap<(NodeId, DeviceId), (usize, Option<f64>)> {
        let mut counts = BTreeMap::<_, usize>::new();
        for (site, radios) in self.feeder_radios() {
            radios.iter().for_each(|radio| *counts.entry((site, radio.device)).or_default() += 1);
        }
        let priced = |((site, feeder), radios)| {
            let (equipment, host) = (self.equipment(instance, site)?, self.device_choice(instance, site).device);
            Some(((site, feeder), (radios, instance.feeder_price(site, equipment, host, feeder, radios))))
        };
        counts.into_iter().filter_map(priced).collect()
    }
}
