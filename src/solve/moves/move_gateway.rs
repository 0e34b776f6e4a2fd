//! Moves a new gateway to another fibre point nearby. If a router stands there, the two trade places.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;
use crate::solve::tuning::TUNING;

pub struct MoveGateway {
    gateway: NodeId,
    site: NodeId,
}

impl Move for MoveGateway {
    fn applies(bench: &Workbench) -> bool {
        !bench.network.fibre_points.is_empty()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let (network, gateway) = (bench.network, bench.editor.pick(&bench.new_gateways)?);
        let site = match bench.editor.below(3) {
            0 => bench.editor.open_neighbour(gateway)?,
            // Among very many points, the nearest few are hardly a move, and are slow to find.
            1 if network.fibre_points.len() < TUNING.gateways.points_weighed => {
                bench.editor.pick(&network.fibre_points_near(gateway))?
            }
            1 => {
                let client = bench.editor.pick(&network.covers[gateway])?;
                bench.editor.pick(&network.covered_by[client])?
            }
            _ => bench.editor.pick(&network.neighbours[gateway])?,
        };
        let is_possible = if bench.state().is_router(site) {
            network.offers(site, Equipment::Gateway) && network.offers(gateway, Equipment::Router)
        } else {
            bench.is_free(site, Equipment::Gateway) && !network.node(gateway).must_have_station()
        };
        bench.list_sole_clients(gateway);
        is_possible.then_some(Self { gateway, site })
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        let saved = |site| bench.spending_on(site, Equipment::Gateway) - bench.spending_on(site, Equipment::Router);
        if bench.state().is_router(self.site) {
            saved(self.gateway) - saved(self.site)
        } else {
            bench.gain_of_moving(self.gateway, self.site, Equipment::Gateway)
        }
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        if !bench.state().is_router(self.site) {
            return bench.move_station(self.gateway, self.site);
        }
        bench.editor.connect(self.site);
        let is_whole = bench.editor.disconnect(self.gateway);
        if is_whole {
            bench.gather(self.site);
        }
        is_whole
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::MoveGateway;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_gateway_takes_its_children_along_or_trades_places_with_one() {
        let mut problem = problem(&[(0.0, 0.0)], &[(2000.0, 0.0), (2100.0, 0.0), (2000.0, 50.0)], &[], 1.0);
        offer_fibre(&mut problem, &[(1, 9.0), (2, 9.0), (3, 9.0)], 1);
        let outcomes = outcomes(MoveGateway, &problem, &with_gateways(plan(&[(2, 1, 0)], &[]), &[1]));
        assert_eq!(outcomes.len(), 2);
        assert!(outcomes.contains(&with_gateways(plan(&[(2, 3, 0)], &[]), &[3])));
        assert!(outcomes.contains(&with_gateways(plan(&[(1, 2, 0)], &[]), &[2])));
    }
}
