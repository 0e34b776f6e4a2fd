//! Turns any plan into a valid one: keeps what works, relieves what is overloaded, sheds what cannot be relieved,
//! and serves that again another way.

mod adopt;
mod overload;

pub use adopt::adopt;

use super::search::{Editor, Effort, Search};
use super::state::State;
use crate::model::{DemandId, NodeId};

const WINDOW_ROUTERS: usize = 30;
const WORK_PER_ROUTER: [u64; 6] = [20_000, 40_000, 80_000, 160_000, 320_000, 640_000];
const TRIES_PER_CLIENT: usize = 24;

pub fn repair(search: &mut Search, progress: &dyn Fn(f64)) {
    serve_unserved(search, i64::MAX);
    overload::relieve(&mut search.editor());
    overload::shed(&mut search.state);
    tidy(search);
    serve_again(search, progress);
    serve_what_fits(search);
}

/// Searches around the unserved clients, for longer each time, while that serves more of them.
fn serve_again(search: &mut Search, progress: &dyn Fn(f64)) {
    let mut before = unserved(&search.state).len();
    for (round, work_per_router) in WORK_PER_ROUTER.into_iter().enumerate() {
        let mut windows = search.tile(WINDOW_ROUTERS);
        windows.retain(|window| window.has_unserved(&search.state));
        let effort = Effort { work_per_router, until_served: true };
        search.sweep(windows, effort, &|share| progress((round as f64 + share) / WORK_PER_ROUTER.len() as f64));
        let after = unserved(&search.state).len();
        // A city that is short of capacity would take long and gain little.
        if after == 0 || (after > 100 && 10 * after > 8 * before) {
            break;
        }
        before = after;
    }
}

pub fn unserved(state: &State) -> Vec<DemandId> {
    let network = state.network;
    network.client_ids().filter(|&client| state.serving(client).is_none() && network.is_wanted(client)).collect()
}

/// Serves each unserved client that fits as things stand, with new routers if need be.
pub fn serve_what_fits(search: &mut Search) {
    serve_unserved(search, 0);
}

fn serve_unserved(search: &mut Search, tolerated_overload: i64) {
    let (goal, network) = (search.goal, search.state.network);
    let mut editor = search.editor();
    let mut clients = unserved(editor.state);
    clients.sort_by_key(|&client| (!network.clients[client].is_anchor, -network.clients[client].worth));
    let keep_if_better = |editor: &mut Editor, edit: &dyn Fn(&mut Editor) -> bool| {
        let before = goal.rank(editor.state.totals());
        let is_better = edit(editor) && goal.rank(editor.state.totals()) > before;
        editor.state.keep_if(is_better, tolerated_overload)
    };
    for client in clients {
        let at = |node: NodeId| {
            move |editor: &mut Editor| {
                let is_ready = editor.state.is_open(node) || editor.add(node, network.clients[client].load_bps);
                is_ready && editor.state.has_room(node, client) && {
                    editor.state.serve(client, Some(node));
                    true
                }
            }
        };
        let mut nodes: Vec<_> =
            network.covered_by[client].iter().copied().filter(|&node| editor.state.is_open(node)).collect();
        nodes.extend((0..TRIES_PER_CLIENT).filter_map(|_| editor.pick(&network.covered_by[client])));
        let _ = nodes.into_iter().any(|node| keep_if_better(&mut editor, &at(node)));
    }
}

/// Removes the routers that carry nothing.
pub fn tidy(search: &mut Search) {
    let mut routers = search.state.routers();
    routers.sort_by_key(|&router| std::cmp::Reverse(search.state.depth(router)));
    routers.into_iter().for_each(|router| search.state.close_if_idle(router));
}

/// Serves whoever the routers already placed have room for: points that ask for nothing, or lie beyond a target.
pub fn serve_for_free(search: &mut Search) {
    let mut editor = search.editor();
    for client in editor.state.network.client_ids() {
        let is_served = editor.state.serving(client).is_none() && editor.hand_over(client);
        editor.state.keep_if(is_served, 0);
    }
}
