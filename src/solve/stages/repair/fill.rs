//! Serving whoever fits as things stand, with as few new stations as a greedy choice finds.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::model::{DemandId, Equipment, NodeId};
use crate::solve::rules::Tolerance;
use crate::solve::search::{Aim, Editor, Goal, Search};
use crate::solve::trees::Edit;
use crate::solve::tuning::TUNING;

/// The most valuable first.
pub fn serve_what_fits(search: &mut Search) {
    let (network, mut clients) = (search.state.network, search.goal.unserved(&search.state));
    clients.sort_by_key(|&client| {
        Reverse((network.clients[client].is_anchor, search.state.is_owed(client), network.clients[client].value))
    });
    fill(search, &clients);
}

/// The stations that are there get what capacity is left before any is bought, as a router for a remnant buys little.
pub fn fill(search: &mut Search, clients: &[DemandId]) {
    let (goal, network) = (search.goal, search.state.network);
    let (mut editor, mut failures) = (search.editor(), FxHashMap::default());
    for alike in clients.chunk_by(|&a, &b| network.clients[a].value == network.clients[b].value) {
        for &client in alike {
            let _ = network.covered_by[client].iter().any(|&node| serve_at(&mut editor, &goal, node, client));
        }
        for &client in alike {
            if editor.state.serving(client).is_none()
                && !network.covered_by[client].iter().any(|&node| serve_at(&mut editor, &goal, node, client))
            {
                serve_from_new_station(&mut editor, &goal, client, &mut failures);
            }
        }
    }
}

fn serve_at(editor: &mut Editor, goal: &Goal, node: NodeId, client: DemandId) -> bool {
    editor.state.serving(client).is_none() && editor.state.has_room(node, client) && {
        let before = goal.rank(editor.state.totals());
        editor.state.serve(client, Some(node));
        let is_better = goal.rank(editor.state.mended_totals()) > before;
        editor.state.keep_if(is_better, Tolerance::NONE)
    }
}

/// A router if one can be connected, and else a gateway. `failures` counts them by site, so that none is tried for ever.
fn serve_from_new_station(editor: &mut Editor, goal: &Goal, client: DemandId, failures: &mut FxHashMap<NodeId, usize>) {
    let (network, tuning) = (editor.state.network, &TUNING.repair);
    let covering = &network.covered_by[client];
    let mut sites =
        Vec::from_iter((0..tuning.tries_per_client.min(2 * covering.len())).filter_map(|_| editor.pick(covering)));
    let is_crowd = network.clients.len() > TUNING.rebuild.largest_job;
    sites.retain(|site| {
        !editor.state.is_open(*site) && (!is_crowd || failures.get(site) < Some(&tuning.tries_per_site))
    });
    sites.sort_by_cached_key(|&site| {
        let unserved = network.covers[site].iter().filter(|&&other| editor.state.serving(other).is_none());
        let value: f64 = unserved.map(|&other| network.clients[other].value.as_f64()).sum();
        (goal.spending_on(network, site, Equipment::Router) / value.max(1.0)).to_bits()
    });
    let may_connect = editor.state.earlier.is_none()
        && (editor.state.totals().new_gateways as usize) < network.problem.instance.limits.max_new_gateways;
    for equipment in
        [Equipment::Router].into_iter().chain(may_connect.then_some(Equipment::Gateway).filter(|_| is_crowd))
    {
        for &site in
            sites.iter().filter(|&&site| network.could_serve_as(site, equipment) || equipment == Equipment::Gateway)
        {
            let before = goal.serving_most().rank(editor.state.totals());
            let is_ready = open(editor, site, equipment, client) && editor.state.has_room(site, client);
            if is_ready {
                editor.state.serve(client, Some(site));
            }
            let opened = editor
                .state
                .journal()
                .iter()
                .filter_map(|edit| if let Edit::Opened(site, _) = edit { Some(*site) } else { None });
            let opened = Vec::from_iter(opened);
            let is_better = is_ready && goal.serving_most().rank(editor.state.mended_totals()) > before;
            let extras = goal.spending_on_extras(editor.state.added_extras());
            if editor.state.keep_if(is_better, Tolerance::NONE) {
                if is_worth_keeping(editor, goal, site, client, &opened, extras) {
                    return;
                }
                opened.iter().rev().for_each(|&station| {
                    if editor.state.is_open(station) {
                        editor.state.uproot(station)
                    }
                });
                editor.state.keep_if(true, Tolerance::NONE);
                // Its neighbours would fare no better.
                covering.iter().for_each(|&site| _ = failures.insert(site, usize::MAX / 2));
                return;
            }
            *failures.entry(site).or_default() += 1;
        }
    }
}

