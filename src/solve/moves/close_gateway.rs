//! Does without a cheap new gateway: takes it away, or puts a router in its place.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;
use crate::solve::tuning::TUNING;

pub struct CloseGateway {
    gateway: NodeId,
    leaves_router: bool,
}

impl Move for CloseGateway {
    fn applies(bench: &Workbench) -> bool {
        !bench.network.fibre_points.is_empty()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let gateway = bench.editor.pick(&bench.new_gateways)?;
        let leaves_router = bench.network.offers(gateway, Equipment::Router)
            && (bench.network.node(gateway).must_have_station() || bench.editor.chance(0.5));
        bench.list_sole_clients(gateway);
        (bench.editor.is_elastic || bench.spending_on(gateway, Equipment::Gateway) <= TUNING.moves.cheap_gateway)
            .then_some(Self { gateway, leaves_router })
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        if self.leaves_router {
            bench.spending_on(self.gateway, Equipment::Gateway) - bench.spending_on(self.gateway, Equipment::Router)
        } else {
            bench.gain_of_removing(self.gateway, Equipment::Gateway)
        }
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        if self.leaves_router { bench.editor.disconnect(self.gateway) } else { bench.editor.remove(self.gateway) }
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::CloseGateway;
    use crate::solve::moves::testing::*;

    #[test]
    fn its_tree_joins_another_gateway_if_it_can_reach_one() {
        let with_gateway_at = |x| {
            let mut problem = problem(&[(x, 0.0)], &[(150.0, 0.0), (300.0, 0.0)], &[(350.0, 0.0)], 1.0);
            offer_fibre(&mut problem, &[(1, 2.0)], 1);
            outcomes(CloseGateway, &problem, &with_gateways(plan(&[(2, 1, 0)], &[2]), &[1]))
        };
        assert_eq!(with_gateway_at(0.0), [plan(&[(1, 0, 0), (2, 1, 0)], &[2])]);
        assert_eq!(with_gateway_at(-100.0), []);
    }
}
