//! Taking a plan into the solver's state.

use std::collections::BTreeMap;

use crate::model::{AccessBand, Equipment, NodeId, Plan, Uplink};
use crate::network::Load;
use crate::solve::rules::Tolerance;
use crate::solve::search::Search;
use crate::solve::state::State;
use crate::solve::state::Wish;
use crate::solve::tuning::TUNING;

type Children = BTreeMap<NodeId, Vec<(NodeId, Uplink)>>;

/// Loads the parts of `plan` that reach a gateway over usable links. They may be overloaded.
/// When planning again, the parts that have been cut off are connected anew, so that they need not move.
pub fn adopt(search: &mut Search, plan: &Plan) {
    let (network, state) = (search.state.network, &mut search.state);
    let mut children = Children::new();
    for (&child, uplink) in &plan.routers {
        uplink.iter().for_each(|&uplink| children.entry(uplink.parent).or_default().push((child, uplink)));
    }
    // If fewer are allowed now, the busiest stay.
    let mut new_gateways = Vec::from_iter(plan.new_gateways.iter().copied());
    let mut clients_below = BTreeMap::<_, usize>::new();
    plan.serving.iter().flatten().for_each(|&node| *clients_below.entry(plan.ancestry(node).last()).or_default() += 1);
    new_gateways.sort_by_key(|&gateway| std::cmp::Reverse(clients_below.get(&Some(gateway))));
    for gateway in new_gateways.into_iter().filter(|&site| network.offers(site, Equipment::Gateway)) {
        state.open(gateway, Equipment::Gateway);
        state.keep_if(true, Tolerance::ANY);
    }
    for gateway in plan.gateways(&network.problem.instance) {
        adopt_below(state, plan, &mut children, gateway);
    }
    if state.earlier.is_some() {
        let mut routers =
            Vec::from_iter(plan.routers.keys().copied().filter(|&site| network.offers(site, Equipment::Router)));
        routers.sort_by_cached_key(|&router| plan.ancestry(router).count());
        let mut editor = search.editor();
        for router in routers {
            let _ = (0..TUNING.repair.tries_to_reconnect).any(|_| {
                let is_there = editor.state.is_open(router) || editor.add(router, Load::ZERO);
                editor.state.keep_if(is_there, Tolerance::ANY)
            });
            adopt_below(editor.state, plan, &mut children, router);
        }
    }
}

fn adopt_below(state: &mut State, plan: &Plan, children: &mut Children, top: NodeId) {
    let (network, mut connected) = (state.network, Vec::from_iter(state.is_open(top).then_some(top)));
    // A device must not be judged by the part of its tree that has been taken on so far.
    state.hold_devices(!plan.device_choices.is_empty());
    while let Some(parent) = connected.pop() {
        adopt_fit(state, plan, parent);
        for &client in &network.covers[parent] {
            // Anchors come after the plan's points, and belong to the one site that covers them.
            let belongs = plan.serving.get(client.index()).is_none_or(|&node| node == Some(parent));
            if belongs && state.serving(client).is_none() && state.has_room(parent, client) {
                state.serve(client, Some(parent));
            }
        }
        let channel = plan.access_channels.get(&parent).copied();
        if network.counts_access_air()
            && channel.is_some_and(|channel| network.problem.profile.access.channels.contains(&channel))
        {
            state.tune(parent, channel);
        }
        state.keep_if(true, Tolerance::ANY);
        for (child, uplink) in children.remove(&parent).unwrap_or_default() {
            let can_link = if uplink.aim.is_some() {
                network.is_open_to(child, uplink)
            } else {
                network.neighbours[parent].binary_search(&child).is_ok()
            };
            if !can_link || state.is_open(child) || !network.offers(child, Equipment::Router) {
                continue;
            }
            state.open(child, Equipment::Router);
            adopt_fit(state, plan, child);
            let is_tuned = uplink.aim.is_some()
                || state.assigns_channels() && network.problem.profile.backhaul.has_channel(uplink.channel);
            let uplink =
                if is_tuned && state.allows(child, uplink) { uplink } else { state.quietest_uplink(child, parent) };
            state.link(child, Some(uplink));
            let is_linked =
                state.keep_if(true, Tolerance::ANY) || uplink.aim.is_some() && aim_anew(state, plan, child, uplink);
            connected.extend(is_linked.then_some(child));
        }
    }
    state.hold_devices(false);
}

/// For a feeder whose sector faces the wrong way, or is in another's.
fn aim_anew(state: &mut State, plan: &Plan, child: NodeId, old: Uplink) -> bool {
    state.open(child, Equipment::Router);
    adopt_fit(state, plan, child);
    let wish = Wish { child, replaces: None, like: Some(old), most_hops: state.most_hops(child), may_turn: true };
    let uplink = state.aiming(wish, old.parent).map(|aiming| state.turn_for(aiming));
    state.link(child, uplink);
    state.keep_if(uplink.is_some(), Tolerance::ANY)
}

/// As far as the site and the channels still allow it.
fn adopt_fit(state: &mut State, plan: &Plan, station: NodeId) {
    let problem = state.network.problem;
    let allowed = problem.instance.devices_for(station, state.equipment(station).unwrap_or_default());
    if let Some(&fit) = plan.device_choices.get(&station).filter(|fit| allowed.contains(fit.device)) {
        state.refit(station, problem.access_end(station, fit, AccessBand::Ghz5).map_or(fit.device.into(), |_| fit));
    }
}
