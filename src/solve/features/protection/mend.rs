//! Keeping a backup for every router that needs one, as the trees change.

use super::exposures::Exposures;
use super::ways::{UNTUNED, exposure, families_touched, gives_a_way};
use crate::model::{DeviceId, Equipment, NodeId, Uplink};
use crate::network::Load;
use crate::solve::features::devices;
use crate::solve::features::feeders::{FeederRequest, Mast, stations_in_aim};
use crate::solve::rules::Rules;
use crate::solve::trees::{Nodes, Trees};

/// Drops the backups that the edits have spoilt, and finds new ones where a failure would cut off too much.
pub fn mend(trees: &mut Trees, rules: &Rules, exposures: &Exposures) {
    let (mut families, newly_in_reach) = (families_touched(trees), exposed_beside_new_ways(trees, exposures));
    families.extend(newly_in_reach.iter().filter_map(|&router| trees.parent(router)));
    families.sort_unstable();
    families.dedup();
    for parent in families {
        trees.work += 2 + 8 * trees.children(parent).len() as u64;
        // A child's way may lead through a sibling's backup, so each change can call for another.
        while let Some(child) = child_with_spoilt_backup(trees, parent) {
            trees.back_up(child, None);
        }
        if trees.children(parent).iter().all(|&child| trees.backup(child).is_some()) {
            continue;
        }
        // A router that had no backup before is not searched for again unless its surroundings have changed.
        let is_worth_a_search = |trees: &Trees, router: NodeId| {
            !exposures.is_exposed(router) || trees.is_edited(router) || newly_in_reach.contains(&router)
        };
        loop {
            let mut exposure = exposure(trees, parent);
            exposure.stranded.retain(|router| is_worth_a_search(trees, *router));
            if exposure.excess == Load::ZERO || !back_up_one(trees, rules, &exposure.stranded) {
                break;
            }
        }
    }
}

/// Gives one of the routers a backup, and one that costs nothing if there is any. It gives false if none can have one.
pub fn back_up_one(trees: &mut Trees, rules: &Rules, routers: &[NodeId]) -> bool {
    let network = trees.network;
    let mut first_found = |find: &dyn Fn(&mut Trees, NodeId) -> Option<Uplink>| {
        let found = routers.iter().find_map(|&router| Some((router, find(trees, router)?)));
        if let Some((router, backup)) = found {
            trees.back_up(router, Some(backup));
        }
        found.is_some()
    };
    first_found(&|trees, router| earlier_aimed_backup(trees, router).or_else(|| mesh_backup(trees, router, false)))
        || network.picks_devices && first_found(&|trees, router| mesh_backup(trees, router, true))
        || network.has_feeders() && first_found(&|trees, router| aimed_backups(trees, rules, router, 1).pop())
}

fn child_with_spoilt_backup(trees: &Trees, parent: NodeId) -> Option<NodeId> {
    let is_spoilt = |&child: &NodeId| trees.backup(child).is_some_and(|backup| !gives_a_way(trees, child, backup));
    trees.children(parent).iter().copied().find(is_spoilt)
}

/// The exposed routers that have a neighbour whose way the edits have changed.
fn exposed_beside_new_ways(trees: &Trees, exposures: &Exposures) -> Nodes {
    let mut routers = Nodes::new();
    if exposures.exposed().is_empty() {
        return routers;
    }
    let network = trees.network;
    let reach_m = network.problem.profile.backhaul.longest_link_m().max(network.longest_feeder_m());
    for &(top, before) in trees.edited() {
        if trees.is_open(top) && (trees.parent(top), trees.equipment(top)) != (before.parent(), before.equipment) {
            for station in trees.subtree(top) {
                trees.visit_stations_within(network.sites[station].at, reach_m, |router, _| {
                    if exposures.is_exposed(router) && !routers.contains(&router) {
                        routers.push(router);
                    }
                });
            }
        }
    }
    routers
}

/// The earlier plan's backup is preferred, and then the one with the fewest hops. If `devices_may_change`, its two
/// ends need only be able to become devices that have the radios for it.
fn mesh_backup(trees: &mut Trees, router: NodeId, devices_may_change: bool) -> Option<Uplink> {
    let earlier = trees.earlier.and_then(|earlier| earlier.station(router).backup).map(|backup| backup.parent);
    let (mut best, mut work) = (None, 4);
    trees.visit_open_neighbours(router, |parent, _| {
        let (rank, backup) = ((Some(parent) != earlier, trees.depth(parent)), Uplink::mesh(parent, UNTUNED));
        if best.is_none_or(|(best, _)| rank < best)
            && have_radios_to_spare(trees, router, parent, devices_may_change)
            && gives_a_way(trees, router, backup)
        {
            best = Some((rank, backup));
        }
        work += 4;
    });
    trees.work += work;
    best.map(|(_, backup)| backup)
}

fn have_radios_to_spare(trees: &Trees, router: NodeId, parent: NodeId, devices_may_change: bool) -> bool {
    if !trees.network.picks_devices {
        return true;
    }
    let could_be = |node: NodeId, suits: &dyn Fn(DeviceId) -> bool| {
        suits(trees.choice(node).device)
            || devices_may_change && trees.is_router(node) && devices::by_price(trees, node).into_iter().any(suits)
    };
    let has_mesh_below = trees.ways_down(router).any(|(_, link)| link.aim.is_none());
    let in_use = trees.downlink_channels(router, None).len().max(has_mesh_below.into());
    could_be(parent, &|device| trees.downlink_radios(parent, device) > 0)
        && could_be(router, &|device| {
            trees.network.problem.downlink_radios(router, Equipment::Router, device, true) >= in_use
        })
}

/// At most so many feeders that would give the router a way, the cheapest first.
pub fn aimed_backups(trees: &mut Trees, rules: &Rules, router: NodeId, most: usize) -> Vec<Uplink> {
    let most_hops = trees.most_hops(router);
    let request = FeederRequest { child: router, replaces: None, like: None, most_hops, may_turn_sector: false };
    let mut aimings = Vec::new();
    for parent in stations_in_aim(trees, router) {
        if Some(parent) != trees.parent(router) && !trees.is_at_or_below(parent, router) {
            aimings.extend(request.aim_at(trees, rules, parent).filter(|it| gives_a_way(trees, router, it.uplink)));
        }
    }
    aimings.sort_by_key(|aiming| (aiming.price.to_bits(), trees.depth(aiming.uplink.parent)));
    aimings.into_iter().map(|aiming| aiming.uplink).take(most).collect()
}

/// The earlier plan's aimed backup, if it can stay. Its radios are up already, so it is kept though a cheaper one would do.
pub fn earlier_aimed_backup(trees: &mut Trees, router: NodeId) -> Option<Uplink> {
    trees.network.problem.instance.limits.protection?;
    let backup = trees.earlier?.station(router).backup.filter(|backup| backup.aim.is_some())?;
    if !trees.is_open(backup.parent) || !trees.network.is_open_to(router, backup) || !gives_a_way(trees, router, backup)
    {
        return None;
    }
    trees.back_up(router, Some(backup));
    let fits = [router, backup.parent].into_iter().all(|station| {
        let mast = Mast::of(trees, station, None);
        mast.has_room(trees) && mast.price(trees, trees.choice(station).device).is_some()
    });
    trees.back_up(router, None);
    fits.then_some(backup)
}
