//! Gives a router another parent that is likely to suit: few hops from a gateway, and over a fast link.

use super::Move;
use crate::solve::workbench::Workbench;

pub const REATTACH: Move = Move { name: "reattach", applies: |_| true, attempt };

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    bench.editor.attach(router, bench.state().parent(router))
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_takes_another_parent_and_never_its_own_child() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0)], &[], 1.0);
        assert_eq!(
            outcomes(&super::REATTACH, &problem, &plan(&[(1, 0, 0), (2, 1, 0)], &[])),
            [plan(&[(1, 0, 0), (2, 0, 0)], &[])]
        );
    }
}
