//! Gives a router another parent that is likely to suit: few hops from a gateway, and over a fast link.

use super::Move;
use crate::model::NodeId;
use crate::solve::search::Workbench;

pub struct Reattach(NodeId);

impl Move for Reattach {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        bench.pick_router().map(Self)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.editor.attach(self.0, bench.state().parent(self.0))
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Reattach;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_takes_another_parent_and_never_its_own_child() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0)], &[], 1.0);
        assert_eq!(
            outcomes(Reattach, &problem, &plan(&[(1, 0, 0), (2, 1, 0)], &[])),
            [plan(&[(1, 0, 0), (2, 0, 0)], &[])]
        );
    }
}
