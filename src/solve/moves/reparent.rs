//! Gives a router any other parent in range. If that is one of its descendants, the two trade places in the tree.

use super::Move;
use crate::solve::workbench::Workbench;

pub const REPARENT: Move = Move { name: "reparent", applies: |_| true, attempt };

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    let editor = &mut bench.editor;
    let parent = editor.open_neighbour(router).filter(|&parent| Some(parent) != editor.state.parent(router))?;
    if !editor.state.is_at_or_below(parent, router) {
        editor.attach_to(router, parent);
        return Some(());
    }
    editor.state.link(parent, None);
    editor.attach_to(router, parent);
    editor.attach(parent, None)
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_parent_and_its_child_trade_places() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0)], &[], 1.0);
        let outcomes = outcomes(&super::REPARENT, &problem, &plan(&[(1, 0, 0), (2, 1, 0)], &[]));
        assert!(outcomes.len() == 2 && outcomes.contains(&plan(&[(1, 2, 0), (2, 0, 0)], &[])));
    }
}
