//! Keeping each router a device that can do its work, and no dearer than one that would do it just as well.
//! The rule's twin is `check/equipment.rs`.

use smallvec::SmallVec;

use crate::model::{AccessBand, DeviceChoice, DeviceId, Equipment, NodeId, Uplink};
use crate::network::Weight;
use crate::radio::Devices;
use crate::solve::features::feeders::Mast;
use crate::solve::rules::Rules;
use crate::solve::trees::Trees;

/// What the station's device costs beyond the cheapest that it could be. It is `None` if the site may not have that
/// device, or the device lacks a radio for one of the station's links.
pub fn price_if_sound(trees: &Trees, node: NodeId) -> Option<f64> {
    let (problem, choice) = (trees.network.problem, trees.choice(node));
    let Some(equipment) = trees.equipment(node).filter(|_| trees.network.picks_devices) else { return Some(0.0) };
    let is_sound = problem.instance.devices_for(node, equipment).contains(choice.device)
        && choice.channel_5ghz.is_none_or(|_| problem.access_end(node, choice, AccessBand::Ghz5).is_some())
        && has_enough_mesh_radios(trees, node, choice.device);
    is_sound.then(|| problem.instance.surcharge(node, equipment, choice.device))
}

/// Gives each router that the edits have touched another device, if it cannot do its work or a cheaper one would do.
pub fn mend(trees: &mut Trees, rules: &Rules) {
    let limit = rules.access_limits.of(Equipment::Router);
    let mut routers = trees.stations_rewired();
    routers.extend(trees.changed().iter().copied().filter(|&node| !limit.has_air_for(trees.access(node))));
    routers.retain(|node| trees.is_router(*node));
    for router in routers {
        let own = trees.choice(router);
        let choice = if !limit.has_air_for(trees.access(router)) || !carries_links(trees, router, own.device, false) {
            cheapest_able(trees, rules, router, false).or_else(|| cheapest_able(trees, rules, router, true))
        } else if trees.earlier.is_some_and(|earlier| earlier.station(router).choice == own) {
            None
        } else {
            cheaper_twin(trees, router)
        };
        if let Some(choice) = choice {
            trees.choose_device(router, choice);
        }
        trees.work += 25;
    }
}

/// What the router could be, cheapest first.
pub fn by_price(trees: &Trees, router: NodeId) -> SmallVec<[DeviceId; 8]> {
    let instance = &trees.network.problem.instance;
    let mut devices: SmallVec<[_; 8]> = instance.devices_for(router, Equipment::Router).iter().collect();
    devices.sort_by(|&a, &b| instance.offers.price(a).total_cmp(&instance.offers.price(b)));
    devices
}

/// The device, with any access radio at 5 GHz on the channel that the station has, or else on the quietest.
pub fn tuned(trees: &Trees, rules: &Rules, station: NodeId, device: DeviceId) -> DeviceChoice {
    let (profile, own) = (&trees.network.problem.profile, trees.choice(station).channel_5ghz);
    let channels = profile.devices.model(device).access_5ghz.iter().map(|radio| radio.0);
    let channel_5ghz = channels.filter(|&channel| own.is_none_or(|own| own == channel)).min_by_key(|&channel| {
        let air = rules.air.air_around_access(trees, station, AccessBand::Ghz5, channel, device);
        (profile.backhaul.is_last_resort(channel), air)
    });
    DeviceChoice { device, channel_5ghz }
}

/// A standby link of the mesh needs a downlink radio at its parent, though no child may use one.
fn has_enough_mesh_radios(trees: &Trees, node: NodeId, device: DeviceId) -> bool {
    let has_mesh_below = trees.ways_down(node).any(|(_, link)| link.aim.is_none());
    trees.downlink_channels(node, None).len().max(has_mesh_below.into()) <= trees.downlink_radios(node, device)
}

fn has_radios(trees: &Trees, router: NodeId, device: DeviceId) -> bool {
    has_enough_mesh_radios(trees, router, device) && Mast::of(trees, router, None).price(trees, device).is_some()
}

/// Whether the router, as this device, would have the radios for its links and span them. If `others_may_change`,
/// the stations at their other ends may become what they need to be.
fn carries_links(trees: &Trees, router: NodeId, device: DeviceId, others_may_change: bool) -> bool {
    let problem = trees.network.problem;
    let spans = |child: NodeId, link: Uplink| {
        let other = if child == router { link.parent } else { child };
        let ends = |of_other| -> Devices { if child == router { [device, of_other] } else { [of_other, device] } };
        let spans_with = |of_other| problem.throughput_mbps(child, link, ends(of_other)).is_some();
        let could_be = || problem.instance.devices_for(other, trees.equipment(other).unwrap_or_default());
        link.aim.is_some()
            || !trees.is_open(other)
            || spans_with(trees.choice(other).device)
            || others_may_change && could_be().iter().any(spans_with)
    };
    has_radios(trees, router, device)
        && trees.station(router).ways_up().all(|link| spans(router, link))
        && trees.ways_down(router).all(|(child, link)| spans(child, link))
}

fn cheapest_able(trees: &Trees, rules: &Rules, router: NodeId, others_may_change: bool) -> Option<DeviceChoice> {
    let able =
        by_price(trees, router).into_iter().filter(|&device| carries_links(trees, router, device, others_may_change));
    able.map(|device| tuned(trees, rules, router, device)).find(|&choice| serves_clients(trees, rules, router, choice))
}

fn serves_clients(trees: &Trees, rules: &Rules, router: NodeId, choice: DeviceChoice) -> bool {
    let (network, mut air) = (trees.network, [Weight::ZERO; 2]);
    let rates = network.access_rates.of_station(choice);
    for (id, loss) in network.covers.with_losses(router) {
        let client = &network.clients[id];
        if trees.serving(id) == Some(router) && !client.is_anchor {
            let Some((band, more)) = rates.air(loss, client.load) else { return false };
            air[band] += more;
        }
    }
    air[0].max(air[1]) <= rules.access_limits.of(Equipment::Router).air
}

/// A cheaper device that has the same radios, as far as the router uses them.
fn cheaper_twin(trees: &Trees, router: NodeId) -> Option<DeviceChoice> {
    let (catalogue, choice) = (&trees.network.problem.profile.devices, trees.choice(router));
    let (own, has_clients) = (catalogue.model(choice.device), trees.access(router).places > 0.0);
    let channel_5ghz = choice.channel_5ghz.filter(|_| has_clients);
    let mut links = trees.station(router).ways_up().chain(trees.ways_down(router).map(|(_, link)| link));
    let uses_mesh = links.any(|link| link.aim.is_none());
    let is_twin = |&device: &DeviceId| {
        let other = catalogue.model(device);
        let serves_alike =
            || other.access == own.access && other.access_on(channel_5ghz) == own.access_on(channel_5ghz);
        has_radios(trees, router, device) && (!uses_mesh || other.mesh == own.mesh) && (!has_clients || serves_alike())
    };
    let mut cheaper =
        by_price(trees, router).into_iter().take_while(|&device| catalogue.model(device).price < own.price);
    cheaper.find(is_twin).map(|device| DeviceChoice { device, channel_5ghz })
}
