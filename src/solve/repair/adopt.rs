//! Taking a plan into the solver's state.

use std::collections::BTreeMap;

use crate::model::{NodeId, Plan, Uplink};
use crate::solve::state::State;

/// Loads the parts of `plan` that reach a gateway over usable links. They may be overloaded.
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
}
