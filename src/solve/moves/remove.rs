//! Takes a router away, and finds its clients and children other stations.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;

pub struct Remove(NodeId);

impl Move for Remove {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let router = bench.pick_movable_router()?;
        bench.list_sole_clients(router);
        Some(Self(router))
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        bench.gain_of_removing(self.0, Equipment::Router)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.editor.remove(self.0)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Remove;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_needless_router_goes_and_a_relay_that_is_needed_stays() {
        let with_far_site_at = |x| problem(&[(0.0, 0.0)], &[(100.0, 0.0), (x, 0.0)], &[(160.0, 0.0)], 1.0);
        let start = plan(&[(1, 0, 0), (2, 1, 0)], &[1]);
        assert!(outcomes(Remove, &with_far_site_at(190.0), &start).contains(&plan(&[(2, 0, 0)], &[2])));
        assert_eq!(outcomes(Remove, &with_far_site_at(250.0), &start), [plan(&[(1, 0, 0)], &[1])]);
    }
}
