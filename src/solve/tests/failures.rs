//! Protected plans, with each link and station failed in turn and what is left put to the checker afresh.

use crate::check::Evaluation;
use crate::model::{Algorithm, Equipment, NodeId, Plan, Role};
use crate::radio::Problem;
use crate::testing::{limit_uplink, outdoors, problem, protected, random_problem, solved, with_wifi};

/// The orphans turn to their backups all at once, and whatever then reaches no gateway is taken out.
fn what_is_left(problem: &Problem, plan: &Plan, orphans: &[NodeId], failed: Option<NodeId>) -> (Problem, Plan) {
    let (mut problem, mut left) = (problem.clone(), Plan { backups: Default::default(), ..plan.clone() });
    problem.instance.limits.protection = None;
    orphans.iter().for_each(|&orphan| _ = left.routers.insert(orphan, plan.backups.get(&orphan).copied()));
    if let Some(failed) = failed {
        left.routers.remove(&failed);
        problem.instance.nodes[failed].role = Role::Candidate;
    }
    let reaches_gateway = |node| left.ancestry(node).last().and_then(|top| left.equipment(&problem.instance, top));
    let lost =
        Vec::from_iter(problem.instance.node_ids().filter(|&node| reaches_gateway(node) != Some(Equipment::Gateway)));
    left.routers.retain(|router, _| !lost.contains(router));
    left.serving.iter_mut().for_each(|node| *node = node.filter(|node| !lost.contains(node)));
    (problem, left)
}

/// Returns the most that any failure cuts off.
pub fn fail_each_in_turn(problem: &Problem, plan: &Plan) -> f64 {
    let (intact, protection) = (Evaluation::of(problem, plan), problem.instance.limits.protection.unwrap());
    let lost_mbps = |orphans: &[NodeId], failed: Option<NodeId>| {
        let (problem, left) = what_is_left(problem, plan, orphans, failed);
        assert_eq!(Evaluation::of(&problem, &left).violations, [], "{orphans:?} after {failed:?}");
        let own_mbps = failed.map_or(0.0, |failed| intact.stations[&failed].access_mbps);
        plan.served_mbps(&problem.instance) - left.served_mbps(&problem.instance) - own_mbps
    };
    let stations = intact.stations.iter().filter(|(_, station)| protection.covers(station.equipment));
    let of_stations = stations.map(|(&node, station)| lost_mbps(&station.children, Some(node)));
    of_stations.chain(plan.routers.keys().map(|&router| lost_mbps(&[router], None))).fold(0.0, f64::max)
}

#[test]
fn no_failure_cuts_off_more_than_is_allowed_and_what_is_left_is_valid() {
    let profiles: [fn(Problem) -> Problem; 3] = [std::convert::identity, with_wifi, outdoors];
    for seed in 0..12 {
        // The heavier towns fill the air and a wire, so that backups need room made for them.
        let (mbps, most_mbps) = [(0.2, 0.0), (0.2, 0.5), (3.0, 0.0), (3.0, 7.0)][seed % 4];
        let mut town = profiles[seed % 3](random_problem(seed as u64, 70, 50, 600.0, mbps));
        limit_uplink(&mut town, 0, 60.0);
        let town = protected(town, most_mbps, seed % 5 == 0);
        let plan = solved(&town, if seed < 6 { Algorithm::Improve } else { Algorithm::IlSearch });
        assert!(fail_each_in_turn(&town, &plan) <= most_mbps + 1e-9, "seed {seed}");
        assert!(plan.routers.len() >= 3 && plan.served_points() >= 8, "seed {seed}: {}", plan.served_points());
    }
}

#[test]
fn relays_are_added_for_protection_and_only_as_far_as_the_limit_asks() {
    // Two rows of poles lead to the one point.
    let sites = [(150.0, 30.0), (150.0, -30.0), (300.0, 0.0)];
    let routers = |most_mbps| {
        let plan = solved(
            &protected(problem(&[(0.0, 0.0)], &sites, &[(380.0, 0.0)], 1.0), most_mbps, false),
            Algorithm::Improve,
        );
        (plan.served_points(), plan.routers.len())
    };
    assert_eq!((routers(1.0), routers(0.9)), ((1, 2), (1, 3)));
}
