use crate::check::{Evaluation, Subject, Topic};
use crate::model::Xy;
use crate::network::Network;
use crate::radio::Problem;
use crate::solve::moves::{MoveCounts, Repertoire};
use crate::solve::search::{Annealer, Goal, Window, Workbench};
use crate::solve::state::State;
use crate::testing::{limit_uplink, offer_fibre, random_problem, with_wifi};

/// Makes random moves, keeps many, and compares the running sums with the checker's from scratch.
fn agrees_with_the_checker(mut problem: Problem, seed: u64) {
    offer_fibre(&mut problem, &Vec::from_iter((10..60).map(|site| (site, 2.0))), 3);
    limit_uplink(&mut problem, 0, 20.0);
    let (network, instance) = (Network::build(&problem), &problem.instance);
    let (mut state, window) = (State::new(&network, None), Window::around([Xy::default()].into_iter(), 1e5, &[]));
    let (goal, mut prices, mut counts) =
        (Goal::serve_most(&state), vec![0.0; network.clients.len()], MoveCounts::default());
    let mut annealer = Annealer::new(Workbench::new(&mut state, &goal, &window, seed, &mut prices), &mut counts);
    let (repertoire, mut overloads_seen) = (Repertoire::of(&annealer.bench), 0);
    annealer.audit_every = 1;
    for step in 0..3000 {
        let kind = repertoire.draw(&mut annealer.bench.editor);
        if !annealer.step(kind, if step % 2 == 0 { 1e4 } else { 0.1 }) {
            continue;
        }
        let (state, plan) = (annealer.bench.state(), annealer.bench.state().to_plan());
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
    }
    assert!(overloads_seen > 0);
}

#[test]
fn incremental_sums_match_a_full_recomputation() {
    for seed in 0..3 {
        agrees_with_the_checker(random_problem(seed, 200, 80, 1000.0, 0.7), seed);
        agrees_with_the_checker(with_wifi(random_problem(seed, 200, 80, 1000.0, 3.0)), seed);
    }
}
