//! Puts a feeder in place of a router's link of the mesh, or that or another kind of feeder in place of its feeder.

use super::Move;
use crate::model::{Aim, NodeId, Sector, Uplink};
use crate::solve::search::Workbench;

pub struct Reband(NodeId, Uplink);

impl Move for Reband {
    fn applies(bench: &Workbench) -> bool {
        bench.network.has_feeders()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let router = bench.pick_router()?;
        Some(Self(router, bench.state().uplink(router)?))
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        let (Self(router, old), editor, pairings) = (self, &mut bench.editor, &bench.network.pairings);
        if pairings.len() > 1 && editor.chance(0.3) {
            let pairing = pairings[editor.below(pairings.len())];
            let aim = Some(Aim { own: pairing.own, sector: Sector::new(pairing.sector, 0.0, 0.0) });
            return editor.aim_again(router, old.parent, Uplink { aim, ..old });
        }
        let way = editor.way_of_kind(router, editor.state.load(router), None, old.aim.is_none());
        way.inspect(|&way| editor.take(router, way)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use crate::model::NodeId;
    use crate::solve::moves::MoveKind;
    use crate::solve::moves::testing::*;
    use crate::testing::equipped;

    #[test]
    fn a_link_of_the_mesh_becomes_a_feeder_and_back() {
        let town =
            equipped(with_wifi(problem(&[(0.0, 0.0)], &[(150.0, 0.0)], &[(200.0, 0.0)], 1.0)), &[("feeders", "60ghz")]);
        let aimed = outcomes(MoveKind::Reband, &town, &plan(&[(1, 0, 102)], &[1]));
        assert_eq!(Vec::from_iter(aimed.iter().map(|plan| plan.cost(&town.instance))), [2.0]);
        assert_eq!(aimed[0].uplink(NodeId(1)).unwrap().aim.unwrap().sector.bearing_deg(), 90.0);
        assert_eq!(outcomes(MoveKind::Reband, &town, &aimed[0]), [plan(&[(1, 0, 102)], &[1])]);
    }
}
