//! Taking a plan into the solver's state.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::model::{AccessBand, Equipment, NodeId, Plan, Uplink};
use crate::network::Load;
use crate::solve::editor::Editor;
use crate::solve::rules::{Tolerance, mesh_radios_allow};
use crate::solve::state::State;

const TRIES_TO_RECONNECT: usize = 10;

type Children = BTreeMap<NodeId, Vec<(NodeId, Uplink)>>;

/// Loads the parts of `plan` that reach a gateway over usable links. They may be overloaded.
/// When planning again, the parts that have been cut off are connected anew, so that they need not move.
pub fn adopt(editor: &mut Editor, plan: &Plan) {
    let network = editor.state.network;
    let mut children = Children::new();
    for (&child, uplink) in &plan.routers {
        if let Some(uplink) = *uplink {
            children.entry(uplink.parent).or_default().push((child, uplink));
        }
    }
    open_gateways(editor.state, plan);
    for gateway in plan.gateways(&network.problem.instance) {
        adopt_tree(editor, plan, &mut children, gateway);
    }
    if editor.state.earlier.is_some() {
        let mut routers =
            Vec::from_iter(plan.routers.keys().copied().filter(|&site| editor.state.is_free(site, Equipment::Router)));
        routers.sort_by_cached_key(|&router| plan.ancestry(router).count());
        for router in routers {
            if !editor.state.is_open(router) && reconnect(editor, router) {
                adopt_tree(editor, plan, &mut children, router);
            }
        }
    }
    if !editor.state.accounts.are_empty() {
        editor.state.without_mending(|state| adopt_backups(state, plan));
    }
}

/// Opens the plan's new gateways, and those with a price that it relies on. If fewer are allowed now, the busiest stay.
fn open_gateways(state: &mut State, plan: &Plan) {
    let instance = &state.network.problem.instance;
    let mut clients_below = BTreeMap::<_, usize>::new();
    for &station in plan.serving.iter().flatten() {
        *clients_below.entry(plan.ancestry(station).last()).or_default() += 1;
    }
    let relied_on = plan.stations_relied_on(instance);
    let mut gateways =
        Vec::from_iter(plan.gateways(instance).filter(|it| plan.new_gateways.contains(it) || relied_on.contains(it)));
    gateways.sort_by_key(|&gateway| Reverse(clients_below.get(&Some(gateway))));
    for gateway in gateways {
        if state.is_free(gateway, Equipment::Gateway) {
            state.open(gateway, Equipment::Gateway);
            state.keep(Tolerance::ANY);
        }
    }
}

fn reconnect(editor: &mut Editor, router: NodeId) -> bool {
    for _ in 0..TRIES_TO_RECONNECT {
        if editor.add(router, Load::ZERO).is_some() && editor.state.keep(Tolerance::ANY) {
            return true;
        }
        editor.state.roll_back();
    }
    false
}

/// Commits the edits if they break no hard rule. A device that the plan has chosen must not be judged by the part of
/// its tree that has been taken on so far, so only a plan that chooses none is mended.
fn keep(state: &mut State, plan: &Plan) -> bool {
    if state.network.picks_devices && plan.device_choices.is_empty() {
        state.keep(Tolerance::ANY)
    } else {
        state.without_mending(|state| state.keep(Tolerance::ANY))
    }
}

fn adopt_tree(editor: &mut Editor, plan: &Plan, children: &mut Children, top: NodeId) {
    let mut connected = Vec::from_iter(Some(top).filter(|&top| editor.state.is_open(top)));
    while let Some(parent) = connected.pop() {
        adopt_device(editor.state, plan, parent);
        keep(editor.state, plan);
        adopt_clients(editor.state, plan, parent);
        for (child, uplink) in children.remove(&parent).unwrap_or_default() {
            if editor.state.is_free(child, Equipment::Router) && adopt_link(editor, plan, child, uplink) {
                connected.push(child);
            }
        }
    }
}

fn adopt_clients(state: &mut State, plan: &Plan, station: NodeId) {
    let network = state.network;
    for (client, loss) in network.covers.with_losses(station) {
        // Anchors come after the plan's points, and belong to the one site that covers them.
        let belongs = plan.serving.get(client.index()).is_none_or(|&node| node == Some(station));
        if belongs && state.serving(client).is_none() {
            state.serve_if_room(client, station, loss);
        }
    }
    let channel =
        plan.access_channels.get(&station).filter(|channel| network.problem.profile.access.channels.contains(channel));
    if network.counts_access_air() && channel.is_some() {
        state.tune(station, channel.copied());
    }
    keep(state, plan);
}

/// Puts up the child on its link, or failing that on one like it to the same parent.
fn adopt_link(editor: &mut Editor, plan: &Plan, child: NodeId, uplink: Uplink) -> bool {
    let put_up = |state: &mut State| {
        state.open(child, Equipment::Router);
        adopt_device(state, plan, child);
    };
    let (network, state) = (editor.state.network, &mut *editor.state);
    if !is_possible(state, child, uplink) {
        return false;
    }
    put_up(state);
    let backhaul = &network.problem.profile.backhaul;
    if uplink.aim.is_some()
        || backhaul.airtime().is_some()
            && backhaul.has_channel(uplink.channel)
            && mesh_radios_allow(state, child, uplink)
    {
        state.link(child, Some(uplink));
        if keep(state, plan) {
            return true;
        }
        put_up(state);
    }
    if uplink.aim.is_none() {
        let retuned = state.rules.air.quietest_uplink(state, child, uplink.parent);
        state.link(child, Some(retuned));
    } else if editor.aim_again(child, uplink.parent, uplink).is_none() {
        // Its sector faces the wrong way or is in another's, and there is no better.
        editor.state.roll_back();
        return false;
    }
    keep(editor.state, plan)
}

fn is_possible(state: &State, router: NodeId, link: Uplink) -> bool {
    match link.aim {
        Some(_) => state.network.is_open_to(router, link),
        None => state.network.neighbours[link.parent].binary_search(&router).is_ok(),
    }
}

/// Gives the station the plan's device, as far as the site and the channels still allow it.
fn adopt_device(state: &mut State, plan: &Plan, station: NodeId) {
    let problem = state.network.problem;
    let allowed = problem.instance.devices_for(station, state.equipment(station).unwrap_or_default());
    if let Some(&choice) = plan
        .device_choices
        .get(&station)
        .filter(|choice| state.network.picks_devices && allowed.contains(choice.device))
    {
        let has_channel = problem.access_end(station, choice, AccessBand::Ghz5).is_some();
        state.choose_device(station, if has_channel { choice } else { choice.device.into() });
    }
}

fn adopt_backups(state: &mut State, plan: &Plan) {
    let backhaul = &state.network.problem.profile.backhaul;
    for (&router, &backup) in &plan.backups {
        if state.is_router(router) && state.is_open(backup.parent) && is_possible(state, router, backup) {
            let is_tuned = backup.aim.is_some() || backhaul.airtime().is_some() && backhaul.has_channel(backup.channel);
            state.back_up(router, Some(if is_tuned { backup } else { Uplink::mesh(backup.parent, 0) }));
            state.keep(Tolerance::ANY);
        }
    }
}
