use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::State;
use crate::check::{Evaluation, Subject, Topic};
use crate::network::Network;
use crate::radio::Problem;
use crate::solve::search::Editor;
use crate::testing::{random_problem, with_wifi};

/// Makes random edits, keeps some, and compares the running sums with the checker's from scratch.
fn agrees_with_the_checker(problem: &Problem, seed: u64) {
    let network = Network::build(problem);
    let sites: Vec<_> =
        problem.instance.node_ids().filter(|&n| network.is_reachable(n) && network.level[n] > 0).collect();
    let mut state = State::new(&network, None);
    let mut editor = Editor { state: &mut state, rng: Xoshiro256PlusPlus::seed_from_u64(seed) };
    let mut overloads_seen = 0;
    for _ in 0..1500 {
        let (site, router) = (editor.pick(&sites).unwrap(), editor.pick(&editor.state.routers()));
        let is_free = !editor.state.is_open(site);
        let is_whole = match (editor.below(5), router) {
            (0, Some(router)) => editor.remove(router),
            (1, Some(router)) => is_free && editor.relocate(router, site),
            (2, Some(router)) => editor.rewire(router) == Some(true),
            (3, Some(router)) => editor.retune(router) == Some(true),
            _ => is_free && editor.add(site, 0),
        };
        if is_whole && editor.state.is_open(site) {
            editor.take_unserved(site, |_| true);
        }
        let tolerated = if editor.chance(0.5) { i64::MAX } else { editor.state.overload() };
        editor.state.keep_if(is_whole, tolerated);

        let plan = editor.state.to_plan();
        let faults: Vec<_> =
            Evaluation::of(problem, &plan).violations.iter().map(|fault| (fault.topic, fault.subject)).collect();
        let expected: Vec<_> =
            editor.state.overloaded_routers().iter().map(|&node| (Topic::Capacity, Subject::Node(node))).collect();
        assert_eq!(faults, expected);
        assert_eq!(editor.state.overload() > 0, !faults.is_empty());
        assert_eq!(editor.state.totals().routers as usize, plan.routers.len());
        assert!((editor.state.totals().served_bps as f64 / 1e6 - plan.served_mbps(&problem.instance)).abs() < 1e-6);
        overloads_seen += faults.len();
    }
    assert!(overloads_seen > 0);
}

#[test]
fn incremental_sums_match_a_full_recomputation() {
    for seed in 0..3 {
        agrees_with_the_checker(&random_problem(seed, 200, 80, 1000.0, 0.7), seed);
        agrees_with_the_checker(&with_wifi(random_problem(seed, 200, 80, 1000.0, 3.0)), seed);
    }
}
