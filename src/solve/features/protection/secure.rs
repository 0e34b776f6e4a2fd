//! Making a plan survive the rehearsal of every failure, and giving spare backups to the routers that can have one.
//!
//! Dropping a client or a backup never takes air from another backup, so one pass over the stations is enough.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::mend::{aimed_backups, earlier_aimed_backup};
use super::rehearsal::Failure;
use super::ways::{UNTUNED, can_fail, exposure, gives_a_way, has_a_way};
use crate::model::{Channel, DemandId, NodeId, Uplink, Xy};
use crate::network::{Load, Worth};
use crate::solve::rules::Tolerance;
use crate::solve::state::State;
use crate::solve::trees::Nodes;

/// Where no backup has room, so many of each kind are weighed by the demand that must go to make some.
const BACKUPS_WEIGHED: usize = 4;

/// Leaves only backups that are tuned and have room, and drops the least demand that it can where a failure would
/// still cut off too much. The plan must be within its capacities. It looks at the stations that are due.
pub fn secure(state: &mut State, is_due: impl Fn(Xy) -> bool) {
    if state.accounts.exposures.is_none() {
        return;
    }
    state.without_mending(|state| {
        for station in state.stations() {
            if is_due(state.network.sites[station].at) && !is_secure(state, station) {
                secure_family(state, station);
            }
        }
    });
}

/// Gives a backup to each router that has none and can have one for nothing. When planning again, a router that had
/// none is left so, as that may have been the planner's edit, unless an unprotected plan has changed.
pub fn add_spare_backups(state: &mut State) {
    let is_protected = state.accounts.exposures.is_some();
    let is_unchanged = state.earlier.is_some_and(|earlier| {
        let plan = state.to_plan();
        earlier.is_same_job
            && earlier.plan.routers.keys().eq(plan.routers.keys())
            && earlier.plan.serving == plan.serving
    });
    state.without_mending(|state| {
        for station in state.stations() {
            let mut children = Nodes::from_slice(state.children(station));
            children.retain(|child| {
                let was = state.earlier.map(|earlier| earlier.station(*child));
                let had_none = was.is_some_and(|was| was.equipment.is_some() && was.backup.is_none());
                state.backup(*child).is_none() && !(had_none && (is_protected || is_unchanged))
            });
            back_up_all(state, children.into_iter().map(|child| (child, None)).collect());
        }
    });
}

/// Each router that is to get a backup, with the one that the search had counted on.
type Waiting = SmallVec<[(NodeId, Option<Uplink>); 8]>;

fn is_secure(state: &mut State, station: NodeId) -> bool {
    let mut backed_up = Nodes::from_slice(state.children(station));
    backed_up.retain(|child| state.backup(*child).is_some());
    exposure(state, station).excess == Load::ZERO
        && backed_up.iter().all(|&child| has_a_way(state, child) && has_a_radio(state, child))
        && backed_up.iter().all(|&child| Failure::Uplink(child).is_survived(state))
        && (backed_up.is_empty() || !can_fail(state, station) || Failure::Station(station).is_survived(state))
}

fn secure_family(state: &mut State, station: NodeId) {
    let children = Nodes::from_slice(state.children(station));
    let planned: Waiting = children.iter().map(|&child| (child, state.backup(child))).collect();
    for &child in &children {
        state.back_up(child, None);
    }
    assert!(state.keep(Tolerance::ANY), "no hard rule asks for a backup");

    back_up_all(state, planned.iter().copied().filter(|(_, backup)| backup.is_some()).collect());
    while exposure(state, station).excess > Load::ZERO {
        let stranded = exposure(state, station).stranded;
        let waiting = planned.iter().copied().filter(|(child, _)| stranded.contains(child)).collect();
        if !back_up_all(state, waiting) && !buy_feeder(state, &stranded) {
            make_room(state, station, &planned);
        }
    }
}

/// Takes the heaviest first, and goes round again while one child's backup may have given another a way.
/// It gives whether any got one.
fn back_up_all(state: &mut State, mut waiting: Waiting) -> bool {
    waiting.sort_by_key(|&(child, _)| Reverse(state.load(child)));
    let at_first = waiting.len();
    loop {
        let before = waiting.len();
        waiting.retain(|&mut (child, planned)| {
            !free_choices(state, child, planned).into_iter().any(|backup| try_backup(state, child, backup))
        });
        let go_together = |&(child, _): &(NodeId, _)| state.parent(child).is_some_and(|parent| can_fail(state, parent));
        if waiting.len() == before || !waiting.iter().any(go_together) {
            return waiting.len() < at_first;
        }
    }
}

