//! Moves a router to a site that can serve an unserved client.

use super::Move;
use crate::model::Equipment;
use crate::solve::workbench::Candidate;
use crate::solve::workbench::Workbench;

pub const SEND_TO_UNSERVED: Move = Move { name: "send_to_unserved", applies: |_| true, attempt };

/// The chance that the router is one near that site.
const SENDS_NEIGHBOUR: f64 = 0.9;

fn attempt(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let (_, site) = bench.pick_site_for_unserved()?;
    let router =
        if bench.editor.dice.chance(SENDS_NEIGHBOUR) { bench.editor.open_neighbour(site) } else { bench.pick_router() };
    let router = router.filter(|&router| bench.is_movable(router))?;
    let own = bench.as_candidate(router)?;
    let given_up = bench.value_of_clients(&own) - bench.spending_on(router, Equipment::Router);
    if bench.choose_clients(&Candidate { site, ..own }) - bench.spending_on(site, Equipment::Router) - given_up
        < least_gain
    {
        return None;
    }
    bench.move_station(router, site)
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_moves_to_where_it_serves_both_clients() {
        let problem = problem(&[(0.0, 0.0)], &[(50.0, 0.0), (130.0, 0.0)], &[(60.0, 0.0), (200.0, 0.0)], 1.0);
        assert!(
            outcomes(&super::SEND_TO_UNSERVED, &problem, &plan(&[(1, 0, 0)], &[1, NONE]))
                .contains(&plan(&[(2, 0, 0)], &[2, 2]))
        );
        assert_eq!(outcomes(&super::SEND_TO_UNSERVED, &problem, &plan(&[(2, 0, 0)], &[2, 2])), []);
    }
}
