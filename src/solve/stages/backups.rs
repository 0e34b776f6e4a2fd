//! A second parent for each router, where the plan stays valid with it; and under protection, room for those it needs.
//!
//! Dropping a client or a backup never spoils another backup's air, so one pass over the stations is enough.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::rehearsal::Failure;
use crate::model::{DemandId, NodeId, Uplink};
use crate::network::{Load, Worth};
use crate::solve::rules::Tolerance;
use crate::solve::state::State;
use crate::solve::tuning::TUNING;

struct Finder<'s, 'a> {
    state: &'s mut State<'a>,
    /// Those that the search has counted on.
    planned: BTreeMap<NodeId, Uplink>,
    /// If nothing else has changed, a router that had no backup is meant to have none.
    adds_none: bool,
}

/// Afterwards the state only takes edits that leave the backups as they are.
pub fn find_backups(state: &mut State) {
    let (plan, protects) = (state.to_plan(), state.network.problem.instance.limits.protection.is_some());
    let is_unchanged = state.earlier.is_some_and(|earlier| {
        earlier.is_same_job && earlier.plan.routers == plan.routers && earlier.plan.serving == plan.serving
    });
    // Backups take the radios that are there, and leave them.
    state.hold_devices(true);
    let mut finder = Finder { planned: state.give_up_backups(), state, adds_none: is_unchanged && !protects };
    let stations = Vec::from_iter(finder.state.network.node_ids().filter(|&node| finder.state.is_open(node)));
    for &station in &stations {
        finder.back_up_children(station);
        while protects && finder.state.exposure(station).0 > Load::ZERO {
            if !finder.buy_feeder(station) {
                finder.make_room(station);
            }
            finder.back_up_children(station);
        }
    }
    if protects {
        stations.iter().for_each(|&router| finder.save_feeder(router));
        let mut purchases = finder.state.purchases();
        purchases.sort_by_key(|&station| Reverse(finder.state.depth(station)));
        purchases.into_iter().for_each(|station| finder.close_if_needless(station));
        stations.into_iter().for_each(|station| finder.back_up_children(station));
    }
}

impl Finder<'_, '_> {
    /// The heaviest first, and again while one child's backup may have given another a way.
    fn back_up_children(&mut self, station: NodeId) {
        let mut waiting = self.state.children(station).to_vec();
        waiting.retain(|&child| self.state.backup(child).is_none());
        waiting.sort_by_key(|&child| Reverse(self.state.load(child)));
        let mut count = usize::MAX;
        while std::mem::replace(&mut count, waiting.len()) > waiting.len() {
            waiting.retain(|&child| !self.choices(child).into_iter().any(|backup| self.try_backup(child, backup)));
            if !self.state.can_fail(station) {
                break;
            }
        }
    }

    fn set(&mut self, router: NodeId, backup: Option<Uplink>) -> bool {
        let (network, cost) = (self.state.network, self.state.totals().cost);
        self.state.back_up(router, backup);
        let budget = network.problem.instance.limits.budget.map(|budget| network.units.budget(budget).max(cost));
        let is_affordable = budget.is_none_or(|budget| self.state.totals().cost <= budget);
        self.state.keep_if(is_affordable, Tolerance::NONE)
    }

    fn try_backup(&mut self, router: NodeId, backup: Uplink) -> bool {
        let is_sound = self.set(router, Some(backup)) && self.is_survived(router);
        is_sound || !self.set(router, None)
    }

    /// Gives a child of an exposed station an aimed backup, if one will do as things stand.
    fn buy_feeder(&mut self, station: NodeId) -> bool {
        let mut stranded = self.state.exposure(station).1;
        stranded.sort_by_key(|&child| {
            (self.planned.get(&child).is_none_or(|backup| backup.aim.is_none()), Reverse(self.state.load(child)))
        });
        stranded
            .into_iter()
            .any(|child| self.aimed_choices(child).into_iter().any(|backup| self.try_backup(child, backup)))
    }

    fn aimed_choices(&mut self, router: NodeId) -> Vec<Uplink> {
        if !self.state.network.has_feeders() {
            return Vec::new();
        }
        let backups = self.state.aimed_backups(
            router,
            self.planned.get(&router).copied().filter(|it| it.aim.is_some()),
            TUNING.protection.backups_weighed,
        );
        self.state.roll_back();
        backups
    }