fn buy_feeder(state: &mut State, stranded: &[NodeId]) -> bool {
    let mut routers = Nodes::from_slice(stranded);
    routers.sort_by_key(|&router| Reverse(state.load(router)));
    routers
        .into_iter()
        .any(|router| aimed_choices(state, router).into_iter().any(|backup| try_backup(state, router, backup)))
}

/// Drops the least that lets a child of an exposed station have a backup, or else the least that ends the exposure.
fn make_room(state: &mut State, station: NodeId, planned: &Waiting) {
    let value = |state: &State, clients: &[DemandId]| -> Worth {
        // A client that a quota needs weighs as much as many others.
        let weight = |client| if state.is_needed_for_quota(client) { 100 } else { 1 };
        clients.iter().map(|&client| state.network.clients[client].value * weight(client)).sum()
    };
    let (mut dropped, mut gained) = (beyond_the_limit(state, station), None);
    let stranded = exposure(state, station).stranded;
    for &(child, planned) in planned.iter().filter(|(child, _)| stranded.contains(child)) {
        let free = free_choices(state, child, planned).into_iter().take(BACKUPS_WEIGHED);
        for backup in free.chain(aimed_choices(state, child)) {
            let casualties = casualties(state, child, backup).filter(|clients| !clients.is_empty());
            if let Some(clients) = casualties.filter(|clients| value(state, clients) < value(state, &dropped)) {
                (dropped, gained) = (clients, Some((child, backup)));
            }
        }
    }
    for client in dropped {
        state.serve(client, None);
    }
    assert!(state.keep(Tolerance::ANY), "serving fewer breaks no rule");
    if let Some((child, backup)) = gained {
        try_backup(state, child, backup);
    }
}

/// The backups that need no purchase beyond what was planned. The planned one comes first and the earlier plan's next.
/// Of the others, those that would survive the loss of the parent come first, and then the fastest.
fn free_choices(state: &mut State, router: NodeId, planned: Option<Uplink>) -> Vec<Uplink> {
    let Some(parent) = state.parent(router) else { return Vec::new() };
    let (network, earlier_aimed) = (state.network, earlier_aimed_backup(state, router));
    state.roll_back();
    let earlier = state.earlier.and_then(|earlier| earlier.station(router).backup);
    let is_possible = |backup: &Uplink| {
        state.is_open(backup.parent) && network.is_open_to(router, *backup) && gives_a_way(state, router, *backup)
    };
    let is_tuned =
        |backup: &Uplink| backup.aim.is_some() || network.problem.profile.backhaul.has_channel(backup.channel);
    let known = [planned, earlier_aimed, earlier.filter(|backup| backup.aim.is_none())];
    let mut choices = Vec::from_iter(known.into_iter().flatten().filter(is_tuned).filter(is_possible));

    let mut others = Vec::new();
    state.visit_open_neighbours(router, |other, rate| {
        if gives_a_way(state, router, Uplink::mesh(other, UNTUNED)) {
            let is_planned = planned.is_some_and(|planned| planned.parent == other);
            others.push((!is_planned, state.is_at_or_below(other, parent), Reverse(rate.capacity), other));
        }
    });
    others.sort_unstable();
    for (.., other) in others {
        choices.extend(standby_channels(state, router, other).into_iter().map(|channel| Uplink::mesh(other, channel)));
    }
    choices.dedup();
    choices
}

/// The channels that the parent's radios have or are kept for, leaving out the router's own backup.
fn channels_taken(state: &State, router: NodeId, parent: NodeId) -> SmallVec<[Channel; 8]> {
    let mut channels = state.downlink_channels(parent, None);
    let others = state.dependants(parent).iter().filter(|&&other| other != router);
    for backup in others.filter_map(|&other| state.backup(other)) {
        if backup.aim.is_none() && backup.channel != UNTUNED && !channels.contains(&backup.channel) {
            channels.push(backup.channel);
        }
    }
    channels
}

