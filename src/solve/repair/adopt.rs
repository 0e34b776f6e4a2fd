//! Taking a plan into the solver's state.

use std::collections::BTreeMap;

use crate::model::{NodeId, Plan, Uplink};
use crate::solve::search::Search;
use crate::solve::state::State;

const TRIES_TO_RECONNECT: usize = 10;

type Children = BTreeMap<NodeId, Vec<(NodeId, Uplink)>>;

/// Loads the parts of `plan` that reach a gateway over usable links. They may be overloaded.
/// When planning again, the parts that have been cut off are connected anew, so that they need not move.
pub fn adopt(search: &mut Search, plan: &Plan) {
    let network = search.state.network;
    let mut children = Children::new();
    for (&child, uplink) in &plan.routers {
        uplink.iter().for_each(|&uplink| children.entry(uplink.parent).or_default().push((child, uplink)));
    }
    network
        .problem
        .instance
        .gateways()
        .for_each(|gateway| adopt_below(&mut search.state, plan, &mut children, gateway));
    if search.state.is_replanning() {
        let mut routers: Vec<_> = plan.routers.keys().copied().filter(|&router| network.is_reachable(router)).collect();
        routers.sort_by_cached_key(|&router| plan.ancestry(router).count());
        let mut editor = search.editor();
        for router in routers {
            let _ = (0..TRIES_TO_RECONNECT).any(|_| {
                let is_there = editor.state.is_open(router) || editor.add(router, 0);
                editor.state.keep_if(is_there, i64::MAX)
            });
            if editor.state.is_open(router) {
                adopt_below(editor.state, plan, &mut children, router);
            }
        }
    }
}

fn adopt_below(state: &mut State, plan: &Plan, children: &mut Children, top: NodeId) {
    let (network, mut connected) = (state.network, vec![top]);
    while let Some(parent) = connected.pop() {
        for &client in &network.covers[parent] {
            // Anchors come after the plan's points, and belong to the one site that covers them.
            let belongs = plan.serving.get(client.index()).is_none_or(|&node| node == Some(parent));
            if belongs && state.serving(client).is_none() && state.has_room(parent, client) {
                state.serve(client, Some(parent));
            }
        }
        state.keep_if(true, i64::MAX);
        for (child, uplink) in children.remove(&parent).unwrap_or_default() {
            let can_link =
                network.neighbours[parent].binary_search(&child).is_ok() && state.depth(parent) < network.max_hops();
            if !can_link || state.is_open(child) {
                continue;
            }
            let is_tuned =
                network.problem.profile.backhaul.airtime().is_some_and(|air| air.channels.contains(&uplink.channel));
            state.open(child);
            let keeps_channel = is_tuned && state.has_radio_for(child, uplink);
            state.link(child, Some(if keeps_channel { uplink } else { state.quietest_uplink(child, parent) }));
            state.keep_if(true, i64::MAX);
            connected.push(child);
        }
    }
}
