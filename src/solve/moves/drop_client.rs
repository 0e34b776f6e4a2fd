//! Stops serving a client, to lessen an overload.

use super::Move;
use crate::model::DemandId;
use crate::solve::search::Workbench;

pub struct DropClient(DemandId);

impl Move for DropClient {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let station = (bench.editor.is_elastic || !bench.state().is_valid())
            .then(|| bench.pick_station().or_else(|| bench.state().overloaded().next()))??;
        let client = bench.editor.pick(&bench.network.covers[station])?;
        (bench.state().serving(client).is_some() && bench.prices.of(client) > 0.0).then_some(Self(client))
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        -bench.prices.of(self.0)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.editor.state.serve(self.0, None);
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::DropClient;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_client_is_dropped_only_while_there_is_overload() {
        // The link carries 6 Mbps.
        let with = |mbps| {
            outcomes(
                DropClient,
                &problem(&[(0.0, 0.0)], &[(180.0, 0.0)], &[(200.0, 0.0)], mbps),
                &plan(&[(1, 0, 0)], &[1]),
            )
        };
        assert_eq!((with(7.0), with(6.0)), (vec![plan(&[(1, 0, 0)], &[NONE])], vec![]));
    }
}
