//! Turns any plan into a valid one: keeps what works, sheds what overloads, and serves it again another way.

use std::collections::BTreeMap;

use super::search::{Editor, Effort, Search};
use super::state::State;
use crate::model::{DemandId, NodeId, Plan, Uplink};

const WINDOW_ROUTERS: usize = 40;
const MOVES_PER_ROUTER: [usize; 6] = [300, 600, 1000, 2000, 4000, 8000];
const TRIES_PER_CLIENT: usize = 24;

/// Loads the parts of `plan` that reach a gateway over usable links, and sheds clients until nothing is overloaded.
pub fn adopt(state: &mut State, plan: &Plan) {
    let network = state.network;
    let mut children: BTreeMap<NodeId, Vec<(NodeId, Uplink)>> = BTreeMap::new();
    for (&child, uplink) in &plan.routers {
        uplink.iter().for_each(|&uplink| children.entry(uplink.parent).or_default().push((child, uplink)));
    }
    let mut connected: Vec<_> = network.problem.instance.gateways().collect();
    while let Some(parent) = connected.pop() {
        for (child, uplink) in children.remove(&parent).unwrap_or_default() {
            if network.neighbours[parent].binary_search(&child).is_err() || state.depth(parent) >= network.max_hops() {
                continue;
            }
            let is_tuned = network.problem.profile.airtime().is_some_and(|air| air.channels.contains(&uplink.channel));
            state.open(child);
            let keeps_channel = is_tuned && state.has_radio_for(child, uplink);
            state.link(child, Some(if keeps_channel { uplink } else { state.quietest_uplink(child, parent) }));
            for client in network.covers[child].iter().copied() {
                let belongs = plan.serving.get(client.index()).is_none_or(|&router| router == Some(child));
                if belongs && state.has_room(child, client) {
                    state.serve(client, Some(child));
                }
            }
            state.keep_if(true, i64::MAX);
            connected.push(child);
        }
    }
    for (client, &node) in network.client_ids().zip(&plan.serving) {
        if node.is_some_and(|node| {
            state.is_gateway(node) && network.can_serve(node, client) && state.has_room(node, client)
        }) {
            state.serve(client, node);
        }
    }
    state.keep_if(true, i64::MAX);
    shed_overload(state);
}

fn shed_overload(state: &mut State) {
    for node in state.network.problem.instance.node_ids() {
        if !state.is_overloaded(node) {
            continue;
        }
        // Clients furthest from the gateway take the most air.
        let routers = state.contributors(node).into_iter().flat_map(|member| state.subtree(member));
        let mut clients: Vec<_> = routers
            .flat_map(|router| state.clients_of(router).map(|client| (state.depth(router), client)).collect::<Vec<_>>())
            .collect();
        clients.retain(|&(_, client)| state.network.clients[client].load_bps > 0);
        clients.sort_unstable();
        while state.is_overloaded(node)
            && let Some((_, client)) = clients.pop()
        {
            state.serve(client, None);
            state.keep_if(true, i64::MAX);
        }
    }
}

/// Searches around the unserved clients, for longer each time, while that serves more of them.
pub fn serve_again(search: &mut Search, progress: &dyn Fn(f64)) {
    let mut before = unserved(&search.state).len();
    for (round, moves_per_router) in MOVES_PER_ROUTER.into_iter().enumerate() {
        let mut windows = search.tile(WINDOW_ROUTERS);
        windows.retain(|window| {
            window.contents(&search.state).1.iter().any(|&client| search.state.serving(client).is_none())
        });
        let effort = Effort { moves_per_router, until_served: true };
        search.sweep(windows, effort, &|share| progress((round as f64 + share) / MOVES_PER_ROUTER.len() as f64));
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
    let (goal, network) = (search.goal, search.state.network);
    let mut editor = search.editor();
    let mut clients = unserved(editor.state);
    clients.sort_by_key(|&client| (!network.clients[client].is_anchor, -network.clients[client].worth));
    let keep_if_better = |editor: &mut Editor, edit: &dyn Fn(&mut Editor) -> bool| {
        let before = goal.rank(editor.state.totals());
        let is_better = edit(editor) && goal.rank(editor.state.totals()) > before;
        editor.state.keep_if(is_better, 0)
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

/// Removes the routers that carry nothing, and gives points that ask for nothing a router where one is at hand.
pub fn tidy(search: &mut Search) {
    let network = search.state.network;
    let mut editor = search.editor();
    let mut routers = editor.state.routers();
    routers.sort_by_key(|&router| std::cmp::Reverse(editor.state.depth(router)));
    for router in routers {
        if editor.state.children(router).is_empty() && editor.state.clients_of(router).next().is_none() {
            editor.state.close(router);
            editor.state.keep_if(true, 0);
        }
    }
    for client in network.client_ids().filter(|&client| !network.clients[client].matters()) {
        let is_served = editor.state.serving(client).is_none() && editor.hand_over(client);
        editor.state.keep_if(is_served, 0);
    }
}