/// Gives a new station the others in its range. Under a price, one that gets only a remnant of capacity must pay.
fn is_worth_keeping(
    editor: &mut Editor,
    goal: &Goal,
    site: NodeId,
    first: DemandId,
    opened: &[NodeId],
    extras: f64,
) -> bool {
    let (network, mut has_run_out) = (editor.state.network, false);
    let is_owed = editor.state.would_be_owed(first);
    let is_priced = matches!(goal.aim, Aim::Priced { .. });
    for &client in &network.covers[site] {
        let is_due = is_priced || network.clients[client].value >= network.clients[first].value;
        if is_due && editor.state.serving(client).is_none() && goal.seeks(editor.state, client) {
            has_run_out |= !serve_at(editor, &goal.serving_most(), site, client);
        }
    }
    let Aim::Priced { price } = goal.aim else { return true };
    let value: f64 = editor.state.clients_of(site).map(|client| network.clients[client].value.as_f64()).sum();
    let spending =
        opened.iter().filter_map(|&station| Some(goal.spending_on(network, station, editor.state.equipment(station)?)));
    let is_remnant = has_run_out || editor.state.fullness_of_way(site) > TUNING.elastic.nearly_full;
    !is_remnant || is_owed || network.clients[first].is_anchor || price * value >= spending.sum::<f64>() + extras
}

/// Where gateways serve no clients themselves, one is opened beside a router at the site.
fn open(editor: &mut Editor, site: NodeId, equipment: Equipment, client: DemandId) -> bool {
    let network = editor.state.network;
    if equipment == Equipment::Gateway {
        if network.could_serve_as(site, equipment) {
            editor.connect(site);
            return true;
        }
        let beside = network.neighbours[site].iter().copied().filter(|&point| editor.is_free(point, equipment));
        let Some(point) = beside.min_by_key(|&point| network.cost(point, equipment)) else { return false };
        editor.connect(point);
    }
    editor.is_free(site, Equipment::Router) && editor.add(site, network.clients[client].load)
}

#[cfg(test)]
mod tests {
    use crate::network::Network;
    use crate::solve::extended;
    use crate::testing::{NONE, plan, problem};

    #[test]
    fn the_last_capacity_goes_to_a_router_that_is_there_before_one_is_bought() {
        // The gateway's wire has room for one more point: the second, which needs a router, or the third.
        let mut problem =
            problem(&[(0.0, 0.0)], &[(100.0, 0.0), (-100.0, 0.0)], &[(150.0, 0.0), (-150.0, 0.0), (160.0, 0.0)], 1.0);
        let mut with_wire = |mbps| {
            problem.instance.nodes[0].connection.as_mut().unwrap().uplink_mbps = Some(mbps);
            let points = problem.instance.demand_ids().skip(1).collect();
            extended(&Network::build(&problem), &plan(&[(1, 0, 0)], &[1, NONE, NONE]), points)
        };
        assert_eq!(with_wire(2.0), plan(&[(1, 0, 0)], &[1, NONE, 1]));
        assert_eq!(with_wire(3.0), plan(&[(1, 0, 0), (2, 0, 0)], &[1, 2, 1]));
    }
}
