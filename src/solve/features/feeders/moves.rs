//! Changing the kind of a link.

use crate::model::{Aim, Sector, Uplink};
use crate::solve::editor::LinkKind;
use crate::solve::moves::Move;
use crate::solve::workbench::Workbench;

/// Puts a feeder in place of a router's link of the mesh, or that or another kind of feeder in place of its feeder.
pub const REBAND: Move = Move { name: "reband", applies: |bench| bench.network.has_feeders(), attempt: reband };

fn reband(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    let (old, pairings) = (bench.state().uplink(router)?, &bench.network.pairings);
    if pairings.len() > 1 && bench.editor.dice.chance(0.3) {
        let pairing = bench.editor.dice.pick(pairings)?;
        let aim = Some(Aim { own: pairing.own, sector: Sector::new(pairing.sector, 0.0, 0.0) });
        return bench.editor.aim_again(router, old.parent, Uplink { aim, ..old });
    }
    bench.editor.attach_by(router, LinkKind::of(old).other())
}

#[cfg(test)]
mod tests {
    use crate::model::NodeId;
    use crate::solve::moves::testing::*;
    use crate::testing::equipped;

    #[test]
    fn a_link_of_the_mesh_becomes_a_feeder_and_back() {
        let town =
            equipped(with_wifi(problem(&[(0.0, 0.0)], &[(150.0, 0.0)], &[(200.0, 0.0)], 1.0)), &[("feeders", "60ghz")]);
        let aimed = outcomes(&super::REBAND, &town, &plan(&[(1, 0, 102)], &[1]));
        assert_eq!(Vec::from_iter(aimed.iter().map(|plan| plan.cost(&town.instance))), [2.0]);
        assert_eq!(aimed[0].uplink(NodeId(1)).unwrap().aim.unwrap().sector.bearing_deg(), 90.0);
        assert_eq!(outcomes(&super::REBAND, &town, &aimed[0]), [plan(&[(1, 0, 102)], &[1])]);
    }
}
