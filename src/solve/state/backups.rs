//! Keeping a backup for every router that can have one, as the trees change.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::Patch;
use super::{State, Wish};
use crate::model::Plan;
use crate::model::{DeviceId, Equipment, NodeId, Uplink};
use crate::network::Load;
use crate::network::Network;
use crate::solve::Earlier;
use crate::solve::rules::Tolerance;
use crate::solve::trees::{Edit, UNTUNED};

impl<'a> State<'a> {
    /// A valid plan, as after `give_up_backups`: the search no longer cares for its backups or its devices.
    pub fn finished(network: &'a Network<'a>, earlier: Option<&'a Earlier>, plan: &Plan) -> Self {
        let mut state = Self::new(network, earlier);
        (state.rules.protection, state.holds_devices) = (Default::default(), true);
        let is_built = state.apply(&Patch::building(plan));
        for anchor in network.client_ids().filter(|&client| network.clients[client].is_anchor) {
            let site = network.covered_by[anchor].first().copied().filter(|&site| state.is_open(site));
            state.serve(anchor, site);
        }
        assert!(state.keep_if(is_built, Tolerance::NONE), "a valid plan breaks no rule");
        state
    }

    /// Whether backups are part of the search.
    #[inline]
    pub fn protects(&self) -> bool {
        self.rules.protection.is_in_force
    }

    /// Whether its want of a backup lets a failure cut off too much.
    pub fn is_exposed(&self, router: NodeId) -> bool {
        self.rules.protection.exposes(router)
    }

    /// Ends the search's care of backups. Takes them all off, and gives them.
    pub fn give_up_backups(&mut self) -> BTreeMap<NodeId, Uplink> {
        self.rules.protection = Default::default();
        let backups = self.to_plan().backups;
        backups.keys().for_each(|&router| self.back_up(router, None));
        assert!(self.keep_if(true, Tolerance::ANY), "no hard rule asks for a backup");
        backups
    }

    /// Drops the backups that the edits have spoilt, and finds new ones about them.
    pub(super) fn mend_backups(&mut self) {
        let mut families = self.families_touched();
        for &edit in self.journal().iter().filter(|_| !self.is_valid()) {
            if let Edit::Linked(top, _) | Edit::Opened(top, _) = edit {
                self.visit_subtree(top, &mut |station| {
                    self.visit_open_neighbours(station, |router, _| {
                        families.extend(self.parent(router).filter(|_| self.is_exposed(router)));
                    });
                });
            }
        }
        families.sort_unstable();
        families.dedup();
        for parent in families {
            let children = SmallVec::<[NodeId; 8]>::from_slice(self.children(parent));
            self.work += 2 + 3 * children.len() as u64;
            // A backup that costs money must be needed anew.
            let paid: SmallVec<[_; 2]> = children
                .iter()
                .filter_map(|&child| Some((child, self.backup(child).filter(|it| it.aim.is_some())?)))
                .collect();
            paid.iter().for_each(|&(child, _)| self.back_up(child, None));
            // A child's way may lead through a sibling's backup, so each change can call for another.
            let is_spoilt = |state: &State, child| state.backup(child).is_some_and(|it| !state.gives_a_way(child, it));
            while let Some(&child) = children.iter().find(|&&child| is_spoilt(self, child)) {
                self.back_up(child, None);
            }
            loop {
                while children.iter().filter(|&&child| self.find_backup(child)).count() > 0 && children.len() > 1 {}
                if !(self.network.has_given_devices() && self.buy_backup(parent, &paid)) {
                    break;
                }
            }
        }
    }

    /// Whether both have the mesh radios for a standby link; or, if they `may_change`, could be devices that have.
    fn has_radios_to_spare(&self, router: NodeId, parent: NodeId, may_change: bool) -> bool {
        let problem = self.network.problem;
        let could_be = |node: NodeId, test: &dyn Fn(DeviceId) -> bool| {
            test(self.fit(node).device)
                || may_change && self.is_router(node) && self.devices_by_price(node).into_iter().any(test)
        };
        !self.network.picks_devices || {
            let in_use = self
                .downlink_channels(router, None)
                .len()
                .max(self.ways_down(router).any(|way| way.1.aim.is_none()).into());
            could_be(parent, &|device| self.downlink_radios(parent, device) > 0)
                && could_be(router, &|device| {
                    problem.downlink_radios(router, Equipment::Router, device, true) >= in_use
                })
        }
    }