    /// The earlier plan's comes first, and then the search's; else one of the mesh that survives the loss of the parent itself.
    fn choices(&mut self, router: NodeId) -> Vec<Uplink> {
        let planned =
            self.planned.get(&router).copied().filter(|&it| it.aim.is_some() && self.state.can_have(router, it));
        let aimed = self.state.earlier_aimed_backup(router).or(planned);
        self.state.roll_back();
        let (state, backhaul) = (&*self.state, &self.state.network.problem.profile.backhaul);
        let kept = state.earlier.and_then(|earlier| earlier.plan.backups.get(&router)).copied();
        let Some(parent) = state.parent(router).filter(|_| kept.is_some() || !self.adds_none) else {
            return Vec::new();
        };
        let (planned, mut others) = (self.planned.get(&router).map(|backup| backup.parent), Vec::new());
        state.visit_open_neighbours(router, |other, _| others.push(other));
        others.sort_by_key(|&other| {
            let speed = Reverse(state.network.capacity(router, other));
            (Some(other) != planned, state.root_avoiding(other, parent).is_none(), speed, other)
        });
        let kept = kept
            .filter(|kept| kept.aim.is_none() && others.contains(&kept.parent) && backhaul.has_channel(kept.channel));
        others.retain(|&other| state.gives_a_way(router, Uplink::mesh(other, 0)));
        let is_last_resort = |channel| backhaul.is_last_resort(channel);
        let ways = |other| {
            [state.quietest_uplink_avoiding(router, other, is_last_resort), state.quietest_uplink(router, other)]
        };
        let kept = kept.filter(|&kept| state.gives_a_way(router, kept));
        let mut uplinks = Vec::from_iter(aimed.into_iter().chain(kept).chain(others.into_iter().flat_map(ways)));
        uplinks.dedup();
        uplinks
    }

    /// Drops the least that lets a child of an exposed station have a backup, or else that ends the exposure.
    fn make_room(&mut self, station: NodeId) {
        let mut best = (self.beyond_the_limit(station), None);
        for child in self.state.exposure(station).1 {
            let of_mesh = self.choices(child).into_iter().take(TUNING.protection.backups_weighed);
            for backup in of_mesh.chain(self.aimed_choices(child)) {
                if let Some(clients) =
                    self.casualties(child, backup).filter(|them| self.value(them) < self.value(&best.0))
                {
                    best = (clients, Some((child, backup)));
                }
            }
        }
        best.0.into_iter().for_each(|client| self.state.serve(client, None));
        assert!(self.state.keep_if(true, Tolerance::NONE), "serving fewer breaks no rule");
        best.1.inspect(|&(child, backup)| assert!(self.try_backup(child, backup), "room has been made for it"));
    }

    fn casualties(&mut self, router: NodeId, backup: Uplink) -> Option<Vec<DemandId>> {
        self.set(router, Some(backup)).then_some(())?;
        let each: Option<Vec<_>> =
            Failure::concerning(self.state, router).map(|it| it.casualties(self.state)).collect();
        self.set(router, None);
        let mut clients = each?.concat();
        clients.sort_unstable();
        clients.dedup();
        Some(clients)
    }

    /// Clients that are cut off with the station's children, the least valuable first, until the rest is within the limit.
    fn beyond_the_limit(&mut self, station: NodeId) -> Vec<DemandId> {
        let (state, mut clients) = (&mut *self.state, Vec::new());
        for child in state.exposure(station).1 {
            let mut below =
                Vec::from_iter(state.subtree(child).into_iter().rev().flat_map(|node| state.clients_of(node)));
            below.retain(|&id| state.network.clients[id].load > Load::ZERO);
            below.sort_by_key(|&id| {
                (state.network.clients[id].value.as_f64() / state.network.clients[id].load.as_f64()).to_bits()
            });
            for client in below {
                let (excess, stranded) = state.exposure(station);
                if excess > Load::ZERO && stranded.contains(&child) {
                    state.serve(client, None);
                    clients.push(client);
                }
            }
        }
        state.roll_back();
        clients
    }

    fn value(&self, clients: &[DemandId]) -> Worth {
        clients.iter().map(|&client| self.state.network.clients[client].value).sum()
    }

    /// Puts a backup of the mesh in place of an aimed one, where that will do too.
    fn save_feeder(&mut self, router: NodeId) {
        let (Some(old), Some(parent)) =
            (self.state.backup(router).filter(|it| it.aim.is_some()), self.state.parent(router))
        else {
            return;
        };
        if self.planned.remove(&router) != Some(old) || !self.set(router, None) {
            return;
        }
        let is_safe = |state: &State| {
            let is_sound = |&child: &NodeId| state.backup(child).is_none_or(|backup| state.gives_a_way(child, backup));
            state.exposure(parent).0 == Load::ZERO && state.children(parent).iter().all(is_sound)
        };
        let is_replaced = self.choices(router).into_iter().any(|backup| {
            self.set(router, Some(backup)) && is_safe(self.state) && self.is_survived(router) || !self.set(router, None)
        });
        if !is_replaced {
            self.state.back_up(router, Some(old));
            assert!(self.state.keep_if(true, Tolerance::NONE), "the backup was sound before");
        }
    }

    fn is_survived(&mut self, router: NodeId) -> bool {
        Failure::concerning(self.state, router).all(|failure| failure.is_survived(self.state))
    }

    /// Takes down a station that carries nothing, unless it is a backup that the plan needs.
    fn close_if_needless(&mut self, station: NodeId) {
        let state = &mut *self.state;
        if state.is_idle(station) {
            let dependants = state.dependants(station).to_vec();
            dependants.iter().for_each(|&router| state.back_up(router, None));
            state.close(station);
            let is_sound = |&child: &NodeId| state.backup(child).is_none_or(|backup| state.gives_a_way(child, backup));
            let is_safe =
                |parent| state.exposure(parent).0 == Load::ZERO && state.children(parent).iter().all(is_sound);
            let is_needless = dependants.iter().filter_map(|&router| state.parent(router)).all(is_safe);
            state.keep_if(is_needless, Tolerance::NONE);
        }
    }
}
