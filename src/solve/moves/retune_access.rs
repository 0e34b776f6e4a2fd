//! Changes the channel of an access radio. A neighbour on the new channel may take the old one in exchange.

use super::Move;
use crate::model::{NodeId, Xy};
use crate::solve::search::Workbench;

pub struct RetuneAccess(NodeId);

impl Move for RetuneAccess {
    fn applies(bench: &Workbench) -> bool {
        bench.network.counts_access_air()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        bench.pick_station().map(Self)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        let (Self(station), editor) = (self, &mut bench.editor);
        let old = editor.state.access_channel(station);
        if !editor.retune_access(station) {
            return false;
        }
        if editor.chance(0.5) {
            let (state, at) = (&*editor.state, bench.network.node(station).at);
            let reach_m = bench.network.problem.profile.access.air.as_ref().map_or(0.0, |air| air.hearing.open.full_m);
            let mut nearest = (reach_m * reach_m, None);
            state.visit_stations_near(at, reach_m, |other, place: Xy| {
                let is_rival = other != station && state.access_channel(other) == state.access_channel(station);
                if is_rival && at.distance_sq(place) < nearest.0 {
                    nearest = (at.distance_sq(place), Some(other));
                }
            });
            nearest.1.inspect(|&other| editor.state.tune(other, old));
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::RetuneAccess;
    use crate::solve::moves::testing::*;
    use crate::testing::{outdoors, with_access_channels};

    #[test]
    fn a_radio_takes_another_channel_alone_or_in_exchange() {
        let places = [(0.0, 0.0), (200.0, 0.0)];
        let tuned = |first, second| with_access_channels(plan(&[], &[0, 1]), &[(0, first), (1, second)]);
        let found = outcomes(RetuneAccess, &outdoors(problem(&places, &[], &places, 1.0)), &tuned(1, 6));
        let expected = [tuned(6, 6), tuned(11, 6), tuned(1, 1), tuned(1, 11), tuned(6, 1)];
        assert!(found.len() == expected.len() && expected.iter().all(|plan| found.contains(plan)));
    }
}
