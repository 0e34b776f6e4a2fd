use crate::check::Evaluation;
use crate::model::Algorithm;
use crate::model::Plan;
use crate::network::Network;
use crate::solve::bound::lower_bound;
use crate::testing::{brute_force, random_problem, solved};

#[test]
fn exact_equals_brute_force_and_the_methods_rank_in_order() {
    let (mut with_relays, mut short_of_capacity) = (0, 0);
    for seed in 0..40 {
        let problem = random_problem(seed, 6, 4, 420.0, [0.5, 3.5, 5.0, 8.0][seed as usize % 4]);
        let network = Network::build(&problem);
        let merit = |plan: &Plan| (plan.served_points(), -(plan.routers.len() as i64));
        let best = brute_force(&problem, merit);

        // From nothing, so that the answer is the program's own and not the start's.
        let (exact, proof) = super::solve(&network, Plan::empty(&problem.instance), None, &|| false);
        assert_eq!(Evaluation::of(&problem, &exact).violations, []);
        assert!(proof.is_optimal);
        assert_eq!(merit(&exact), merit(&best), "seed {seed}");

        let [improved, ilsearch] =
            [Algorithm::Improve, Algorithm::IlSearch].map(|algorithm| solved(&problem, algorithm));
        assert!(merit(&exact) >= merit(&improved) && merit(&improved) >= merit(&ilsearch), "seed {seed}");
        for plan in [&exact, &improved, &ilsearch] {
            let fewest = brute_force(&problem, |other| {
                let serves_the_same = other.serving.iter().zip(&plan.serving).all(|(a, b)| a.is_some() == b.is_some());
                (serves_the_same, -(other.routers.len() as i64))
            });
            assert!(
                lower_bound(&network, plan, Algorithm::Improve, &|| false).routers <= fewest.routers.len(),
                "seed {seed}"
            );
        }
        with_relays += usize::from(best.routers.keys().any(|&router| !best.serving.contains(&Some(router))));
        short_of_capacity +=
            usize::from(network.client_ids().any(|c| network.is_wanted(c) && best.serving[c].is_none()));
    }
    assert!(with_relays > 3 && short_of_capacity > 3, "the cases are too easy: {with_relays}, {short_of_capacity}");
}

#[test]
fn the_bound_counts_relays_and_gateway_capacity() {
    use crate::testing::problem;
    let bound = |problem: &crate::radio::Problem| {
        lower_bound(&Network::build(problem), &solved(problem, Algorithm::Improve), Algorithm::Improve, &|| false)
            .routers
    };
    // One site covers the client, and two more must lie between it and the gateway.
    assert_eq!(bound(&problem(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0), (450.0, 0.0)], &[(500.0, 0.0)], 1.0)), 3);
    // Either site covers both clients, but 18 Mbps into a gateway carries only one of them.
    let sites = [(110.0, 0.0), (190.0, 0.0)];
    let two_gateways = &mut problem(&[(0.0, 0.0), (300.0, 0.0)], &sites, &[(150.0, 0.0); 2], 10.0);
    two_gateways.profile.backhaul.sharing = crate::radio::Sharing::ByLevel { rho: 0.5 };
    assert_eq!(bound(two_gateways), 2);
}
