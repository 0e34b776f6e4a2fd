//! Whether a router's backup gives it a way to a gateway, and what a failure cuts off if it does not.

use smallvec::SmallVec;

use crate::model::{Channel, NodeId, Uplink};
use crate::network::Load;
use crate::radio::is_60_ghz;
use crate::solve::trees::{Hops, Trees};
use crate::solve::tuning::tunable;

/// A backup of the mesh has this in place of a channel until it is rehearsed.
pub const UNTUNED: Channel = 0;

tunable! {
    /// Where air is kept free, a backup may add at most this share of a channel, summed over the links of its way.
    AIR_PER_BACKUP = 0.35;
}

/// What the failure of one station, or of the links into it, would cut off.
#[derive(Debug, Clone, Default)]
pub struct Exposure {
    /// By how much that is more than the planner allows.
    pub excess: Load,
    /// The children that would be cut off.
    pub stranded: SmallVec<[NodeId; 4]>,
}

/// Whether the plan must survive the station's failure.
pub fn can_fail(trees: &Trees, station: NodeId) -> bool {
    let protection = trees.network.problem.instance.limits.protection;
    protection.zip(trees.equipment(station)).is_some_and(|(protection, equipment)| protection.covers(equipment))
}

/// Whether the backup gives the router's tree a way within the hop limits, both when its uplink fails and when its
/// parent does.
pub fn gives_a_way(trees: &Trees, router: NodeId, backup: Uplink) -> bool {
    let Some(parent) = trees.parent(router).filter(|&parent| parent != backup.parent) else { return false };
    let Some(hops) = hops_without(trees, backup.parent, router, 0) else { return false };
    let most = trees.most_hops(router).above(trees.aimed_limit(backup));
    let survives_parent = || {
        hops_without(trees, backup.parent, parent, trees.children(parent).len()).is_some_and(|hops| hops.within(most))
    };
    hops.within(most)
        && (!can_fail(trees, parent) || survives_parent())
        && trees.link_capacity(router, backup) >= Some(trees.load(router))
        && fits_reserve(trees, router, parent, backup)
}

pub fn has_a_way(trees: &Trees, router: NodeId) -> bool {
    trees.backup(router).is_some_and(|backup| gives_a_way(trees, router, backup))
}

pub fn exposure(trees: &Trees, station: NodeId) -> Exposure {
    let Some(protection) = trees.network.problem.instance.limits.protection else { return Exposure::default() };
    let (most_lost, can_fail) = (trees.network.units.capacity(protection.most_lost_mbps), can_fail(trees, station));
    // The children of a station that fails are lost together, and those of one that cannot are lost one by one.
    let least_at_stake = if can_fail { Load::ZERO } else { most_lost };
    let is_stranded = |&child: &NodeId| trees.load(child) > least_at_stake && !has_a_way(trees, child);
    let stranded = SmallVec::from_iter(trees.children(station).iter().copied().filter(is_stranded));
    let lost: Load = stranded.iter().map(|&child| trees.load(child)).sum();
    let failures = if can_fail { stranded.len().min(1) } else { stranded.len() };
    Exposure { excess: (lost - most_lost * failures as i64).max(Load::ZERO), stranded }
}

/// The stations whose exposure the edits not yet accepted can have changed, sorted.
pub fn families_touched(trees: &Trees) -> SmallVec<[NodeId; 32]> {
    let mut families = SmallVec::<[NodeId; 32]>::new();
    for &node in trees.changed() {
        families.push(node);
        families.extend(trees.parent(node));
    }
    for &(node, before) in trees.edited() {
        let now = trees.station(node);
        if (now.equipment, now.uplink, now.choice) == (before.equipment, before.uplink, before.choice) {
            continue;
        }
        // The height of the tree changes for all above it, and the way for all who depend on a station below.
        for parent in [before.parent(), now.parent()].into_iter().flatten() {
            families.extend(trees.ancestry(parent));
        }
        for below in trees.subtree(node) {
            families.push(below);
            families.extend(trees.dependants(below).iter().filter_map(|&router| trees.parent(router)));
        }
    }
    families.sort_unstable();
    families.dedup();
    families
}

/// The hops from the node to a gateway, once `failed` has failed and at most `turns` of its children have turned to
/// their backups.
fn hops_without(trees: &Trees, node: NodeId, failed: NodeId, turns: usize) -> Option<Hops> {
    let (uplink, turns) = match trees.uplink(node) {
        _ if node == failed => return None,
        None => return trees.is_gateway(node).then_some(Hops::default()),
        Some(uplink) if uplink.parent == failed => (trees.backup(node)?, turns.checked_sub(1)?),
        Some(uplink) => (uplink, turns),
    };
    Some(hops_without(trees, uplink.parent, failed, turns)?.then(uplink))
}

/// Whether the air that the router's load would add to the links of its backup's way is about what is kept free there.
/// The backup must lead to a gateway.
fn fits_reserve(trees: &Trees, router: NodeId, parent: NodeId, backup: Uplink) -> bool {
    if trees.reserve(router) == 0.0 {
        return true;
    }
    let (mut added_air, mut next) = (0.0, Some((router, backup)));
    // From where it meets the old way, the links carry the load already.
    while let Some((child, link)) = next.filter(|&(child, _)| child == router || !trees.is_at_or_below(router, child)) {
        if !is_60_ghz(link.channel) {
            added_air += trees.load(router).as_f64() / trees.link_capacity(child, link).map_or(1.0, Load::as_f64);
        }
        let onward = match trees.uplink(link.parent) {
            Some(uplink) if uplink.parent == parent && can_fail(trees, parent) => trees.backup(link.parent),
            uplink => uplink,
        };
        next = onward.map(|onward| (link.parent, onward));
    }
    added_air <= *AIR_PER_BACKUP
}