    /// One for a child that the station's failure must not cut off: in the mesh with other devices, or else aimed.
    /// Those that are `known` are preferred.
    fn buy_backup(&mut self, station: NodeId, known: &[(NodeId, Uplink)]) -> bool {
        let (excess, stranded) = self.exposure(station);
        stranded.into_iter().take_while(|_| excess > Load::ZERO).any(|router| {
            let mut backup = None;
            self.visit_open_neighbours(router, |parent, _| {
                let is_possible = |&it: &Uplink| {
                    self.network.picks_devices
                        && self.has_radios_to_spare(router, parent, true)
                        && self.gives_a_way(router, it)
                };
                backup = backup.or_else(|| Some(Uplink::mesh(parent, UNTUNED)).filter(is_possible));
            });
            let known = known.iter().find(|known| known.0 == router).map(|known| known.1);
            let backup = backup.or_else(|| self.aimed_backups(router, known, 1).pop());
            backup.inspect(|_| self.back_up(router, backup)).is_some()
        })
    }

    /// At most so many feeders that give the router a way: first one that is `known` or was the earlier plan's, and
    /// then the cheapest.
    pub fn aimed_backups(&mut self, router: NodeId, known: Option<Uplink>, most: usize) -> Vec<Uplink> {
        let like = known
            .or(self.earlier.and_then(|earlier| earlier.plan.backups.get(&router)).copied())
            .filter(|like| like.aim.is_some());
        let mut found = Vec::from_iter(like.filter(|&like| self.can_have(router, like)));
        if found.len() < most {
            let wish = Wish { child: router, replaces: None, like, most_hops: self.most_hops(router), may_turn: false };
            let mut parents = self.stations_in_aim(router);
            parents
                .retain(|parent| Some(*parent) != self.parent(router) && self.root_avoiding(*parent, router).is_some());
            let mut aimings = Vec::from_iter(parents.into_iter().filter_map(|parent| self.aiming(wish, parent)));
            aimings.sort_by_key(|aiming| (aiming.price.to_bits(), self.depth(aiming.uplink.parent)));
            let others =
                aimings.into_iter().map(|aiming| aiming.uplink).filter(|&backup| self.gives_a_way(router, backup));
            found.extend(others.take(most - found.len()));
        }
        found
    }

    /// If it can stay. Its radios are up already, so under protection it is kept though a cheaper one would do.
    pub fn earlier_aimed_backup(&mut self, router: NodeId) -> Option<Uplink> {
        let earlier = self.earlier.filter(|_| self.network.problem.instance.limits.protection.is_some())?;
        earlier
            .plan
            .backups
            .get(&router)
            .copied()
            .filter(|&backup| backup.aim.is_some() && self.can_have(router, backup))
    }

    /// Of an aimed backup, for a router that has none.
    pub fn can_have(&mut self, router: NodeId, backup: Uplink) -> bool {
        self.is_open(backup.parent)
            && self.network.is_open_to(router, backup)
            && self.gives_a_way(router, backup)
            && self.fits_both_poles(router, backup)
    }

    fn fits_both_poles(&mut self, router: NodeId, backup: Uplink) -> bool {
        self.back_up(router, Some(backup));
        let fits = [router, backup.parent].into_iter().all(|node| {
            let pole = self.pole(node, None);
            self.holds(node, &pole) && self.price_of_pole(node, self.fit(node).device, &pole).is_some()
        });
        self.back_up(router, None);
        fits
    }

    /// False if the router has one already, or can have none. The earlier plan's is preferred, and then the fewest hops.
    fn find_backup(&mut self, router: NodeId) -> bool {
        if self.backup(router).is_some() {
            return false;
        }
        if let backup @ Some(_) = self.earlier_aimed_backup(router) {
            self.back_up(router, backup);
            return true;
        }
        let earlier = self.earlier.and_then(|earlier| earlier.plan.backups.get(&router)).map(|backup| backup.parent);
        let (mut best, mut work) = (None, 4);
        self.visit_open_neighbours(router, |parent, _| {
            let (rank, backup) = ((Some(parent) != earlier, self.depth(parent)), Uplink::mesh(parent, UNTUNED));
            if best.is_none_or(|(best, _)| rank < best)
                && self.has_radios_to_spare(router, parent, false)
                && self.gives_a_way(router, backup)
            {
                best = Some((rank, backup));
            }
            work += 2;
        });
        self.work += work;
        self.back_up(router, best.map(|(_, backup)| backup));
        best.is_some()
    }
}
