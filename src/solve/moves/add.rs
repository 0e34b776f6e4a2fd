//! Puts up a router for an unserved client, with relays if it needs them.

use super::Move;
use crate::model::{DemandId, Equipment, NodeId};
use crate::solve::search::Workbench;

pub struct Add {
    client: DemandId,
    site: NodeId,
}

impl Move for Add {
    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        bench.pick_site_for_unserved().map(|(client, site)| Self { client, site })
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        bench.gain_at(self.site, Equipment::Router)
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        if !bench.editor.add(self.site, bench.network.clients[self.client].load) {
            return false;
        }
        bench.editor.state.serve(self.client, Some(self.site));
        bench.take_unserved(self.site);
        bench.gather(self.site);
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Add;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_far_client_gets_a_router_and_a_relay_within_the_hop_limit() {
        let mut problem = problem(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0)], &[(350.0, 0.0)], 1.0);
        assert_eq!(outcomes(Add, &problem, &plan(&[], &[NONE])), [plan(&[(1, 0, 0), (2, 1, 0)], &[2])]);
        problem.profile.max_hops = Some(1);
        assert_eq!(outcomes(Add, &problem, &plan(&[], &[NONE])), []);
    }

    #[test]
    fn relays_lead_to_a_new_gateway_and_not_to_a_fibre_point_that_is_nearer() {
        let sites = [(2000.0, 0.0), (2150.0, 0.0), (2300.0, 0.0), (2450.0, 0.0), (2600.0, 0.0)];
        let mut problem = problem(&[(0.0, 0.0)], &sites, &[(2450.0, 90.0)], 1.0);
        offer_fibre(&mut problem, &[(1, 9.0), (5, 9.0)], 1);
        let built = with_gateways(plan(&[(2, 1, 0), (3, 2, 0), (4, 3, 0)], &[4]), &[1]);
        assert_eq!(outcomes(Add, &problem, &with_gateways(plan(&[], &[NONE]), &[1])), [built]);
    }
}
