//! Moves a router to a site that can serve an unserved client.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;
use crate::solve::tuning::TUNING;

pub struct SendToUnserved {
    router: NodeId,
    site: NodeId,
}

impl Move for SendToUnserved {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let (_, site) = bench.pick_site_for_unserved()?;
        let is_near = bench.editor.chance(TUNING.moves.sends_neighbour);
        let router = if is_near { bench.editor.open_neighbour(site) } else { bench.pick_router() };
        let router = router.filter(|&router| bench.is_movable(router))?;
        bench.list_sole_clients(router);
        Some(Self { router, site })
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        bench.gain_of_moving(self.router, self.site, Equipment::Router)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.move_station(self.router, self.site)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::SendToUnserved;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_moves_to_where_it_serves_both_clients() {
        let problem = problem(&[(0.0, 0.0)], &[(50.0, 0.0), (130.0, 0.0)], &[(60.0, 0.0), (200.0, 0.0)], 1.0);
        assert!(
            outcomes(SendToUnserved, &problem, &plan(&[(1, 0, 0)], &[1, NONE])).contains(&plan(&[(2, 0, 0)], &[2, 2]))
        );
        assert_eq!(outcomes(SendToUnserved, &problem, &plan(&[(2, 0, 0)], &[2, 2])), []);
    }
}
