//! The routers' second parents, and whether they give a way to a gateway when the first fails.

use smallvec::SmallVec;

use super::{Edit, Hops, Trees};
use crate::model::{Channel, NodeId, Uplink};
use crate::network::Load;
use crate::radio::is_60_ghz;

/// In place of the channel of a backup, until the search is over. Its parent's downlink channel will always do.
pub const UNTUNED: Channel = 0;

#[derive(Debug, Clone, Default)]
pub(super) struct Standby {
    backup: Option<Uplink>,
    /// The routers whose backup parent this is, sorted.
    dependants: SmallVec<[NodeId; 4]>,
}

impl Trees<'_> {
    pub fn back_up(&mut self, router: NodeId, backup: Option<Uplink>) {
        if self.backup(router) != backup {
            self.journal.push(Edit::Backed(router, self.backup(router)));
            self.set_backup(router, backup);
        }
    }

    pub(super) fn set_backup(&mut self, router: NodeId, new: Option<Uplink>) {
        self.standbys.resize(self.slots.len(), Standby::default());
        let old = std::mem::replace(&mut self.standbys[router].backup, new);
        if let Some(old) = old {
            self.standbys[old.parent].dependants.retain(|other| *other != router);
        }
        if let Some(new) = new {
            let others = &mut self.standbys[new.parent].dependants;
            others.insert(others.partition_point(|&other| other < router), router);
        }
        self.reprice_link(router, old, new);
        self.work += 1;
        self.mark(router);
    }

    #[inline]
    pub fn backup(&self, router: NodeId) -> Option<Uplink> {
        self.standbys.get(router.index())?.backup
    }

    /// The routers whose backup parent this is.
    #[inline]
    pub fn dependants(&self, station: NodeId) -> &[NodeId] {
        self.standbys.get(station.index()).map_or(&[], |standby| &standby.dependants)
    }

    /// Whether the plan must survive its failure.
    pub fn can_fail(&self, station: NodeId) -> bool {
        let protection = self.network.problem.instance.limits.protection;
        protection.zip(self.equipment(station)).is_some_and(|(protection, equipment)| protection.covers(equipment))
    }

    /// Whether it gives the router's tree a way within the hop limit, both when its uplink fails and when its parent
    /// does. Whether the air and the wires on that way have room is only found by rehearsing the failure.
    pub fn gives_a_way(&self, router: NodeId, backup: Uplink) -> bool {
        let Some(parent) = self.parent(router).filter(|&parent| parent != backup.parent) else { return false };
        let Some(hops) = self.hops_without(backup.parent, router, 0) else { return false };
        let most = self.most_hops(router).above(self.feeder_limit(backup));
        let survives_parent = || {
            self.hops_without(backup.parent, parent, self.children(parent).len()).is_some_and(|hops| hops.within(most))
        };
        hops.within(most)
            && (!self.can_fail(parent) || survives_parent())
            && self.link_capacity(router, backup) >= Some(self.load(router))
            && self
                .network
                .reserve
                .is_none_or(|reserve| self.added_air(router, parent, backup) <= reserve.for_one_backup)
    }

    /// The shares that the router's load would take of the links that a backup adds to its way, summed. Those at 60 GHz
    /// have room. The backup must lead to a gateway.
    fn added_air(&self, router: NodeId, parent: NodeId, backup: Uplink) -> f64 {
        let fails = self.can_fail(parent);
        let next = |&(_, way): &(NodeId, Uplink)| match self.uplink(way.parent)? {
            uplink if fails && uplink.parent == parent => Some((way.parent, self.backup(way.parent)?)),
            uplink => Some((way.parent, uplink)),
        };
        let links = std::iter::successors(Some((router, backup)), next);
        let added = links.take_while(|&(child, _)| child == router || self.root_avoiding(router, child).is_some());
        let capacities =
            added.filter(|link| !is_60_ghz(link.1.channel)).map(|(child, way)| self.link_capacity(child, way));
        capacities.map(|capacity| self.load(router).as_f64() / capacity.map_or(1.0, Load::as_f64)).sum()
    }

    /// From the node to a gateway, once `failed` has failed and at most `turns` of its children have turned to their backups.
    fn hops_without(&self, node: NodeId, failed: NodeId, turns: usize) -> Option<Hops> {
        let (uplink, turns) = match self.uplink(node) {
            _ if node == failed => return None,
            None => return self.is_gateway(node).then_some(Hops::NONE),
            Some(uplink) if uplink.parent == failed => (self.backup(node)?, turns.checked_sub(1)?),
            Some(uplink) => (uplink, turns),
        };
        Some(self.hops_without(uplink.parent, failed, turns)?.then(uplink))
    }

    /// By how much the failure of the station, or of the links into it, cuts off more than is allowed; and the
    /// children that are then cut off.
    pub fn exposure(&self, station: NodeId) -> (Load, SmallVec<[NodeId; 4]>) {
        let (most, can_fail) = (self.network.most_lost, self.can_fail(station));
        let is_at_stake = |&child: &NodeId| self.load(child) > if can_fail { Load::ZERO } else { most };
        let is_stranded = |&child: &NodeId| self.backup(child).is_none_or(|backup| !self.gives_a_way(child, backup));
        let stranded =
            SmallVec::from_iter(self.children(station).iter().copied().filter(is_at_stake).filter(is_stranded));
        let lost: Load = stranded.iter().map(|&child| self.load(child)).sum();
        let failures = if can_fail { stranded.len().min(1) } else { stranded.len() };
        ((lost - most * failures as i64).max(Load::ZERO), stranded)
    }

    /// The stations whose exposure the edits not yet accepted can have changed, sorted.
    pub fn families_touched(&self) -> SmallVec<[NodeId; 32]> {
        let mut families = SmallVec::<[NodeId; 32]>::new();
        // A load or a height changes for all above it, and a way for all who depend on a station below.
        for &node in self.changed() {
            families.extend([node].into_iter().chain(self.parent(node)));
        }
        for &edit in self.journal() {
            let (node, old_parent) = match edit {
                Edit::Linked(child, old) => (child, old.map(|old| old.parent)),
                Edit::Opened(site, _) | Edit::Closed(site, _) | Edit::Fitted(site, _) => (site, None),
                Edit::Backed(..) | Edit::Tuned(..) | Edit::Served(..) => continue,
            };
            for first in [old_parent, self.parent(node)] {
                families.extend(std::iter::successors(first, |&above| self.parent(above)));
            }
            self.visit_subtree(node, &mut |below| {
                families.push(below);
                families.extend(self.dependants(below).iter().filter_map(|&router| self.parent(router)));
            });
        }
        families.sort_unstable();
        families.dedup();
        families
    }

    pub fn visit_subtree(&self, top: NodeId, visit: &mut impl FnMut(NodeId)) {
        visit(top);
        self.children(top).iter().for_each(|&child| self.visit_subtree(child, visit));
    }
}
