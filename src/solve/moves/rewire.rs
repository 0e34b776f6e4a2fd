//! Gives a router a new parent, and either its own children or one of that parent's a new one too.

use super::Move;
use crate::model::NodeId;
use crate::solve::search::Workbench;

pub struct Rewire {
    router: NodeId,
    parent: NodeId,
}

impl Move for Rewire {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let router = bench.pick_router()?;
        let parent =
            bench.editor.open_neighbour(router).filter(|&parent| Some(parent) != bench.state().parent(router))?;
        Some(Self { router, parent })
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        let (Self { router, parent }, editor) = (self, &mut bench.editor);
        let orphans = if editor.chance(0.5) {
            editor.detach_children(router)
        } else {
            let Some(child) = editor.random_child(parent) else { return false };
            editor.state.link(child, None);
            [child].into_iter().collect()
        };
        if editor.state.root_avoiding(parent, router).is_none() {
            return false;
        }
        editor.attach_to(router, parent);
        orphans.into_iter().all(|orphan| editor.attach(orphan, None))
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Rewire;
    use crate::solve::moves::testing::*;

    #[test]
    fn two_routers_trade_gateways() {
        let problem = problem(&[(0.0, 0.0), (200.0, 0.0)], &[(100.0, 110.0), (100.0, -110.0)], &[], 1.0);
        assert!(
            outcomes(Rewire, &problem, &plan(&[(2, 0, 0), (3, 1, 0)], &[]))
                .contains(&plan(&[(2, 1, 0), (3, 0, 0)], &[]))
        );
    }
}
