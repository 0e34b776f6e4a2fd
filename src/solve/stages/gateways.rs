//! Choosing which fibre points become gateways.
//!
//! A dear gateway pays only once the routers about it have been moved to suit. So each round forces some gateways open
//! or shut, searches around each such trial, and keeps those that end better than they began.

use std::collections::BTreeMap;

use super::improve::usable_work;
use super::repair::tidy;
use crate::model::{Equipment, NodeId, PointIndex, Xy};
use crate::solve::search::{Editor, Effort, Goal, Kick, Search, Window};
use crate::solve::state::{Patch, State};
use crate::solve::tuning::TUNING;

/// Tries round after round, while gateways change.
pub fn choose(search: &mut Search, progress: &dyn Fn(f64)) {
    let (network, tuning) = (search.state.network, &TUNING.gateways);
    let is_small = Window::marks(&search.state, &search.goal).len() <= TUNING.effort.window_routers;
    let patience = if is_small { tuning.patience.1 } else { tuning.patience.0 };
    let most = network.problem.instance.limits.max_new_gateways.min(network.fibre_points.len());
    let (rounds, mut fruitless) = (most + 3 * patience, 0);
    for round in (0..rounds).take_while(|_| most > 0) {
        fruitless = if try_round(search) { 0 } else { fruitless + 1 };
        if fruitless == patience || search.stop.is_due() {
            break;
        }
        progress((round as f64 / rounds as f64).max(search.state.totals().new_gateways as f64 / most as f64));
    }
}

/// Whether a change of gateways made the plan better.
pub fn try_round(search: &mut Search) -> bool {
    let (network, goal, before) = (search.state.network, search.goal, search.rank());
    let is_settled = search.state.earlier.is_some() && search.state.totals().value >= goal.wanted();
    if network.fibre_points.is_empty()
        || is_settled && goal.unserved(&search.state).iter().all(|&client| !network.clients[client].is_anchor)
    {
        return false;
    }
    let marks = Window::marks(&search.state, &goal);
    let kicks = kicks(&mut search.editor(), &goal, &marks);
    let trials: Vec<_> = kicks.into_iter().map(|kick| (window_for(&search.state, &kick, &marks), kick)).collect();
    let largest = trials.iter().map(|(window, _)| window.size).max().unwrap_or(0);
    let work = TUNING.gateways.trial_work.min(usable_work(search, f64::MAX, largest) / TUNING.gateways.trials.0 as f64);
    let patches = search.try_kicks(trials, Effort::of(work));
    tidy(search);
    patches.iter().any(Patch::changes_gateways) && search.rank() > before
}

/// All of a job that fits one window; else the ground about the gateway opened, or about the one closed.
fn window_for(state: &State, kick: &Kick, marks: &[Xy]) -> Window {
    let (at, link_m) =
        (|&node: &NodeId| state.network.node(node).at, state.network.problem.profile.backhaul.longest_link_m());
    let margin_m = TUNING.gateways.window_links * link_m;
    if marks.len() <= TUNING.effort.window_routers {
        return Window::around(kick.opens.iter().map(at).chain(marks.iter().copied()), margin_m, marks);
    }
    let centre = kick.opens.iter().chain(&kick.closes).map(at).next().unwrap_or_default();
    let near = kick.opens.iter().chain(&kick.closes).map(at).filter(|place| place.distance_m(centre) <= margin_m);
    Window::around(near, margin_m, marks)
}

fn kicks(editor: &mut Editor, goal: &Goal, marks: &[Xy]) -> Vec<Kick> {
    let (network, tuning, mut open) = (editor.state.network, &TUNING.gateways, editor.state.new_gateways());
    let room = network.problem.instance.limits.max_new_gateways - open.len();
    let count = (2 * room.max(open.len())).clamp(tuning.trials.0, tuning.trials.1);
    let points = promising_points(editor, goal, marks, count);
    let mut kicks = Vec::new();
    for &point in points.iter().cycle().take(count) {
        let mut kick = Kick { opens: vec![point], spares_trees: editor.chance(0.5), ..Kick::default() };
        // Two gateways may together spare a trunk of relays that neither spares alone.
        while kick.opens.len() < room + open.len().min(1)
            && marks.len() <= TUNING.effort.window_routers
            && editor.chance(tuning.opens_another)
        {
            kick.opens.extend(editor.pick(&points).filter(|other| !kick.opens.contains(other)));
        }
        while !open.is_empty() && (kick.opens.len() > room + kick.closes.len() || editor.chance(tuning.also_closes)) {
            let distance_m = |&other: &NodeId| network.node(other).at.distance_m(network.node(point).at) as u64;
            let others = || open.iter().copied().filter(|other| !kick.closes.contains(other));
            let gateway = match editor.below(3) {
                0 => others().min_by_key(distance_m),
                1 => others().min_by_key(|&other| editor.state.load(other)),
                _ => editor.pick(&Vec::from_iter(others())),
            };
            let Some(gateway) = gateway else { break };
            kick.closes.push(gateway);
        }
        kicks.push(kick);
    }
    for _ in 0..(count / 2).min(open.len()) {
        let gateway = open.swap_remove(editor.below(open.len()));
        kicks.push(Kick { closes: vec![gateway], spares_trees: true, opens: Vec::new() });
    }
    kicks
}

