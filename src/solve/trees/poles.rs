//! The aimed radios on one pole.

use smallvec::SmallVec;

use super::Trees;
use crate::model::{Channel, DeviceId, DeviceSet, NodeId, Sector, Uplink};
use crate::radio::{is_60_ghz, turn_deg};

#[derive(Debug, Clone)]
pub struct AimedRadio {
    pub device: DeviceId,
    pub channel: Channel,
    /// `None` for one that points at a parent.
    pub sector: Option<Sector>,
    pub peers: SmallVec<[NodeId; 4]>,
}

pub type Pole = SmallVec<[AimedRadio; 5]>;

impl Trees<'_> {
    /// Standby radios too. `without` is a router and one of its links, to leave out.
    pub fn pole(&self, node: NodeId, without: Option<(NodeId, Uplink)>) -> Pole {
        let mut pole = Pole::new();
        // While a failure is rehearsed, the backup is the uplink.
        for uplink in
            self.uplink(node).into_iter().chain(self.backup(node).filter(|&backup| Some(backup) != self.uplink(node)))
        {
            if let Some(aim) = uplink.aim.filter(|_| without != Some((node, uplink))) {
                pole.push(AimedRadio {
                    device: aim.own,
                    channel: uplink.channel,
                    sector: None,
                    peers: SmallVec::from_slice(&[uplink.parent]),
                });
            }
        }
        for (child, uplink) in self.ways_down(node) {
            let Some(aim) = uplink.aim.filter(|_| without != Some((child, uplink))) else { continue };
            let (sector, channel) = (Some(aim.sector), uplink.channel);
            match pole.iter_mut().find(|radio| (radio.sector, radio.channel) == (sector, channel)) {
                Some(radio) => radio.peers.push(child),
                None => pole.push(AimedRadio {
                    device: aim.sector.device,
                    channel,
                    sector,
                    peers: SmallVec::from_slice(&[child]),
                }),
            }
        }
        pole
    }

    /// At a station that is a `host`; `None` if it cannot have them.
    pub fn price_of_pole(&self, node: NodeId, host: DeviceId, pole: &[AimedRadio]) -> Option<f64> {
        let (instance, equipment) = (&self.network.problem.instance, self.equipment(node).unwrap_or_default());
        let devices = DeviceSet::from_iter(pole.iter().map(|radio| radio.device));
        let count = |device| pole.iter().filter(|radio| radio.device == device).count();
        devices.iter().try_fold(0.0, |sum, device| {
            Some(sum + instance.feeder_price(node, equipment, host, device, count(device))?)
        })
    }

    /// Whether they are few enough, and far enough apart.
    pub fn holds(&self, node: NodeId, pole: &[AimedRadio]) -> bool {
        let problem = self.network.problem;
        let Some(catalogue) = problem.profile.given_devices().filter(|_| pole.len() > 1) else { return true };
        // Each with its radio's place and least angle.
        let [mut facings, mut links] = [(); 2].map(|()| SmallVec::<[(usize, f64, f64); 8]>::new());
        for (place, radio) in pole.iter().enumerate() {
            let of_band = pole.iter().filter(|other| is_60_ghz(other.channel) == is_60_ghz(radio.channel)).count();
            let Some(feeder) = catalogue.feeder(radio.device).filter(|feeder| of_band <= feeder.most_per_site) else {
                return false;
            };
            links.extend(
                radio
                    .peers
                    .iter()
                    .map(|&peer| (place, feeder.least_angle_deg, problem.direction(node, peer).bearing_deg())),
            );
            facings.push((
                place,
                feeder.least_angle_deg,
                radio.sector.map_or(links[links.len() - 1].2, Sector::bearing_deg),
            ));
        }
        [facings, links].iter().all(|rays| {
            let is_clear = |(index, one): (usize, &(usize, f64, f64))| {
                rays[..index]
                    .iter()
                    .all(|other| other.0 == one.0 || turn_deg(one.2, other.2).abs() >= one.1.max(other.1))
            };
            rays.iter().enumerate().all(is_clear)
        })
    }

    /// The sector of this device that faces the middle of these ends.
    pub fn sector_facing(&self, node: NodeId, device: DeviceId, ends: &[NodeId]) -> Sector {
        let ways = ends.iter().map(|&end| self.network.problem.direction(node, end));
        let first_deg = ways.clone().next().map_or(0.0, |way| way.bearing_deg());
        let middle = |angles_deg: &mut dyn Iterator<Item = f64>| {
            let (least, most) =
                angles_deg.fold((f64::MAX, f64::MIN), |(least, most), deg| (least.min(deg), most.max(deg)));
            (least + most) / 2.0
        };
        let turn = middle(&mut ways.clone().map(|way| turn_deg(first_deg, way.bearing_deg())));
        Sector::new(device, first_deg + turn, middle(&mut ways.map(|way| way.tilt_deg())))
    }
}
