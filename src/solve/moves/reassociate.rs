//! Gives a client another station, or its first. At a full access radio, another client makes room.

use super::Move;
use crate::model::DemandId;
use crate::solve::search::Workbench;
use crate::solve::tuning::TUNING;

pub struct Reassociate(DemandId);

impl Move for Reassociate {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        if !bench.unserved.is_empty() && bench.editor.chance(TUNING.moves.serves_unserved) {
            return bench.editor.pick(&bench.unserved).map(Self);
        }
        let station = bench.pick_station()?;
        bench.editor.pick(&bench.network.covers[station]).filter(|&client| bench.prices.of(client) > 0.0).map(Self)
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        if bench.state().serving(self.0).is_none() { bench.prices.of(self.0) } else { 0.0 }
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.editor.hand_over(self.0) || make_room(bench, self.0).is_some() && bench.editor.hand_over(self.0)
    }
}

fn make_room(bench: &mut Workbench, client: DemandId) -> Option<()> {
    let (state, network) = (bench.state(), bench.network);
    if state.serving(client).is_some() || state.cover_count(client) == 0 {
        return None;
    }
    let node = network.covered_by[client].iter().copied().find(|&node| state.is_open(node))?;
    let other = bench.editor.pick(&network.covers[node])?;
    if bench.state().serving(other) != Some(node) || bench.prices.of(other) == 0.0 {
        return None;
    }
    if !bench.editor.hand_over(other) {
        bench.editor.state.serve(other, None);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Reassociate;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_client_moves_over_to_make_room_for_one_that_has_no_other_router() {
        let mut problem = problem(&[(0.0, 0.0)], &[(50.0, 0.0), (150.0, 0.0)], &[(100.0, 0.0), (0.0, 0.0)], 1.0);
        problem.profile.access.max_clients = Some(1);
        let with = |serving: &[u32]| plan(&[(1, 0, 0), (2, 0, 0)], serving);
        let outcomes = outcomes(Reassociate, &problem, &with(&[1, NONE]));
        assert!(outcomes.len() == 2 && outcomes.contains(&with(&[2, NONE])) && outcomes.contains(&with(&[2, 1])));
    }
}
