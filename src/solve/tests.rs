//! Costs, limits and fixed sites against brute force.

use super::bound::{Depth, lower_bound};
use crate::model::{Algorithm, NodeId, Plan, Role};
use crate::network::Network;
use crate::radio::Problem;
use crate::testing::{brute_force, random_problem, solved};

/// Sites of uneven cost, and points of uneven demand and priority.
fn uneven(seed: u64) -> Problem {
    let mut problem = random_problem(seed, 6, 4, 400.0, 1.0);
    for index in 0..6 {
        problem.instance.nodes[2 + index].cost = [3.0, 1.0, 7.0, 2.0, 4.0, 1.5][index];
    }
    for (index, point) in problem.instance.demand.iter_mut().enumerate() {
        (point.mbps, point.priority) = [(1.0, 1.0), (2.0, 1.0), (0.5, 8.0), (4.0, 0.75)][index];
    }
    problem
}

fn worth(problem: &Problem, plan: &Plan) -> f64 {
    problem
        .instance
        .demand
        .iter()
        .zip(&plan.serving)
        .filter(|(_, node)| node.is_some())
        .map(|(point, _)| point.worth())
        .sum()
}

/// Returns the number of cases in which `change` made a difference.
fn matches_brute_force(change: impl Fn(&mut Problem)) -> usize {
    let differs = |seed: &u64| {
        let mut problem = uneven(*seed);
        change(&mut problem);
        let instance = &problem.instance;
        let value = |plan: &Plan| match instance.limits.coverage {
            Some(share) => plan.served_mbps(instance).min(share * instance.demand_mbps()),
            None => worth(&problem, plan),
        };
        let merit = |plan: &Plan| (value(plan), -plan.cost(instance));
        let best = brute_force(&problem, merit);
        for algorithm in [Algorithm::Improve, Algorithm::Exact] {
            assert_eq!(merit(&solved(&problem, algorithm)), merit(&best), "seed {seed}, {algorithm:?}");
        }
        assert!(merit(&solved(&problem, Algorithm::IlSearch)) <= merit(&best));
        assert!(
            lower_bound(&Network::build(&problem), &best, Depth::Thorough, &|| false).cost
                <= best.cost(instance) + 1e-9
        );
        !best.routers.keys().eq(solved(&uneven(*seed), Algorithm::Improve).routers.keys())
    };
    (0..12).filter(differs).count()
}

#[test]
fn a_budget_buys_the_most_worth() {
    assert!(matches_brute_force(|problem| problem.instance.limits.budget = Some(3.5)) > 2);
}

#[test]
fn a_number_of_routers_serves_the_most_worth() {
    assert!(matches_brute_force(|problem| problem.instance.limits.max_routers = Some(1)) > 2);
}

#[test]
fn a_coverage_target_is_met_at_the_least_cost() {
    assert!(matches_brute_force(|problem| problem.instance.limits.coverage = Some(0.4)) > 2);
}

#[test]
fn required_and_excluded_sites_are_honoured_at_the_least_cost() {
    let fix_sites = |problem: &mut Problem| {
        problem.instance.nodes[NodeId(3)].role = Role::Excluded;
        if Network::build(problem).is_reachable(NodeId(4)) {
            problem.instance.nodes[NodeId(4)].role = Role::Required;
        }
    };
    assert!(matches_brute_force(fix_sites) > 2);
}
