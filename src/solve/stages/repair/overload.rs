//! Getting rid of overload.

use crate::model::{Equipment, NodeId};
use crate::network::{Load, Weight};
use crate::solve::rules::Tolerance;
use crate::solve::search::Editor;
use crate::solve::state::State;
use crate::solve::tuning::TUNING;

/// Lessens overload without dropping a client: by other parents, associations and sites, and then by relays.
/// Shedding alone would keep the slow links, each of which chokes its whole neighbourhood.
pub fn relieve(editor: &mut Editor) {
    let (clients, tuning) = (&editor.state.network.clients, &TUNING.repair);
    let typical = Weight(clients.iter().map(|client| client.load).sum::<Load>().0 / clients.len().max(1) as i64);
    for round in 0..tuning.relief_rounds {
        let before = editor.state.overload();
        for node in Vec::from_iter(editor.state.overloaded()) {
            let suspects = editor.state.contributors(node);
            for _ in 0..tuning.tries_per_link {
                if !editor.state.is_overloaded(node) {
                    break;
                }
                let (totals, overload) = (editor.state.totals(), editor.state.overload());
                let suspect = if suspects.is_empty() || editor.chance(tuning.blames_itself) {
                    Some(node)
                } else {
                    editor.pick(&suspects)
                };
                let is_made = suspect.and_then(|suspect| try_edit(editor, suspect, round > 0)) == Some(true);
                let now = editor.state.totals();
                // A new router must take at least a typical client's load off the overload.
                let least_relief = Weight(1) + typical * (now.routers - totals.routers).max(0);
                editor.state.keep_if(
                    is_made && (now.anchors, now.value) >= (totals.anchors, totals.value),
                    Tolerance::up_to(overload - least_relief),
                );
            }
        }
        if round > 1 && editor.state.overload().as_f64() >= (1.0 - tuning.least_relief) * before.as_f64() {
            break;
        }
    }
}

fn try_edit(editor: &mut Editor, suspect: NodeId, may_add: bool) -> Option<bool> {
    let network = editor.state.network;
    if may_add && editor.state.is_exposed(suspect) && editor.chance(0.3) {
        editor.protect(suspect);
        return Some(true);
    }
    if editor.state.access_excess(suspect) > Weight::ZERO && editor.chance(0.5) {
        return Some(if editor.chance(0.3) { editor.retune_access(suspect) } else { hand_over_one(editor, suspect)? });
    }
    let router = if editor.state.is_gateway(suspect) || editor.chance(TUNING.repair.blames_child) {
        editor.random_child(suspect)?
    } else {
        suspect
    };
    let parent = editor.state.parent(router)?;
    // The nearer of a few sites to both ends makes the faster links.
    let longer_hop_sq = |&site: &NodeId| {
        let to = |end: NodeId| network.node(site).at.distance_sq(network.node(end).at);
        to(router).max(to(parent)) as u64
    };
    if may_add && network.has_feeders() && editor.chance(0.3) {
        let way = editor.way_of_kind(router, editor.state.load(router), None, true)?;
        editor.take(router, way);
        return Some(true);
    }
    Some(match editor.below(8) {
        0 | 1 => editor.attach(router, Some(parent)),
        2 => editor.remove(router),
        3 => hand_over_one(editor, router)?,
        4 if editor.state.assigns_channels() => editor.retune(router)?,
        4 | 5 => {
            let site = (0..2).filter_map(|_| editor.pick(&network.neighbours[router])).min_by_key(longer_hop_sq)?;
            editor.is_free(site, Equipment::Router) && editor.relocate(router, site)
        }
        _ => {
            let site = (0..6).filter_map(|_| editor.pick(&network.neighbours[router])).min_by_key(longer_hop_sq)?;
            may_add && editor.is_free(site, Equipment::Router) && editor.insert_above(router, site)
        }
    })
}

fn hand_over_one(editor: &mut Editor, station: NodeId) -> Option<bool> {
    let client = editor.pick(&editor.state.network.covers[station])?;
    Some(editor.state.serving(client) == Some(station) && editor.hand_over(client))
}

/// Those that take the most air for their worth go first, whether they are the radio's own or a neighbour's.
fn shed_access(state: &mut State, station: NodeId) {
    let stations = [station].into_iter().chain(state.contributors(station));
    let mut clients = Vec::from_iter(stations.flat_map(|station| state.clients_of(station)));
    clients.retain(|&client| state.air_of(client) > Weight::ZERO);
    clients.sort_by_cached_key(|&client| {
        (
            state.would_be_owed(client),
            (state.network.clients[client].value.as_f64() / state.air_of(client).as_f64()).to_bits(),
        )
    });
    for client in clients {
        if state.access_excess(station) > Weight::ZERO {
            state.give_up(client);
        }
    }
}

/// Drops clients until nothing is overloaded. Behind an overloaded link the furthest go first,
/// and with the last of them the link itself.
pub fn shed(state: &mut State) {
    // Under protection, what is mended after one drop can expose a router that has been passed already.
    let mut before = None;
    while !state.is_valid() && before.replace(state.totals()) != Some(state.totals()) {
        shed_once(state);
    }
}

fn shed_once(state: &mut State) {
    for station in Vec::from_iter(state.overloaded()) {
        if state.access_excess(station) > Weight::ZERO {
            shed_access(state, station);
        }
    }
    for node in Vec::from_iter(state.overloaded()) {
        for member in [node].into_iter().chain(state.contributors(node)) {
            for router in state.subtree(member).into_iter().rev() {
                for client in state.clients_of(router).collect::<Vec<_>>() {
                    if state.is_overloaded(node) && state.network.clients[client].load > Load::ZERO {
                        state.give_up(client);
                    }
                }
                state.close_if_idle(router);
            }
        }
    }
}
