//! Puts up a relay to be the backup of a router that has none.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;

pub struct AddStandby {
    site: NodeId,
    parent: NodeId,
}

impl Move for AddStandby {
    fn applies(bench: &Workbench) -> bool {
        bench.state().protects()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let router = bench.pick_router().filter(|&router| bench.state().is_exposed(router))?;
        let (site, parent) = bench.editor.standby_site(router)?;
        bench.is_free(site, Equipment::Router).then_some(Self { site, parent })
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        bench.gain_at(self.site, Equipment::Router)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.editor.state.open(self.site, Equipment::Router);
        bench.editor.attach_to(self.site, self.parent);
        if bench.editor.chance(0.5) {
            bench.take_unserved(self.site);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::model::NodeId;
    use crate::solve::moves::MoveKind;
    use crate::solve::moves::testing::*;
    use crate::testing::protected;

    #[test]
    fn a_relay_is_put_only_where_it_gives_a_second_way() {
        // Site 3 is out of the gateway's range.
        let town = problem(&[(0.0, 0.0)], &[(150.0, 0.0), (75.0, 60.0), (300.0, 0.0)], &[(240.0, 0.0)], 1.0);
        let plans = outcomes(MoveKind::AddStandby, &protected(town, 0.0, false), &plan(&[(1, 0, 0)], &[1]));
        let [plan] = &plans[..] else { panic!("{plans:?}") };
        assert_eq!((plan.routers.len(), plan.backups[&NodeId(1)].parent), (2, NodeId(2)));
    }
}
