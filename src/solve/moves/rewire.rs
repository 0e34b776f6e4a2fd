//! Gives a router a new parent, and either its own children or one of that parent's a new one too.

use super::Move;
use crate::solve::trees::Nodes;
use crate::solve::workbench::Workbench;

pub const REWIRE: Move = Move { name: "rewire", applies: |_| true, attempt };

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    let editor = &mut bench.editor;
    let parent = editor.open_neighbour(router).filter(|&parent| Some(parent) != editor.state.parent(router))?;
    let orphans = if editor.dice.chance(0.5) {
        editor.detach_children(router)
    } else {
        let child = editor.random_child(parent)?;
        editor.state.link(child, None);
        Nodes::from_slice(&[child])
    };
    if editor.state.is_at_or_below(parent, router) {
        return None;
    }
    editor.attach_to(router, parent);
    orphans.into_iter().try_for_each(|orphan| editor.attach(orphan, None))
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn two_routers_trade_gateways() {
        let problem = problem(&[(0.0, 0.0), (200.0, 0.0)], &[(100.0, 110.0), (100.0, -110.0)], &[], 1.0);
        assert!(
            outcomes(&super::REWIRE, &problem, &plan(&[(2, 0, 0), (3, 1, 0)], &[]))
                .contains(&plan(&[(2, 1, 0), (3, 0, 0)], &[]))
        );
    }
}
