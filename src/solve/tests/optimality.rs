//! Costs, limits and fixed sites against brute force.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model::{Algorithm, NodeId, Plan, Role};
use crate::network::Network;
use crate::radio::Problem;
use crate::solve::bound::{lower_bound, service_bound};
use crate::testing::{
    brute_force, offer_fibre, outdoors, problem, protected, random_problem, solved, valid_plans, with_wifi,
};

/// Sites of uneven cost, and points of uneven demand and priority.
fn uneven(seed: u64) -> Problem {
    let mut problem = random_problem(seed, 6, 4, 400.0, 1.0);
    for index in 0..6 {
        problem.instance.nodes[2 + index].router_cost = [3.0, 1.0, 7.0, 2.0, 4.0, 1.5][index];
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
            lower_bound(&Network::build(&problem), &best, Algorithm::Improve, &|| false).cost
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

/// Five sites and four points on either kind of profile, with every other feature on or off at random.
fn mixed(seed: u64) -> Problem {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let has_airtime = rng.random_bool(0.6);
    let mut problem = random_problem(seed, 5, 4, if has_airtime { 560.0 } else { 430.0 }, 1.0);
    if has_airtime {
        problem = with_wifi(problem);
        let crate::radio::Sharing::Airtime(airtime) = &mut problem.profile.backhaul.sharing else { unreachable!() };
        airtime.channels.truncate(rng.random_range(1..=2));
    }
    problem.profile.max_hops = rng.random_bool(0.4).then(|| rng.random_range(1..=2));
    let mut pick = |values: &[f64]| values[rng.random_range(0..values.len())];
    for index in 0..4 {
        // Near a site, so that most points can be served.
        let near = problem.instance.nodes[2 + pick(&[0.0, 1.0, 2.0, 3.0, 4.0]) as usize].at;
        let point = &mut problem.instance.demand[index];
        (point.at.x, point.at.y) = (near.x + pick(&[-60.0, 0.0, 30.0]), near.y + pick(&[-40.0, 10.0, 70.0]));
        point.mbps = pick(&[0.5, 2.0, 3.0, 5.0]) * if has_airtime { 3.0 } else { 1.0 };
        point.priority = pick(&[1.0, 1.0, 1.0, 0.0, 0.5, 6.0]);
    }
    (2..7).for_each(|site| problem.instance.nodes[site].router_cost = pick(&[1.0, 1.0, 1.5, 2.0, 4.0, 0.0, 1e9]));
    let fibre = [2, 4, 5].map(|site| (site, pick(&[0.5, 3.0, 10.0, 40.0])));
    if pick(&[0.0, 1.0]) > 0.0 {
        offer_fibre(&mut problem, &fibre, pick(&[1.0, 2.0]) as usize);
        problem.instance.nodes[5].role = Role::Excluded;
    }
    problem.instance.nodes[4]
        .set_role([Role::Existing, Role::Required, Role::Candidate][pick(&[0.0, 1.0, 2.0, 2.0, 2.0, 2.0]) as usize]);
    problem.instance.nodes[0].connection.as_mut().unwrap().uplink_mbps = Some(pick(&[6.0, 15.0, 1e3, 1e3]));
    let limits = &mut problem.instance.limits;
    limits.budget = rng.random_bool(0.35).then(|| f64::from(rng.random_range(1..14)));
    limits.max_routers = rng.random_bool(0.25).then(|| rng.random_range(1..3));
    limits.coverage = rng.random_bool(0.3).then(|| rng.random_range(0.2..0.9));
    problem
}

/// The same where clients' airtime is counted, and is short: one or two access channels.
fn mixed_outdoors(seed: u64) -> Problem {
    let mut problem = mixed(seed);
    let max_hops = problem.profile.max_hops;
    problem = outdoors(problem);
    let crate::radio::Sharing::Airtime(airtime) = &mut problem.profile.backhaul.sharing else { unreachable!() };
    airtime.channels.truncate(2);
    problem.profile.access.channels.truncate(1 + seed as usize % 2);
    problem.profile.max_hops = max_hops;
    problem
}

/// The same with a price on each gateway, and a least share for each of two districts.
fn mixed_with_prices_and_districts(seed: u64) -> Problem {
    let mut problem = mixed(seed);
    let instance = &mut problem.instance;
    instance.gateway_costs =
        instance.existing_gateways().map(|gateway| (gateway, [0.5, 2.0, 5.0][seed as usize % 3])).collect();
    if seed.is_multiple_of(2) {
        (instance.districts, instance.limits.district_share) = ([0, 1, 1, 0].map(Some).into(), Some(0.3));
    }
    problem
}

#[test]
fn with_gateway_costs_and_districts_the_plan_is_nearly_always_the_best_and_the_bounds_hold() {
    let missed = misses_against_brute_force(mixed_with_prices_and_districts, 60);
    assert!(missed.len() <= 1, "{missed:?}");
}

#[test]
fn a_protected_plan_is_the_best() {
    let mut with_backups = 0;
    for seed in 0..16 {
        let problem = protected(random_problem(seed, 4, 3, 300.0, 1.5), [0.0, 1.5][seed as usize % 2], false);
        let merit = |plan: &Plan| (plan.served_points(), -plan.cost(&problem.instance));
        let best = brute_force(&problem, merit);
        assert_eq!(merit(&solved(&problem, Algorithm::Improve)), merit(&best), "seed {seed}");
        with_backups += usize::from(!best.backups.is_empty());
    }
    assert!(with_backups > 4, "{with_backups}");
}

#[test]
fn with_features_in_random_combination_the_plan_is_the_best_and_the_bounds_hold() {
    assert_eq!(misses_against_brute_force(mixed, 150), [""; 0]);
}

#[test]
fn with_features_and_access_airtime_the_plan_is_the_best_and_the_bounds_hold() {
    assert_eq!(misses_against_brute_force(mixed_outdoors, 60), [""; 0]);
}

/// Asserts the bounds, and describes each case in which the plan is not the best.
fn misses_against_brute_force(problem_of: fn(u64) -> Problem, cases: u64) -> Vec<String> {
    let cases = std::env::var("FUZZ_CASES").map_or(cases, |count| count.parse().unwrap());
    let (mut missed, mut with_gateways, mut is_tight) = (Vec::new(), 0, 0);
    for seed in 0..cases {
        let problem = problem_of(seed);
        let (instance, plans) = (&problem.instance, valid_plans(&problem));
        let merit = |plan: &Plan| {
            let served = instance.demand_ids().filter(|&point| plan.serving[point].is_some());
            let value: f64 = served.map(|point| instance.value(point)).sum();
            let served = instance.district_mbps(|point| plan.serving[point].is_some() && instance.value(point) > 0.0);
            let for_districts: f64 =
                served.iter().zip(instance.district_quotas_mbps()).map(|(has, quota)| has.min(quota)).sum();
            ((for_districts * 1e6).round(), value.min(instance.target_mbps().unwrap_or(f64::MAX)), -plan.cost(instance))
        };
        // A required site may be out of reach, or over the budget.
        let Some(best) = plans.iter().map(merit).reduce(|a, b| if b > a { b } else { a }) else { continue };
        let plan = solved(&problem, Algorithm::Improve);
        missed.extend((merit(&plan) != best).then(|| format!("seed {seed}: {:?} for {best:?}", merit(&plan))));
        with_gateways += u64::from(!plan.new_gateways.is_empty());

        let bound = lower_bound(&Network::build(&problem), &plan, Algorithm::Improve, &|| false);
        let service = service_bound(&Network::build(&problem), &plan, &|| false);
        for rival in &plans {
            assert!(rival.served_mbps(instance) <= service.most_mbps, "seed {seed}: {service:?}");
            let is_too_cheap = service.target_cost.is_none_or(|least| rival.cost(instance) < least);
            assert!(
                !(instance.limits.coverage.is_some() && rival.meets_target(instance) && is_too_cheap),
                "seed {seed}: {service:?}"
            );
        }
        is_tight += u64::from(plans.iter().any(|rival| 1.01 * rival.served_mbps(instance) >= service.most_mbps));
        let serves = |plan: &Plan| Vec::from_iter(plan.serving.iter().map(Option::is_some));
        for rival in plans.iter().filter(|rival| serves(rival) == serves(&plan)) {
            assert!(
                bound.routers <= rival.routers.len() && bound.cost <= rival.cost(instance),
                "seed {seed}: {bound:?}"
            );
        }
    }
    assert!(with_gateways > cases / 10 && is_tight > cases / 3, "{with_gateways} {is_tight}");
    missed
}

#[test]
fn one_absurd_price_does_not_wreck_the_bound_or_the_plan() {
    let bound_with = |far_site: (f64, f64), far_point: (f64, f64)| {
        let sites = [(150.0, 0.0), (150.0, 20.0), (300.0, 0.0), far_site];
        let mut problem = problem(&[(0.0, 0.0)], &sites, &[(350.0, 0.0), far_point], 1.0);
        (1..).zip([900.0, 300.0, 450.0, 1e9]).for_each(|(site, cost)| problem.instance.nodes[site].router_cost = cost);
        let plan = solved(&problem, Algorithm::Improve);
        (
            plan.cost(&problem.instance),
            lower_bound(&Network::build(&problem), &plan, Algorithm::Improve, &|| false).cost,
        )
    };
    assert_eq!(bound_with((300.0, 30.0), (350.0, 9.0)), (750.0, 750.0));
    assert_eq!(bound_with((-150.0, 0.0), (-200.0, 0.0)), (1e9 + 750.0, 1e9 + 750.0));
}

#[test]
fn two_gateways_are_taken_that_pay_only_together() {
    // A trunk of four relays forks into two arms of three. A gateway at an arm's end costs more than that arm saves.
    let trunk = (1..=4).map(|step| (150.0 * f64::from(step), 0.0));
    let arms = [1, 2, 3, 4, -1, -2, -3, -4].map(|step| (600.0, 150.0 * f64::from(step)));
    let sites = Vec::from_iter(trunk.chain(arms).chain([(780.0, 630.0), (780.0, -630.0)]));
    let mut problem = problem(&[(0.0, 0.0)], &sites, &[(600.0, 680.0), (600.0, -680.0)], 0.5);
    offer_fibre(&mut problem, &[(13, 3.9), (14, 3.9)], 2);
    let plan = solved(&problem, Algorithm::Improve);
    assert_eq!((plan.routers.len(), plan.new_gateways.len()), (2, 2));
}
