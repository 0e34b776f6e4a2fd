//! The aimed radios at one station. The rule's twin is `check/equipment.rs`.

use smallvec::SmallVec;

use crate::model::{Channel, DeviceId, DeviceSet, NodeId, Sector, Uplink};
use crate::radio::{is_60_ghz, turn_deg};
use crate::solve::trees::Trees;

#[derive(Debug, Clone)]
pub struct AimedRadio {
    pub device: DeviceId,
    pub channel: Channel,
    /// It is `None` for a radio that points at a parent.
    pub sector: Option<Sector>,
    pub peers: SmallVec<[NodeId; 4]>,
}

#[derive(Debug, Clone)]
pub struct Mast {
    pub station: NodeId,
    pub radios: SmallVec<[AimedRadio; 4]>,
}

/// What the station's aimed radios cost. It is `None` if the station may not have them, or they do not fit its mast.
pub fn price_if_sound(trees: &mut Trees, station: NodeId) -> Option<f64> {
    if !trees.network.has_feeders() {
        return Some(0.0);
    }
    let mast = Mast::of(trees, station, None);
    trees.work += 6 + 8 * mast.radios.len() as u64;
    mast.price(trees, trees.choice(station).device).filter(|_| mast.has_room(trees))
}

impl Mast {
    /// The radios of standby links count too. `without` is a router and one of its links, to leave out.
    pub fn of(trees: &Trees, station: NodeId, without: Option<(NodeId, Uplink)>) -> Self {
        let mut radios = SmallVec::<[AimedRadio; 4]>::new();
        let radio = |device, channel, sector, peer| AimedRadio {
            device,
            channel,
            sector,
            peers: SmallVec::from_slice(&[peer]),
        };
        for link in trees.station(station).ways_up() {
            if let Some(aim) = link.aim.filter(|_| without != Some((station, link))) {
                radios.push(radio(aim.own, link.channel, None, link.parent));
            }
        }
        for (child, link) in trees.ways_down(station) {
            let Some(aim) = link.aim.filter(|_| without != Some((child, link))) else { continue };
            match radios.iter_mut().find(|radio| (radio.sector, radio.channel) == (Some(aim.sector), link.channel)) {
                Some(shared) => shared.peers.push(child),
                None => radios.push(radio(aim.sector.device, link.channel, Some(aim.sector), child)),
            }
        }
        Self { station, radios }
    }

    /// What the radios cost at a station that is the device `host`. It is `None` if that cannot have them.
    pub fn price(&self, trees: &Trees, host: DeviceId) -> Option<f64> {
        let (instance, equipment) =
            (&trees.network.problem.instance, trees.equipment(self.station).unwrap_or_default());
        let mut price = 0.0;
        for device in DeviceSet::from_iter(self.radios.iter().map(|radio| radio.device)).iter() {
            let count = self.radios.iter().filter(|radio| radio.device == device).count();
            price += instance.feeder_price(self.station, equipment, host, device, count)?;
        }
        Some(price)
    }

    /// Whether the radios are few enough, and both they and their links are far enough apart.
    pub fn has_room(&self, trees: &Trees) -> bool {
        if self.radios.len() < 2 {
            return true;
        }
        let problem = trees.network.problem;
        let [mut facings, mut links] = [(); 2].map(|()| SmallVec::<[Ray; 8]>::new());
        for (place, radio) in self.radios.iter().enumerate() {
            let of_band = self.radios.iter().filter(|other| is_60_ghz(other.channel) == is_60_ghz(radio.channel));
            let feeder = problem.profile.devices.feeder(radio.device);
            let Some(feeder) = feeder.filter(|feeder| of_band.count() <= feeder.most_per_site) else { return false };
            let ray = |bearing_deg| Ray { radio: place, bearing_deg, least_angle_deg: feeder.least_angle_deg };
            links.extend(radio.peers.iter().map(|&peer| ray(problem.direction(self.station, peer).bearing_deg())));
            facings.push(radio.sector.map_or(links[links.len() - 1], |sector| ray(sector.bearing_deg())));
        }
        are_apart(&facings) && are_apart(&links)
    }
}

/// Where a radio faces, or where one of its links runs.
#[derive(Clone, Copy)]
struct Ray {
    radio: usize,
    bearing_deg: f64,
    least_angle_deg: f64,
}

fn are_apart(rays: &[Ray]) -> bool {
    rays.iter().enumerate().all(|(index, one)| {
        rays[..index].iter().filter(|other| other.radio != one.radio).all(|other| {
            turn_deg(one.bearing_deg, other.bearing_deg).abs() >= one.least_angle_deg.max(other.least_angle_deg)
        })
    })
}

/// The sector of this device that faces the middle of these ends.
pub fn sector_facing(trees: &Trees, station: NodeId, device: DeviceId, ends: &[NodeId]) -> Sector {
    let ways = ends.iter().map(|&end| trees.network.problem.direction(station, end));
    let angles_deg: SmallVec<[_; 4]> = ways.map(|way| (way.bearing_deg(), way.tilt_deg())).collect();
    let first_deg = angles_deg.first().map_or(0.0, |angles| angles.0);
    let middle = |of: &dyn Fn(&(f64, f64)) -> f64| {
        (angles_deg.iter().map(of).fold(f64::MAX, f64::min) + angles_deg.iter().map(of).fold(f64::MIN, f64::max)) / 2.0
    };
    Sector::new(device, first_deg + middle(&|angles| turn_deg(first_deg, angles.0)), middle(&|angles| angles.1))
}