/// Fibre points to try, by turns the most wanted and the most wanted for their cost. Of many, those that are apart.
fn promising_points(editor: &mut Editor, goal: &Goal, marks: &[Xy], count: usize) -> Vec<NodeId> {
    let (network, profile) = (editor.state.network, &editor.state.network.problem.profile);
    let reach_m = 2.0 * profile.backhaul.longest_link_m() + profile.access.range_m;
    let mut points = if network.fibre_points.len() <= TUNING.gateways.points_weighed {
        network.fibre_points.clone()
    } else {
        Vec::from_iter((0..TUNING.gateways.points_weighed).filter_map(|_| point_near_a_mark(editor, marks)))
    };
    points.retain(|&point| !editor.state.is_gateway(point));
    points.sort_unstable();
    points.dedup();

    let wants = wants(editor.state, goal);
    let weigh = |point: NodeId| {
        let at = network.node(point).at;
        let want: f64 =
            wants.within(at, reach_m).map(|(other, want)| want * (1.0 - 0.9 * at.distance_m(other) / reach_m)).sum();
        // Noise lets later rounds get to other points.
        let want = (want + 0.01) * (1.0 + 0.002 * editor.below(100) as f64);
        (point, [want, want / (1.0 + goal.spending_on(network, point, Equipment::Gateway))])
    };
    let (mut weighed, mut chosen) = (Vec::from_iter(points.into_iter().map(weigh)), Vec::new());
    for turn in 0..count {
        let Some(&(best, _)) = weighed.iter().max_by(|a, b| a.1[turn % 2].total_cmp(&b.1[turn % 2])) else { break };
        chosen.push(best);
        weighed.retain(|&(point, _)| point != best);
        let is_near = |point: NodeId| network.node(point).at.distance_m(network.node(best).at) < reach_m;
        weighed.iter_mut().filter(|(point, _)| is_near(*point)).for_each(|(_, wants)| wants[turn % 2] /= 4.0);
    }
    chosen
}

/// One of the nearest few, or the cheapest of many.
fn point_near_a_mark(editor: &mut Editor, marks: &[Xy]) -> Option<NodeId> {
    let network = editor.state.network;
    let mut nearest = network.fibre_index.nearest_first(editor.pick(marks)?);
    if editor.chance(0.5) {
        nearest.nth(editor.below(8))
    } else {
        nearest.take(TUNING.gateways.points_weighed / 4).min_by_key(|&point| network.cost(point, Equipment::Gateway))
    }
}

/// Where a gateway is wanted, and how much: for unserved clients, pooled in squares, and less so for routers far from one.
fn wants(state: &State, goal: &Goal) -> PointIndex<(Xy, f64)> {
    let (network, mut pools) = (state.network, BTreeMap::<_, (Xy, f64)>::new());
    let mean_value =
        network.clients.iter().map(|client| client.value.as_f64()).sum::<f64>() / network.clients.len() as f64;
    for client in goal.unserved(state).into_iter().map(|client| &network.clients[client]) {
        let square = client.at.array().map(|metres| (metres / network.problem.profile.access.range_m).floor() as i64);
        pools.entry(square).or_insert((client.at, 0.0)).1 +=
            if client.is_anchor { network.clients.len() as f64 } else { client.value.as_f64() / mean_value };
    }
    let far = state.routers().into_iter().map(|router| (network.node(router).at, 0.1 * f64::from(state.depth(router))));
    PointIndex::new(pools.into_values().chain(far).map(|want| (want.0, want)))
}
