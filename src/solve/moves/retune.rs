//! Changes the channel of a downlink radio, or moves a link to another radio of its gateway.

use super::Move;
use crate::solve::workbench::Workbench;

pub const RETUNE: Move =
    Move { name: "retune", applies: |bench| bench.network.problem.profile.backhaul.airtime().is_some(), attempt };

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    bench.editor.retune(router)
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn the_children_of_one_radio_change_channel_together() {
        let problem = with_wifi(problem(&[(0.0, 0.0)], &[(90.0, 0.0), (-90.0, 0.0)], &[], 1.0));
        let outcomes = outcomes(&super::RETUNE, &problem, &plan(&[(1, 0, 102), (2, 0, 102)], &[]));
        assert_eq!(outcomes.len(), 4);
        assert!([110, 118, 126, 134].iter().all(|&to| outcomes.contains(&plan(&[(1, 0, to), (2, 0, to)], &[]))));
    }
}
