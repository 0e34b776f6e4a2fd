//! Puts a new router between a router and the network: to shorten a link, or to change its channel or gateway.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;

pub struct AddRelay {
    router: NodeId,
    site: NodeId,
}

impl Move for AddRelay {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let router = bench.pick_router()?;
        let site = bench.editor.pick(&bench.network.neighbours[router])?;
        bench.is_free(site, Equipment::Router).then_some(Self { router, site })
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        bench.gain_at(self.site, Equipment::Router)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        let is_whole = bench.editor.insert_above(self.router, self.site);
        bench.take_unserved(self.site);
        if is_whole {
            bench.gather(self.site);
        }
        is_whole
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::AddRelay;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_long_link_is_halved() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0)], &[(250.0, 0.0)], 1.0);
        assert_eq!(outcomes(AddRelay, &problem, &plan(&[(2, 0, 0)], &[2])), [plan(&[(1, 0, 0), (2, 1, 0)], &[2])]);
    }
}
