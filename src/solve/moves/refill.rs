//! Gives a station the clients that are now worth having there, and lets the others go.

use super::Move;
use crate::solve::workbench::Workbench;

pub const REFILL: Move = Move { name: "refill", applies: |bench| bench.tariffs.are_foreseen(), attempt };

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let station = bench.pick_station()?;
    let candidate = bench.as_candidate(station)?;
    bench.value_of_clients(&candidate);
    bench.choose_clients(&candidate);

    // Both lists are in the order of their losses.
    let mut next_chosen = 0;
    for client in bench.state().client_list(station) {
        match bench.chosen[next_chosen..].iter().position(|&(chosen, _)| chosen == client) {
            Some(skipped) => next_chosen += skipped + 1,
            None => bench.release(client),
        }
    }
    bench.serve_chosen(station);
    (!bench.state().client_edits().is_empty()).then_some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_station_takes_clients_while_its_link_has_room_and_lets_the_furthest_go_when_it_is_overloaded() {
        // The link carries 6 Mbps.
        let served_after = |mbps, serving: &[u32]| {
            let points = [(190.0, 0.0), (200.0, 0.0), (210.0, 0.0), (220.0, 0.0)];
            let problem = problem(&[(0.0, 0.0)], &[(180.0, 0.0)], &points, mbps);
            let outcomes = outcomes_while_cooling(&super::REFILL, &problem, &plan(&[(1, 0, 0)], serving));
            Vec::from_iter(outcomes[0].serving.iter().map(Option::is_some))
        };
        assert_eq!(served_after(1.0, &[NONE, 1, NONE, 1]), [true; 4]);
        let served = served_after(1.6, &[1; 4]);
        assert!(served[0] && !served[3], "{served:?}");
    }
}
