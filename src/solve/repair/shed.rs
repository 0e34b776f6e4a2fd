//! Dropping the clients that do not fit, and the stations that are left with nothing to carry.

use std::cmp::Reverse;

use crate::model::{DemandId, NodeId, RadioUse};
use crate::network::{Load, Weight};
use crate::solve::rules::{Holder, Tolerance};
use crate::solve::state::State;

/// Drops clients until no air and no wire is overloaded, and gives them. Those that a quota needs go last.
pub fn shed(state: &mut State) -> Vec<DemandId> {
    let mut dropped = Vec::new();
    state.without_mending(|state| {
        for spares_quotas in [true, false] {
            let mut overloaded = Vec::from_iter(state.rules.overloaded());
            // An access radio's clients load the links too, so shedding them first may be enough.
            overloaded.sort_by_key(|holder| holder.1 == RadioUse::Uplink);
            for holder in overloaded {
                shed_for(state, holder, spares_quotas, &mut dropped);
            }
        }
    });
    dropped
}

fn shed_for(state: &mut State, holder: Holder, spares_quotas: bool, dropped: &mut Vec<DemandId>) {
    if !state.rules.is_overloaded(holder) {
        return;
    }
    // An idle station that a feature needs is spared as long as the quotas are.
    let closing = if spares_quotas { Tolerance::NO_MORE } else { Tolerance::ANY };
    let members = [vec![holder], state.rules.air.contributors(holder)].concat();
    let (on_the_air, behind_links) = (clients_on_the_air(state, &members), clients_behind_links(state, &members));
    let in_order = if holder.1 == RadioUse::Uplink { [behind_links, on_the_air] } else { [on_the_air, behind_links] };
    if holder.1 == RadioUse::Uplink {
        state.subtree(holder.0).into_iter().rev().for_each(|station| close_if_idle(state, station, closing));
    }
    for client in in_order.concat() {
        if !state.rules.is_overloaded(holder) {
            return;
        }
        let Some(station) = state.serving(client).filter(|_| !(spares_quotas && state.is_needed_for_quota(client)))
        else {
            continue;
        };
        state.serve(client, None);
        assert!(state.keep(Tolerance::ANY), "serving fewer breaks no rule");
        dropped.push(client);
        // A slow link can be overloaded by its neighbours alone, so it goes with its last client.
        for above in Vec::from_iter(state.ancestry(station)) {
            close_if_idle(state, above, closing);
        }
    }
}

/// The clients of the access radios among these. Those that take the most air for their value come first.
fn clients_on_the_air(state: &State, members: &[Holder]) -> Vec<DemandId> {
    let mut clients = Vec::new();
    for &(station, radio_use) in members {
        let takes_air = |&client: &DemandId| {
            let (band, air) = state.air_of(client);
            RadioUse::Access(band) == radio_use && air > Weight::ZERO
        };
        clients.extend(state.clients_of(station).filter(takes_air));
    }
    clients.sort_by_cached_key(|&client| {
        (state.network.clients[client].value.as_f64() / state.air_of(client).1.as_f64()).to_bits()
    });
    clients
}

/// The clients whose traffic passes the links among these, link by link. Behind each, the furthest come first.
fn clients_behind_links(state: &State, members: &[Holder]) -> Vec<DemandId> {
    let links = members.iter().filter(|member| member.1 == RadioUse::Uplink);
    let stations = links.flat_map(|&(top, _)| state.subtree(top).into_iter().rev());
    let clients = stations.flat_map(|station| state.client_list(station).into_iter().rev());
    clients.filter(|&client| state.network.clients[client].load > Load::ZERO).collect()
}

/// Takes down the stations that carry nothing, unless a feature's rule needs them.
pub fn tidy(state: &mut State) {
    let mut stations = state.purchases();
    stations.sort_by_key(|&station| Reverse(state.depth(station)));
    state.without_mending(|state| {
        stations.into_iter().for_each(|station| close_if_idle(state, station, Tolerance::NO_MORE))
    });
}

fn close_if_idle(state: &mut State, station: NodeId, tolerance: Tolerance) {
    if state.is_idle(station) {
        state.close(station);
        state.keep(tolerance);
    }
}
