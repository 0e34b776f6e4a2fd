//! A guard on how good the plans are. Each figure is a sum over a few towns, and the search is seeded.
//!
//! When a change makes plans better, raise the figure to what the test then prints.

use crate::model::{Algorithm, Plan};
use crate::radio::Problem;
use crate::testing::{equipped, outdoors, protected, random_problem, solved};

fn is_within_2_percent(
    recorded: f64,
    towns: u64,
    town: impl Fn(u64) -> Problem,
    merit: impl Fn(&Problem, &Plan) -> f64,
) {
    let of_town = |seed| {
        let town = town(seed);
        merit(&town, &solved(&town, Algorithm::Improve))
    };
    let total: f64 = (0..towns).map(of_town).sum();
    println!("The plans' merit is {total}.");
    assert!(total >= recorded - 0.02 * recorded.abs(), "the plans' merit has fallen from {recorded} to {total}");
}

/// The points served, less one for each router's worth of spending.
fn net_service(town: &Problem, plan: &Plan) -> f64 {
    plan.served_points() as f64 - plan.cost(&town.instance)
}

#[test]
fn the_papers_towns_need_no_more_routers() {
    is_within_2_percent(
        -96.0,
        4,
        |seed| random_problem(seed, 500, 70, 900.0, 0.512),
        |_, plan| {
            // An unserved point weighs as much as a router of its own and a relay.
            -((plan.routers.len() + 2 * (70 - plan.served_points())) as f64)
        },
    );
}

#[test]
fn towns_that_are_short_of_capacity_on_the_default_profile_are_served_as_well() {
    is_within_2_percent(838.0, 4, |seed| outdoors(random_problem(seed, 400, 500, 900.0, 1.0)), net_service);
}

#[test]
fn protected_towns_with_feeders_on_the_default_profile_are_served_as_well() {
    let town = |seed| {
        protected(equipped(outdoors(random_problem(seed, 150, 150, 700.0, 2.0)), &[("feeders", "60ghz")]), 0.0, false)
    };
    is_within_2_percent(358.5, 4, town, net_service);
}
