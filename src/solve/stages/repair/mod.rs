//! Turns any plan into a valid one: keeps what works, relieves what is overloaded, sheds what cannot be relieved,
//! and serves that again another way.

mod adopt;
mod fill;
mod overload;

pub use adopt::adopt;
pub use fill::{fill, serve_what_fits};
pub use overload::shed;

use std::cmp::Reverse;

use crate::model::{DemandId, Equipment, NodeId};
use crate::solve::rules::Tolerance;
use crate::solve::search::{Editor, Effort, Search};
use crate::solve::state::State;
use crate::solve::tuning::TUNING;

/// The quick part, after which the plan is valid.
pub fn make_valid(search: &mut Search) {
    let (network, mut clients) = (search.state.network, search.goal.unserved(&search.state));
    clients.sort_by_key(|&client| Reverse((network.clients[client].is_anchor, network.clients[client].value)));
    serve_in_order(search, clients, Tolerance::ANY, true);
    overload::relieve(&mut search.editor());
    shed(&mut search.state);
    tidy(search);
}

/// Serves outwards from the gateways, over feeders, which leave room behind them. The search then puts the mesh in their
/// place where the air allows.
pub fn grow(search: &mut Search) {
    let (network, mut clients) = (search.state.network, search.goal.unserved(&search.state));
    let level = |client: DemandId| network.covered_by[client].iter().map(|&site| network.level[site]).min();
    clients.sort_by_cached_key(|&client| (!network.clients[client].is_anchor, level(client)));
    search.insists_on_feeders = true;

    fill(search, &clients);
    search.insists_on_feeders = false;
    tidy(search);
}

/// The plan made valid, with no client added.
pub fn salvaged<'a>(search: &Search<'a>) -> State<'a> {
    let mut search = search.clone();
    overload::relieve(&mut search.editor());
    shed(&mut search.state);
    tidy(&mut search);
    search.state
}

/// Searches around the unserved clients, for longer each time, while that serves more of them.
pub fn serve_again(search: &mut Search, progress: &dyn Fn(f64)) {
    let (tuning, mut before) = (&TUNING.repair, search.goal.unserved(&search.state).len());
    for (round, work_per_router) in tuning.work.into_iter().enumerate() {
        let mut windows = search.tile(tuning.window_routers);
        windows.retain(|window| window.has_unserved(&search.state, &search.goal));
        let effort = Effort { work_per_router, until_served: true };
        search.sweep(windows, effort, &|share| progress((round as f64 + share) / tuning.work.len() as f64));
        let after = search.goal.unserved(&search.state).len();
        // A city that is short of capacity would take long and gain little.
        if after == 0 || (after > tuning.many_unserved && after as f64 > (1.0 - tuning.least_progress) * before as f64)
        {
            break;
        }
        before = after;
    }
}

/// Each from a station that is there, or else from a new router at one of a few sites drawn.
pub fn serve_in_order(search: &mut Search, clients: Vec<DemandId>, tolerance: Tolerance, is_thrifty: bool) {
    let (goal, network) = (search.goal, search.state.network);
    let mut editor = search.editor();
    for client in clients {
        let serve_at = |editor: &mut Editor, node: NodeId| {
            let before = goal.rank(editor.state.totals());
            let is_new = editor.is_free(node, Equipment::Router);
            let is_ready =
                (!is_new || editor.add(node, network.clients[client].load)) && editor.state.has_room(node, client);
            if is_ready {
                // The likeliest parent may be the one whose way is full.
                if is_new
                    && !is_thrifty
                    && editor.chance(0.5)
                    && let Some(parent) = editor.open_neighbour(node)
                {
                    editor.attach_to(node, parent);
                }
                editor.state.serve(client, Some(node));
            }
            let is_better = is_ready && goal.rank(editor.state.mended_totals()) > before;
            editor.state.keep_if(is_better, tolerance)
        };
        let covering = &network.covered_by[client];
        let mut drawn = Vec::from_iter(
            (0..TUNING.repair.tries_per_client.min(2 * covering.len())).filter_map(|_| editor.pick(covering)),
        );
        if is_thrifty {
            drawn.sort_by_key(|&site| network.cost(site, Equipment::Router));
        }
        let open = Vec::from_iter(covering.iter().copied().filter(|&node| editor.state.is_open(node)));
        let _ = open.into_iter().chain(drawn).any(|node| serve_at(&mut editor, node));
    }
}

/// Removes the stations that carry nothing.
pub fn tidy(search: &mut Search) {
    let mut stations = search.state.purchases();
    stations.sort_by_key(|&station| Reverse(search.state.depth(station)));
    stations.into_iter().for_each(|station| search.state.close_if_idle(station));
}

/// Serves whoever the stations already placed have room for: points that ask for nothing, or lie beyond a target.
/// A point that the earlier plan gave up, perhaps by hand, is taken on only by a station that is new.
pub fn serve_for_free(search: &mut Search) {
    let (network, state) = (search.state.network, &mut search.state);
    for client in network.client_ids() {
        let given_up = state.earlier.filter(|earlier| earlier.has_given_up(client));
        let is_new = |&&node: &&NodeId| {
            given_up.is_none_or(|earlier| earlier.plan.equipment(&network.problem.instance, node).is_none())
        };
        for &node in network.covered_by[client].iter().filter(is_new) {
            if state.serving(client).is_none() && state.has_room(node, client) {
                let cost = state.totals().cost;
                state.serve(client, Some(node));
                let is_free = state.mended_totals().cost <= cost;
                state.keep_if(is_free, Tolerance::NONE);
            }
        }
    }
}
