//! Choosing which possible fibre points become gateways: the best one, then the best next, and so on.

use super::repair::{adopt, repair, serve_what_fits, tidy};
use super::search::{Effort, Rank, Search, Window};
use super::state::State;
use super::{ilsearch, improve, limits};
use crate::base::observer::Observer;
use crate::model::{NodeId, Plan, PointIndex, Role};
use crate::network::Network;
use crate::radio::Problem;

/// How many of the most promising points are really tried for each gateway.
const SHORTLIST: usize = 8;
const TRIAL_WORK_PER_ROUTER: f64 = 1.5e5;

/// Turns the chosen points into gateways, and returns the plan that showed their worth. One is taken only if it
/// serves more, or saves more than it costs.
pub fn choose_gateways(problem: &mut Problem, seed: u64, observer: &dyn Observer) -> Option<Plan> {
    let waiting = |problem: &Problem| -> Vec<_> {
        problem
            .instance
            .node_ids()
            .filter(|&node| matches!(problem.instance.nodes[node].role, Role::Fibre { .. }))
            .collect()
    };
    let most = problem.instance.limits.max_new_gateways.min(waiting(problem).len());
    if most == 0 {
        return None;
    }
    observer.stage("Choosing gateways");
    let should_stop = || observer.should_stop();
    let (mut rank, mut plan) = trial(problem, None, seed, &should_stop);
    for round in 0..most {
        let mut best = None;
        for (index, point) in
            shortlist(problem, &plan, waiting(problem)).into_iter().enumerate().take_while(|_| !should_stop())
        {
            let mut changed = problem.clone();
            changed.instance.nodes[point].connect();
            let (new_rank, new_plan) = trial(&changed, Some((&plan, point)), seed, &should_stop);
            let is_used = new_plan.serving.contains(&Some(point))
                || new_plan.routers.values().flatten().any(|up| up.parent == point);
            if is_used && new_rank > rank {
                (rank, best) = (new_rank, Some((point, new_plan)));
            }
            observer.progress((round as f64 + index as f64 / SHORTLIST as f64) / most as f64);
        }
        let Some((point, better)) = best else { break };
        problem.instance.nodes[point].connect();
        plan = better;
    }
    Some(plan)
}

/// By the unserved demand nearby, then by the relaying nearby that a gateway could make needless.
fn shortlist(problem: &Problem, plan: &Plan, mut points: Vec<NodeId>) -> Vec<NodeId> {
    let (instance, reach_m) =
        (&problem.instance, 2.0 * problem.profile.backhaul.longest_link_m() + problem.profile.access.range_m);
    let sites = PointIndex::new(instance.nodes.iter().filter(|node| node.is_usable()).map(|node| (node.at, ())));
    let is_servable = |at| sites.within(at, problem.profile.access.range_m).next().is_some();
    let unserved =
        instance.demand.iter().zip(&plan.serving).filter(|(point, router)| router.is_none() && is_servable(point.at));
    let unserved = PointIndex::new(unserved.map(|(point, _)| (point.at, (point.at, point.worth()))));
    let hops = |router| plan.ancestry(router).count() - 1;
    let routers = PointIndex::new(plan.routers.keys().map(|&router| (instance.nodes[router].at, hops(router))));
    points.sort_by_cached_key(|&point| {
        let at = instance.nodes[point].at;
        let worth: f64 = unserved
            .within(at, reach_m)
            .map(|(other, worth)| worth * (1.0 - 0.5 * at.distance_m(other) / reach_m))
            .sum();
        (
            std::cmp::Reverse(((worth * 1e3) as u64, routers.within(at, reach_m).sum::<usize>())),
            instance.nodes[point].cost as u64,
        )
    });
    points.truncate(SHORTLIST);
    points
}

/// A short search: of the whole city at first, and after that around the new gateway.
fn trial(
    problem: &Problem,
    start: Option<(&Plan, NodeId)>,
    seed: u64,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> (Rank, Plan) {
    let network = Network::build(problem);
    let mut search = Search::new(State::new(&network, None), seed, should_stop);
    let work = improve::default_work(&search).min(TRIAL_WORK_PER_ROUTER);
    if let Some((plan, gateway)) = start {
        adopt(&mut search, plan);
        serve_what_fits(&mut search);
        let window =
            Window::around(&search.state, network.node(gateway).at, 3.0 * problem.profile.backhaul.longest_link_m());
        search.sweep(vec![window], Effort { work_per_router: work as u64, until_served: false }, &|_| {});
    } else {
        adopt(&mut search, &ilsearch::as_printed(&network).relays);
        repair(&mut search, &|_| {});
        improve::improve(&mut search, 2.0 * work, None, &|_| {});
    }
    tidy(&mut search);
    let unlimited = search.state.to_plan();
    limits::fit(&mut search, 0.0, &|_| {});
    (search.goal.rank(search.state.totals()), unlimited)
}
