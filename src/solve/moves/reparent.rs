//! Gives a router any other parent in range. If that is one of its descendants, the two trade places in the tree.

use super::Move;
use crate::model::NodeId;
use crate::solve::search::Workbench;

pub struct Reparent {
    router: NodeId,
    parent: NodeId,
}

impl Move for Reparent {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let router = bench.pick_router()?;
        let parent =
            bench.editor.open_neighbour(router).filter(|&parent| Some(parent) != bench.state().parent(router))?;
        Some(Self { router, parent })
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        let (Self { router, parent }, editor) = (self, &mut bench.editor);
        let is_below = editor.state.root_avoiding(parent, router).is_none();
        if is_below {
            editor.state.link(parent, None);
        }
        editor.attach_to(router, parent);
        !is_below || editor.attach(parent, None)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Reparent;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_parent_and_its_child_trade_places() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0)], &[], 1.0);
        let outcomes = outcomes(Reparent, &problem, &plan(&[(1, 0, 0), (2, 1, 0)], &[]));
        assert!(outcomes.len() == 2 && outcomes.contains(&plan(&[(1, 2, 0), (2, 0, 0)], &[])));
    }
}
