//! Changes the channel of a downlink radio, or moves a link to another radio of its gateway.

use super::Move;
use crate::model::NodeId;
use crate::solve::search::Workbench;

pub struct Retune(NodeId);

impl Move for Retune {
    fn applies(bench: &Workbench) -> bool {
        bench.state().assigns_channels()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        bench.pick_router().map(Self)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.editor.retune(self.0) == Some(true)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Retune;
    use crate::solve::moves::testing::*;

    #[test]
    fn the_children_of_one_radio_change_channel_together() {
        let problem = with_wifi(problem(&[(0.0, 0.0)], &[(90.0, 0.0), (-90.0, 0.0)], &[], 1.0));
        let outcomes = outcomes(Retune, &problem, &plan(&[(1, 0, 102), (2, 0, 102)], &[]));
        assert_eq!(outcomes.len(), 4);
        assert!([110, 118, 126, 134].iter().all(|&to| outcomes.contains(&plan(&[(1, 0, to), (2, 0, to)], &[]))));
    }
}
