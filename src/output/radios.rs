//! `radios.csv`: what an installer types into each radio.

use super::layers::yes_or_no;
use super::{Design, List};
use crate::base::cell::Cell;
use crate::base::wording::rounded;
use crate::check::Evaluation;
use crate::model::{AccessBand, Channel, FeederRadio, NodeId};
use crate::radio::{
    AccessAir, Airtime, WIDTH_AT_60_GHZ_MHZ, band_ghz, channel_number, is_60_ghz, is_shared_with_weather_radar,
    primary_channel,
};

const COLUMNS: [&str; 21] = [
    "router_id",
    "use",
    "band_ghz",
    "channel",
    "primary_channel",
    "width_mhz",
    "power_dbm",
    "eirp_dbm",
    "dfs",
    "weather_radar",
    "antenna_gain_dbi",
    "region",
    "site_id",
    "direction",
    "peers",
    "backup_peer",
    "backup_channel",
    "backup_primary_channel",
    "backup_power_dbm",
    "backup_weather_radar",
    "standby_peers",
];

/// These are added where the planner has given devices or feeders.
const DEVICE_COLUMNS: [&str; 4] = ["device", "bearing_deg", "tilt_deg", "magnetic_bearing_deg"];

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Access,
    Uplink,
    Downlink,
}

struct Radio<'d> {
    station: NodeId,
    direction: Direction,
    channel: Option<Channel>,
    peers: Vec<NodeId>,
    /// The routers that turn to it after a failure.
    standby_peers: Vec<NodeId>,
    aimed: Option<&'d FeederRadio>,
}

/// In the order of the stations. A backhaul radio that has no link, in use or on standby, is left out.
fn radios<'d>(design: &'d Design) -> Vec<Radio<'d>> {
    let (Evaluation { links, backups, .. }, mut radios) = (design.evaluation, Vec::new());
    for (node, station) in design.stations() {
        let mut add = |direction, channel, peers, standby_peers, aimed| {
            radios.push(Radio { station: node, direction, channel, peers, standby_peers, aimed })
        };
        if design.problem.has_access_radio(node, station.equipment) {
            let lower = design
                .problem
                .profile
                .has_access_at_2_4_ghz(station.choice.device)
                .then_some(station.access[AccessBand::Ghz2_4].channel);
            for channel in lower.into_iter().chain(station.access[AccessBand::Ghz5].channel.map(Some)) {
                add(Direction::Access, channel, Vec::new(), Vec::new(), None);
            }
        }
        match [links, backups].map(|links| links.get(&node).filter(|link| link.aim.is_none())) {
            [Some(link), _] => add(Direction::Uplink, Some(link.channel), vec![link.parent], Vec::new(), None),
            [None, Some(backup)] => add(Direction::Uplink, Some(backup.channel), Vec::new(), Vec::new(), None),
            [None, None] => {}
        }
        for (channel, links) in design.downlink_radios(node) {
            let ends = |is_standby| {
                links.iter().filter(|link| design.is_standby(link) == is_standby).map(|link| link.child).collect()
            };
            add(Direction::Downlink, Some(channel), ends(false), ends(true), None);
        }
        for radio in &station.feeder_radios {
            let (direction, standby_peers) = radio
                .sector
                .map_or((Direction::Uplink, Vec::new()), |_| (Direction::Downlink, radio.standby_peers.clone()));
            add(direction, Some(radio.channel), radio.peers.clone(), standby_peers, Some(radio));
        }
    }
    radios
}

/// What it radiates on the channel, and its antenna's gain.
fn strength(design: &Design, airtime: &Airtime, radio: &Radio, channel: Channel) -> (f64, f64) {
    let of_devices = design.problem.profile.given_devices().and_then(|catalogue| {
        let model = catalogue
            .model(radio.aimed.map_or(design.evaluation.stations[&radio.station].choice.device, |aimed| aimed.device));
        let link = match radio.aimed {
            _ if radio.direction == Direction::Access => {
                return model
                    .access_on(Some(channel))
                    .or(model.access.as_ref())
                    .map(|radio| (radio.eirp_dbm, radio.gain_dbi));
            }
            Some(_) => &model.feeder.as_ref()?.radio,
            None => model.mesh.as_ref()?,
        };
        Some((link.eirp_dbm(catalogue.carrier(channel)?.limit_dbm), link.gain_dbi))
    });
    of_devices.unwrap_or(match (radio.direction, &design.problem.profile.access.air) {
        (Direction::Access, Some(air)) => (air.budget.eirp_dbm, air.antenna_gain_dbi),
        (Direction::Access, None) => AccessAir::USUAL_EIRP_AND_GAIN,
        _ => (airtime.on(channel).budget.eirp_dbm, airtime.on(channel).budget.receive_gain_dbi),
    })
}

