//! Puts up a router for an unserved client, with relays if it needs them.

use super::Move;
use crate::model::Equipment;
use crate::solve::features;
use crate::solve::workbench::Workbench;

pub const ADD: Move = Move { name: "add", applies: |_| true, attempt };

fn attempt(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let (client, site) = bench.pick_site_for_unserved()?;
    let candidate = bench.new_candidate(site, Equipment::Router);
    if bench.choose_clients(&candidate) - bench.spending_on(site, Equipment::Router) < least_gain
        || bench.chosen.is_empty()
    {
        return None;
    }
    bench.editor.add(site, bench.network.clients[client].load)?;
    bench.take_clients(candidate, least_gain)?;
    if !bench.state().accounts.are_empty() && bench.editor.dice.chance(0.5) {
        features::complete_new_router(&mut bench.editor, site);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_far_client_gets_a_router_and_a_relay_within_the_hop_limit() {
        let mut problem = problem(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0)], &[(350.0, 0.0)], 1.0);
        assert_eq!(outcomes(&super::ADD, &problem, &plan(&[], &[NONE])), [plan(&[(1, 0, 0), (2, 1, 0)], &[2])]);
        problem.profile.max_hops = Some(1);
        assert_eq!(outcomes(&super::ADD, &problem, &plan(&[], &[NONE])), []);
    }

    #[test]
    fn relays_lead_to_a_new_gateway_and_not_to_a_fibre_point_that_is_nearer() {
        let sites = [(2000.0, 0.0), (2150.0, 0.0), (2300.0, 0.0), (2450.0, 0.0), (2600.0, 0.0)];
        let mut problem = problem(&[(0.0, 0.0)], &sites, &[(2450.0, 90.0)], 1.0);
        offer_fibre(&mut problem, &[(1, 9.0), (5, 9.0)], 1);
        let built = with_gateways(plan(&[(2, 1, 0), (3, 2, 0), (4, 3, 0)], &[4]), &[1]);
        assert_eq!(outcomes(&super::ADD, &problem, &with_gateways(plan(&[], &[NONE]), &[1])), [built]);
    }
}
