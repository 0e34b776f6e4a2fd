//! The search stops at any plan that is just valid. This spends the slack well, at no cost in routers or service.

use crate::model::{Channel, NodeId, Uplink};
use crate::network::Weight;
use crate::solve::rules::Tolerance;
use crate::solve::search::Search;

const MAX_ROUNDS: usize = 8;

pub fn polish(search: &mut Search) {
    for _ in 0..MAX_ROUNDS {
        let routers = search.state.routers();
        if routers.into_iter().filter(|&router| take_better_parent(search, router)).count() == 0 {
            break;
        }
    }
    take_nearest_routers(search);
    for _ in 0..2 {
        search.state.routers().into_iter().for_each(|router| take_quietest_channel(search, router));
        search.state.network.node_ids().for_each(|station| take_quietest_access_channel(search, station));
    }
}

fn take_quietest_access_channel(search: &mut Search, station: NodeId) {
    let (goal, state) = (search.goal, &mut search.state);
    let (Some(old), rank) = (state.access_channel(station), goal.rank(state.totals())) else { return };
    let channels = state.network.problem.profile.access.channels.iter().copied();
    let quietest = channels.min_by_key(|&channel| (state.access_air_around(station, channel), channel != old));
    state.tune(station, quietest);
    state.keep_if(goal.rank(state.totals()) >= rank, Tolerance::NONE);
}

fn take_better_parent(search: &mut Search, router: NodeId) -> bool {
    let (goal, state) = (search.goal, &mut search.state);
    let mut parents = Vec::new();
    state.visit_open_neighbours(router, |parent, rate_mbps| {
        parents.push((1.0 / rate_mbps + state.airtime(parent), parent))
    });
    let (current, rank) = (state.airtime(router), goal.rank(state.totals()));
    parents.retain(|&(airtime, parent)| airtime < 0.999 * current && state.root_avoiding(parent, router).is_some());
    let backhaul = &state.network.problem.profile.backhaul;
    let was_last_resort = state.uplink(router).is_some_and(|uplink| backhaul.is_last_resort(uplink.channel));
    parents.sort_by(|a, b| a.0.total_cmp(&b.0));
    parents.into_iter().any(|(_, parent)| {
        let uplink = state.quietest_uplink_avoiding(router, parent, |channel| backhaul.is_last_resort(channel));
        state.link(router, Some(uplink));
        let is_no_worse =
            goal.rank(state.mended_totals()) >= rank && (was_last_resort || !backhaul.is_last_resort(uplink.channel));
        state.keep_if(is_no_worse, Tolerance::NONE)
    })
}

/// Retunes the radio that the router's uplink ends at. Weather radar's channels come last; and the two radios of
/// one router should differ.
fn take_quietest_channel(search: &mut Search, router: NodeId) {
    let (goal, state) = (search.goal, &mut search.state);
    let Some(old) = state.uplink(router) else { return };
    let channels = state.channels_for(old);
    let sharing = state.children_on(old);
    let rank = goal.rank(state.totals());
    let mut tune = |channel: Channel| {
        let new = Uplink { channel, ..old };
        if old.aim.is_some() {
            let now = state.uplink(router)?;
            state.relink(now, new);
        } else {
            sharing.iter().for_each(|&child| state.link(child, Some(new)));
        }
        let is_no_worse = goal.rank(state.mended_totals()) >= rank;
        state.keep_if(is_no_worse, Tolerance::NONE).then(|| {
            let on_the_same_routers = sharing.iter().flat_map(|&child| state.children(child)).chain([&old.parent]);
            let repeats =
                on_the_same_routers.filter(|&&node| state.uplink(node).is_some_and(|up| up.channel == channel)).count();
            (
                state.network.problem.profile.backhaul.is_last_resort(channel),
                repeats,
                sharing.iter().map(|&child| state.air_excess(child)).sum::<Weight>(),
                channel != old.channel,
                channel,
            )
        })
    };
    if sharing[0] == router
        && let Some((.., channel)) = channels.into_iter().filter_map(&mut tune).min()
    {
        tune(channel);
    }
}

/// Real clients join the strongest signal, so the plan should expect them there where capacity allows.
fn take_nearest_routers(search: &mut Search) {
    let (network, goal, state) = (search.state.network, search.goal, &mut search.state);
    for client in network.problem.instance.demand_ids() {
        let Some(current) = state.serving(client) else { continue };
        let distance_sq = |node: NodeId| network.node(node).at.distance_sq(network.clients[client].at);
        let nearer = network.covered_by[client].iter().copied().filter(|&node| {
            state.is_open(node) && distance_sq(node) < distance_sq(current) && state.has_room(node, client)
        });
        if let Some(nearest) = nearer.min_by(|&a, &b| distance_sq(a).total_cmp(&distance_sq(b))) {
            let rank = goal.rank(state.totals());
            state.serve(client, Some(nearest));
            let is_no_worse = goal.rank(state.mended_totals()) >= rank;
            state.keep_if(is_no_worse, Tolerance::NONE);
        }
    }
}