/// From `band_ghz` to `region`.
fn tuning(design: &Design, airtime: &Airtime, radio: &Radio, channel: Channel) -> [Cell; 10] {
    let (eirp_dbm, gain_dbi) = strength(design, airtime, radio, channel);
    let width_mhz = match radio.direction {
        _ if is_60_ghz(channel) => WIDTH_AT_60_GHZ_MHZ,
        Direction::Access if radio.channel != design.evaluation.stations[&radio.station].choice.channel_5ghz => {
            AccessAir::WIDTH_MHZ
        }
        _ => airtime.width_mhz,
    };
    let needs_dfs = if is_60_ghz(channel) {
        Some(false)
    } else {
        airtime.region.permit(channel, width_mhz).map(|permit| permit.needs_dfs)
    };
    // Down, so that what is typed in is never above the limit.
    let tenths = |dbm: f64| rounded((10.0 * dbm + 1e-6).floor() / 10.0, 1);
    [
        band_ghz(channel).into(),
        channel_number(channel).into(),
        channel_number(primary_channel(channel, width_mhz)).into(),
        usize::from(width_mhz).into(),
        tenths(eirp_dbm - gain_dbi).into(),
        tenths(eirp_dbm).into(),
        needs_dfs.map(yes_or_no).into(),
        yes_or_no(is_shared_with_weather_radar(channel, width_mhz)).into(),
        gain_dbi.into(),
        airtime.region.name.as_str().into(),
    ]
}

/// A profile whose channels are levels says nothing of how to tune a radio, so those cells are then empty.
pub fn list(design: &Design) -> List {
    let airtime = design.problem.profile.backhaul.airtime();
    let names = |nodes: &[NodeId]| Cell::from(Vec::from_iter(nodes.iter().map(|&node| design.name(node))).join(" "));
    let row = |radio: Radio| {
        let Radio { station, direction, channel, aimed, .. } = radio;
        let (purpose, word) = match direction {
            Direction::Access => ("access", "clients"),
            Direction::Uplink if radio.peers.is_empty() => (aimed.map_or("mesh", |_| "feeder"), "standby"),
            Direction::Uplink => (aimed.map_or("mesh", |_| "feeder"), "uplink"),
            Direction::Downlink => (aimed.map_or("mesh", |_| "feeder"), "downlink"),
        };
        let tuned = airtime.zip(channel).map(|(airtime, channel)| tuning(design, airtime, &radio, channel));
        let backup = design.plan.backups.get(&station).filter(|backup| {
            direction == Direction::Uplink && aimed.map_or(backup.aim.is_none(), |aimed| aimed.peers.is_empty())
        });
        let rest = [
            design.catalogue.nodes[station].id.as_str().into(),
            word.into(),
            names(&radio.peers),
            backup.map(|backup| design.name(backup.parent)).into(),
        ];
        let on_backup = airtime.zip(backup).map(|(airtime, backup)| {
            let [_, channel, primary, _, power, _, _, radar, ..] = tuning(design, airtime, &radio, backup.channel);
            [channel, primary, power, radar]
        });
        let on_backup = on_backup.unwrap_or(std::array::from_fn(|_| Cell::Null));
        let tuned = tuned.unwrap_or(std::array::from_fn(|_| Cell::Null));
        let antenna = aimed.map(|aimed| design.antenna(station, aimed));
        let device = antenna
            .as_ref()
            .map_or(design.device_name(design.evaluation.stations[&station].choice.device), |antenna| antenna.device);
        let magnetic_deg = antenna.as_ref().and_then(|antenna| antenna.magnetic_deg);
        let (bearing_deg, tilt_deg) = antenna.map(|antenna| (antenna.bearing_deg, antenna.tilt_deg)).unzip();
        let of_devices = [device.into(), bearing_deg.into(), tilt_deg.into(), magnetic_deg.into()]
            .into_iter()
            .filter(|_| design.has_given_devices());
        [design.name(station).into(), purpose.into()]
            .into_iter()
            .chain(tuned)
            .chain(rest)
            .chain(on_backup)
            .chain([names(&radio.standby_peers)])
            .chain(of_devices)
            .collect()
    };
    let header =
        Vec::from_iter(COLUMNS.into_iter().chain(DEVICE_COLUMNS.into_iter().filter(|_| design.has_given_devices())));
    List::new("radios.csv", &header, radios(design).into_iter().map(row))
}
