//! Gives a client another station, or its first. At a full access radio, another client makes room.

use super::Move;
use crate::model::DemandId;
use crate::solve::workbench::Workbench;

pub const REASSOCIATE: Move = Move { name: "reassociate", applies: |_| true, attempt };

/// The chance that the client is one that is unserved.
const SERVES_UNSERVED: f64 = 0.3;

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let client = if !bench.unserved.is_empty() && bench.editor.dice.chance(SERVES_UNSERVED) {
        bench.editor.dice.pick(bench.unserved)?
    } else {
        let station = bench.pick_station()?;
        bench.editor.dice.pick(&bench.network.covers[station]).filter(|&client| bench.prices.of(client) > 0.0)?
    };
    if bench.prices.is_elastic() {
        let (station, loss, _) = bench.best_other_station(client)?;
        if bench.editor.state.serve_if_room(client, station, loss) {
            return Some(());
        }
    } else if bench.editor.hand_over(client).is_some() {
        return Some(());
    }
    make_room(bench, client)?;
    bench.editor.hand_over(client)
}

fn make_room(bench: &mut Workbench, client: DemandId) -> Option<()> {
    if bench.state().serving(client).is_some() {
        return None;
    }
    let (station, _) = bench.editor.dice.pick(bench.editor.state.stations_in_range(client))?;
    let other = bench
        .editor
        .dice
        .pick(&bench.editor.state.client_list(station))
        .filter(|&other| bench.prices.of(other) > 0.0)?;
    bench.release(other);
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_client_moves_over_to_make_room_for_one_that_has_no_other_router() {
        let mut problem = problem(&[(0.0, 0.0)], &[(50.0, 0.0), (150.0, 0.0)], &[(100.0, 0.0), (0.0, 0.0)], 1.0);
        problem.profile.access.max_clients = Some(1);
        let with = |serving: &[u32]| plan(&[(1, 0, 0), (2, 0, 0)], serving);
        let outcomes = outcomes(&super::REASSOCIATE, &problem, &with(&[1, NONE]));
        assert!(outcomes.len() == 2 && outcomes.contains(&with(&[2, NONE])) && outcomes.contains(&with(&[2, 1])));
    }
}
