//! Faster ways, nearer stations and quieter channels.

use super::{for_each, keep_unless_worse};
use crate::model::{AccessBand, Channel, DemandId, NodeId, RadioUse, Uplink};
use crate::network::Weight;
use crate::solve::objective::Objective;
use crate::solve::rules::channels_for;
use crate::solve::search::Search;
use crate::solve::state::State;

const MOST_ROUNDS: usize = 8;

pub fn polish(search: &mut Search) {
    let (routers, stations) = (search.state.routers(), search.state.stations());
    let airtime = |state: &State| routers.iter().map(|&router| state.route(router).airtime).sum::<f32>();
    for _ in 0..MOST_ROUNDS {
        let before = airtime(&search.state);
        for_each(search, &routers, take_faster_way);
        if airtime(&search.state) >= before {
            break;
        }
    }
    for_each(search, &Vec::from_iter(search.state.network.problem.instance.demand_ids()), take_nearest_station);
    for _ in 0..2 {
        for_each(search, &routers, take_quietest_channel);
        for_each(search, &stations, take_quietest_access_channel);
    }
}

/// The stations that the mesh could link the router to, each with the airtime of the whole way, the least first.
pub fn mesh_parents(state: &State, router: NodeId) -> Vec<(f32, NodeId)> {
    let mut parents = Vec::new();
    state.visit_open_neighbours(router, |parent, rate| {
        parents.push((rate.airtime + state.route(parent).airtime, parent))
    });
    parents.retain(|&(_, parent)| !state.is_at_or_below(parent, router));
    parents.sort_by(|a, b| a.0.total_cmp(&b.0));
    parents
}

fn take_faster_way(state: &mut State, objective: &Objective, router: NodeId) {
    let (backhaul, current) = (&state.network.problem.profile.backhaul, state.route(router).airtime);
    let was_last_resort = state.uplink(router).is_some_and(|uplink| backhaul.is_last_resort(uplink.channel));
    for (_, parent) in mesh_parents(state, router).into_iter().take_while(|&(airtime, _)| airtime < 0.999 * current) {
        let uplink =
            state.rules.air.quietest_uplink_avoiding(state, router, parent, |channel| backhaul.is_last_resort(channel));
        let is_allowed = was_last_resort || !backhaul.is_last_resort(uplink.channel);
        if is_allowed && keep_unless_worse(state, objective, |state| state.link(router, Some(uplink))) {
            return;
        }
    }
}

/// Real clients join the strongest signal, so the plan should expect them there where capacity allows.
fn take_nearest_station(state: &mut State, objective: &Objective, client: DemandId) {
    let (network, Some(current)) = (state.network, state.serving(client)) else { return };
    let distance_sq = |station: NodeId| network.sites[station].at.distance_sq(network.clients[client].at);
    let is_nearer = |&&(station, loss): &&(NodeId, _)| {
        distance_sq(station) < distance_sq(current) && state.has_room(station, client, loss)
    };
    let nearer = state.stations_in_range(client).iter().filter(is_nearer);
    if let Some(&(station, loss)) = nearer.min_by(|a, b| distance_sq(a.0).total_cmp(&distance_sq(b.0))) {
        keep_unless_worse(state, objective, |state| state.serve_over(client, station, loss));
    }
}

/// Retunes the radio that the router's uplink ends at. Weather radar's channels come last, and the two radios of one
/// router should differ.
fn take_quietest_channel(state: &mut State, objective: &Objective, router: NodeId) {
    let Some(old) = state.uplink(router) else { return };
    let (channels, sharing) = (channels_for(state.network, old), state.children_on(old));
    if sharing[0] != router || channels.len() < 2 {
        return;
    }
    let tune = |state: &mut State, channel: Channel| {
        keep_unless_worse(state, objective, |state| {
            if let Some(now) = state.uplink(router) {
                state.relink(now, Uplink { channel, ..now });
            }
        })
    };
    let mut tried = Vec::new();
    for channel in channels {
        state.begin_trial();
        if tune(state, channel) {
            let on_the_same_routers = sharing.iter().flat_map(|&child| state.children(child)).chain([&old.parent]);
            let repeats =
                on_the_same_routers.filter(|&&node| state.uplink(node).is_some_and(|up| up.channel == channel)).count();
            let excess: Weight = sharing.iter().map(|&child| state.rules.air.excess((child, RadioUse::Uplink))).sum();
            let is_last_resort = state.network.problem.profile.backhaul.is_last_resort(channel);
            tried.push((is_last_resort, repeats, excess, channel != old.channel, channel));
        }
        state.revert_trial();
    }
    if let Some((.., channel)) = tried.into_iter().min() {
        tune(state, channel);
    }
}

fn take_quietest_access_channel(state: &mut State, objective: &Objective, station: NodeId) {
    let (Some(old), device) = (state.station(station).access_channel, state.choice(station).device) else { return };
    let air = |channel| state.rules.air.air_around_access(state, station, AccessBand::Ghz2_4, channel, device);
    let quietest = state
        .network
        .problem
        .profile
        .access
        .channels
        .iter()
        .copied()
        .min_by_key(|&channel| (air(channel), channel != old));
    keep_unless_worse(state, objective, |state| state.tune(station, quietest));
}
