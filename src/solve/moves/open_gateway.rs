//! Makes a cheap fibre point a gateway, for an unserved client or for a router that is far from one.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;
use crate::solve::tuning::TUNING;

pub struct OpenGateway {
    site: NodeId,
    child: Option<NodeId>,
}

impl Move for OpenGateway {
    fn applies(bench: &Workbench) -> bool {
        !bench.network.fibre_points.is_empty()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let network = bench.network;
        let (site, child) = match bench.editor.below(3) {
            0 => {
                let client = bench.editor.pick(&bench.unserved)?;
                (bench.editor.pick(&network.covered_by[client])?, None)
            }
            1 => (bench.pick_router()?, None),
            _ => {
                let router = bench.pick_router()?;
                (bench.editor.pick(&network.neighbours[router])?, Some(router))
            }
        };
        let is_possible = network.offers(site, Equipment::Gateway)
            && !bench.state().is_gateway(site)
            && bench.state().totals().new_gateways < bench.most_new_gateways
            && (bench.editor.is_elastic || bench.spending_on(site, Equipment::Gateway) <= TUNING.moves.cheap_gateway);
        is_possible.then_some(Self { site, child })
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        let replaced = bench.state().equipment(self.site).map_or(0.0, |router| bench.spending_on(self.site, router));
        bench.gain_at(self.site, Equipment::Gateway) + replaced
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.editor.connect(self.site);
        self.child.inspect(|&child| bench.editor.attach_to(child, self.site));
        bench.take_unserved(self.site);
        bench.gather(self.site);
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::OpenGateway;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_cheap_fibre_point_takes_a_router_on_and_a_dear_one_is_left_to_trials() {
        let with = |cost| {
            let mut problem =
                problem(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0), (400.0, 0.0)], &[(300.0, 50.0)], 1.0);
            offer_fibre(&mut problem, &[(3, cost)], 1);
            outcomes(OpenGateway, &problem, &plan(&[(1, 0, 0), (2, 1, 0)], &[2]))
        };
        assert_eq!(with(0.5), [with_gateways(plan(&[(1, 0, 0), (2, 3, 0)], &[2]), &[3])]);
        assert_eq!(with(50.0), []);
    }
}
