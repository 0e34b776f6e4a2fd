use crate::check::{Evaluation, Subject, Topic};
use crate::radio::Problem;
use crate::solve::testing::walk_at_random;
use crate::testing::{limit_uplink, offer_fibre, random_problem, with_wifi};

/// Makes random moves, keeps many, and compares the running sums with the checker's from scratch.
fn agrees_with_the_checker(mut problem: Problem, seed: u64) {
    offer_fibre(&mut problem, &Vec::from_iter((10..60).map(|site| (site, 2.0))), 3);
    limit_uplink(&mut problem, 0, 20.0);
    let (instance, mut overloads_seen) = (&problem.instance, 0);
    walk_at_random(&problem, seed, 3000, |state| {
        let (network, plan) = (state.network, state.to_plan());
        let mut faults =
            Vec::from_iter(Evaluation::of(&problem, &plan).violations.iter().map(|fault| (fault.topic, fault.subject)));
        faults.sort_by_key(|&(topic, _)| topic == Topic::Capacity);
        let topic = |node| if state.is_gateway(node) { Topic::Limit } else { Topic::Capacity };
        assert_eq!(faults, Vec::from_iter(state.overloaded().map(|node| (topic(node), Subject::Node(node)))));
        assert_eq!(state.is_valid(), faults.is_empty());
        assert_eq!(state.totals().cost, network.units.cost(plan.cost(instance)));
        assert!(
            (state.totals().value.as_f64() / network.units.worth(1.0).as_f64() - plan.served_mbps(instance)).abs()
                < 1e-6
        );
        overloads_seen += faults.len();
    });
    assert!(overloads_seen > 0);
}

#[test]
fn incremental_sums_match_a_full_recomputation() {
    for seed in 0..3 {
        agrees_with_the_checker(random_problem(seed, 200, 80, 1000.0, 0.7), seed);
        agrees_with_the_checker(with_wifi(random_problem(seed, 200, 80, 1000.0, 3.0)), seed);
    }
}