/// The best two channels for a standby link of the mesh. Weather radar's come last.
fn standby_channels(state: &State, router: NodeId, parent: NodeId) -> SmallVec<[Channel; 8]> {
    let backhaul = &state.network.problem.profile.backhaul;
    let Some(airtime) = backhaul.airtime() else { return SmallVec::from_slice(&[UNTUNED]) };
    let mut channels = channels_taken(state, router, parent);
    if channels.len() < state.downlink_radios(parent, state.choice(parent).device) {
        channels = SmallVec::from_slice(&airtime.channels);
    }
    if channels.len() < 2 {
        return channels;
    }
    let air = |channel| state.rules.air.air_around_link(state, router, Uplink::mesh(parent, channel));
    let mut ranked = Vec::from_iter(channels.into_iter().filter_map(|channel| Some((air(channel)?, channel))));
    ranked.sort_unstable();
    let usual = ranked.iter().find(|(_, channel)| !backhaul.is_last_resort(*channel));
    usual.into_iter().chain(ranked.first()).map(|&(_, channel)| channel).collect()
}

/// Whether the router's backup has a channel, and its parent a radio to keep on that channel.
fn has_a_radio(state: &State, router: NodeId) -> bool {
    let Some(backup) = state.backup(router).filter(|backup| backup.aim.is_none()) else { return true };
    if state.network.problem.profile.backhaul.airtime().is_none() {
        return true;
    }
    let taken = channels_taken(state, router, backup.parent);
    let needed = taken.len() + usize::from(!taken.contains(&backup.channel));
    let is_in_use = state.downlink_channels(backup.parent, None).contains(&backup.channel);
    backup.channel != UNTUNED
        && (is_in_use || needed <= state.downlink_radios(backup.parent, state.choice(backup.parent).device))
}

fn aimed_choices(state: &mut State, router: NodeId) -> Vec<Uplink> {
    if !state.network.has_feeders() {
        return Vec::new();
    }
    let (trees, rules) = state.trees_and_rules();
    aimed_backups(trees, rules, router, BACKUPS_WEIGHED)
}

/// Gives the router the backup if the radios and the budget allow it, and commits.
fn set_backup(state: &mut State, router: NodeId, backup: Uplink) -> bool {
    let (network, cost) = (state.network, state.totals().cost);
    let budget = network.problem.instance.limits.budget.map(|budget| network.units.budget(budget).max(cost));
    state.back_up(router, Some(backup));
    // A standby link of the mesh takes a radio that those which end at this router may be counting on.
    let keeps_its_radios = state
        .dependants(router)
        .iter()
        .all(|&other| state.backup(other).is_some_and(|it| it.channel == UNTUNED) || has_a_radio(state, other));
    if !has_a_radio(state, router) || !keeps_its_radios {
        state.roll_back();
        return false;
    }
    state.keep_if(Tolerance::ANY, |totals| budget.is_none_or(|budget| totals.cost <= budget))
}

fn drop_backup(state: &mut State, router: NodeId) {
    state.back_up(router, None);
    assert!(state.keep(Tolerance::ANY), "no hard rule asks for a backup");
}

/// Gives the router the backup if the plan then survives the failures in which it is used.
fn try_backup(state: &mut State, router: NodeId, backup: Uplink) -> bool {
    if !set_backup(state, router, backup) {
        return false;
    }
    let is_survived = Failure::concerning(state, router).all(|failure| failure.is_survived(state));
    if !is_survived {
        drop_backup(state, router);
    }
    is_survived
}

/// The clients that must go for the backup to have room, sorted.
fn casualties(state: &mut State, router: NodeId, backup: Uplink) -> Option<Vec<DemandId>> {
    if !set_backup(state, router, backup) {
        return None;
    }
    let each: Option<Vec<_>> = Failure::concerning(state, router).map(|failure| failure.casualties(state)).collect();
    drop_backup(state, router);
    let mut clients = each?.concat();
    clients.sort_unstable();
    clients.dedup();
    Some(clients)
}

/// The clients that must go if the station's stranded children get no backup, the least valuable for their load first.
fn beyond_the_limit(state: &mut State, station: NodeId) -> Vec<DemandId> {
    let (network, mut dropped) = (state.network, Vec::new());
    for child in exposure(state, station).stranded {
        let mut below = Vec::from_iter(state.subtree(child).into_iter().rev().flat_map(|node| state.clients_of(node)));
        below.retain(|&id| network.clients[id].load > Load::ZERO);
        below.sort_by_cached_key(|&id| {
            let client = &network.clients[id];
            (state.is_needed_for_quota(id), (client.value.as_f64() / client.load.as_f64()).to_bits())
        });
        for client in below {
            let exposure = exposure(state, station);
            if exposure.excess == Load::ZERO || !exposure.stranded.contains(&child) {
                break;
            }
            state.serve(client, None);
            state.carry_loads();
            dropped.push(client);
        }
    }
    state.roll_back();
    dropped
}
