//! `radios.csv`: what an installer types into each radio.

use super::layers::yes_or_no;
use super::{Design, List};
use crate::base::cell::Cell;
use crate::base::wording::rounded;
use crate::model::{Channel, NodeId};
use crate::radio::{AccessAir, Airtime, is_5_ghz, is_shared_with_weather_radar, primary_channel};

/// For a profile that gives its access radios no power: what is lawful everywhere, and a usual antenna.
const USUAL_ACCESS_EIRP_DBM: f64 = 20.0;
const USUAL_ACCESS_GAIN_DBI: f64 = 5.0;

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

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Access,
    Uplink,
    Downlink,
}

struct Radio {
    station: NodeId,
    direction: Direction,
    channel: Option<Channel>,
    peers: Vec<NodeId>,
    /// The routers that turn to it after a failure.
    standby_peers: Vec<NodeId>,
}

/// In the order of the stations. A backhaul radio that has no link, in use or on standby, is left out.
fn radios(design: &Design) -> Vec<Radio> {
    let (links, mut radios) = (&design.evaluation.links, Vec::new());
    for (node, station) in design.stations() {
        let mut add = |direction, channel, peers, standby_peers| {
            radios.push(Radio { station: node, direction, channel, peers, standby_peers })
        };
        if design.problem.has_access_radio(node, station.equipment) {
            add(Direction::Access, station.access_channel, Vec::new(), Vec::new());
        }
        links.get(&node).inspect(|link| add(Direction::Uplink, Some(link.channel), vec![link.parent], Vec::new()));
        for (channel, links) in design.downlink_radios(node) {
            let ends = |is_standby| {
                links.iter().filter(|link| design.is_standby(link) == is_standby).map(|link| link.child).collect()
            };
            add(Direction::Downlink, Some(channel), ends(false), ends(true));
        }
    }
    radios
}

/// From `band_ghz` to `region`.
fn tuning(design: &Design, airtime: &Airtime, direction: Direction, channel: Channel) -> [Cell; 10] {
    let (width_mhz, eirp_dbm, gain_dbi) = match (direction, &design.problem.profile.access.air) {
        (Direction::Access, Some(air)) => (AccessAir::WIDTH_MHZ, air.budget.eirp_dbm, air.antenna_gain_dbi),
        (Direction::Access, None) => (AccessAir::WIDTH_MHZ, USUAL_ACCESS_EIRP_DBM, USUAL_ACCESS_GAIN_DBI),
        _ => (airtime.width_mhz, airtime.on(channel).budget.eirp_dbm, airtime.on(channel).budget.receive_gain_dbi),
    };
    // Down, so that what is typed in is never above the limit.
    let tenths = |dbm: f64| rounded((10.0 * dbm + 1e-6).floor() / 10.0, 1);
    [
        if is_5_ghz(channel) { 5.0 } else { 2.4 }.into(),
        usize::from(channel).into(),
        usize::from(primary_channel(channel, width_mhz)).into(),
        usize::from(width_mhz).into(),
        tenths(eirp_dbm - gain_dbi).into(),
        tenths(eirp_dbm).into(),
        airtime.region.permit(channel, width_mhz).map(|permit| yes_or_no(permit.needs_dfs)).into(),
        yes_or_no(is_shared_with_weather_radar(channel, width_mhz)).into(),
        gain_dbi.into(),
        airtime.region.name.as_str().into(),
    ]
}

/// A profile whose channels are levels says nothing of how to tune a radio, so those cells are then empty.
pub fn list(design: &Design) -> List {
    let airtime = design.problem.profile.backhaul.airtime();
    let names =
        |nodes: Vec<NodeId>| Cell::from(Vec::from_iter(nodes.into_iter().map(|node| design.name(node))).join(" "));
    let row = |Radio { station, direction, channel, peers, standby_peers }| {
        let (purpose, word) = match direction {
            Direction::Access => ("access", "clients"),
            Direction::Uplink => ("mesh", "uplink"),
            Direction::Downlink => ("mesh", "downlink"),
        };
        let tuned = airtime.zip(channel).map(|(airtime, channel)| tuning(design, airtime, direction, channel));
        let backup = design.plan.backups.get(&station).filter(|_| direction == Direction::Uplink);
        let rest = [
            design.catalogue.nodes[station].id.as_str().into(),
            word.into(),
            names(peers),
            backup.map(|backup| design.name(backup.parent)).into(),
        ];
        let on_backup = airtime.zip(backup).map(|(airtime, backup)| {
            let [_, channel, primary, _, power, _, _, radar, ..] = tuning(design, airtime, direction, backup.channel);
            [channel, primary, power, radar]
        });
        let on_backup = on_backup.unwrap_or(std::array::from_fn(|_| Cell::Null));
        let tuned = tuned.unwrap_or(std::array::from_fn(|_| Cell::Null));
        [design.name(station).into(), purpose.into()]
            .into_iter()
            .chain(tuned)
            .chain(rest)
            .chain(on_backup)
            .chain([names(standby_peers)])
            .collect()
    };
    List::new("radios.csv", &COLUMNS, radios(design).into_iter().map(row))
}
