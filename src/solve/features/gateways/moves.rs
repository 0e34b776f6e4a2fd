//! Opening, closing and moving the gateways that a plan buys.

use crate::model::{Equipment, NodeId};
use crate::solve::moves::Move;
use crate::solve::trees::Nodes;
use crate::solve::workbench::Candidate;
use crate::solve::workbench::Workbench;

/// Opens a gateway, for an unserved client or for a router that is far from one.
pub const OPEN_GATEWAY: Move = Move { name: "open_gateway", applies, attempt: open };
/// Takes a gateway away, or puts a router in its place.
pub const CLOSE_GATEWAY: Move = Move { name: "close_gateway", applies, attempt: close };
/// Moves a gateway to another site nearby. If a router stands there, the two trade places.
pub const MOVE_GATEWAY: Move = Move { name: "move_gateway", applies, attempt: relocate };

/// Among very many gateways for sale, the nearest few are hardly a move, and are slow to find.
const FEW_FOR_SALE: usize = 400;

fn applies(bench: &Workbench) -> bool {
    !bench.network.gateways_for_sale.is_empty()
}

/// One of the few gateways for sale that are nearest to a site, whether or not they could link to it.
fn pick_for_sale_near(bench: &mut Workbench, site: NodeId) -> Option<NodeId> {
    let network = bench.network;
    bench.editor.state.work += 60;
    let nearest = Nodes::from_iter(network.gateways_for_sale_index.nearest_first(network.sites[site].at).take(6));
    bench.editor.dice.pick(&nearest)
}

fn open(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let network = bench.network;
    let (mut site, mut child) = match bench.editor.dice.below(3) {
        0 => {
            let client = bench.editor.dice.pick(bench.unserved)?;
            (bench.pick_site_for(client)?, None)
        }
        1 => (bench.pick_router()?, None),
        _ => {
            let router = bench.pick_router()?;
            (bench.editor.dice.pick(&network.neighbours[router])?, Some(router))
        }
    };
    if !network.sells(site, Equipment::Gateway) && network.gateways_for_sale.len() < FEW_FOR_SALE {
        (site, child) = (pick_for_sale_near(bench, site)?, None);
    }
    let is_allowed = network.level[site] == 0 || bench.state().totals().new_gateways < bench.most_new_gateways;
    if !network.sells(site, Equipment::Gateway)
        || bench.state().is_gateway(site)
        || !bench.contains(site)
        || !is_allowed
    {
        return None;
    }
    // While cooling, the air that its neighbours save may pay for it, and that is not foreseen.
    let candidate = bench.new_candidate(site, Equipment::Gateway);
    let replaced = bench.state().equipment(site).map_or(0.0, |router| bench.spending_on(site, router));
    let gain = bench.choose_clients(&candidate) + replaced - bench.spending_on(site, Equipment::Gateway);
    if gain < least_gain && !bench.prices.is_elastic() {
        return None;
    }

    let was_empty = !bench.state().is_open(site);
    bench.editor.connect(site);
    if let Some(child) = child.filter(|&child| child != site) {
        bench.editor.attach_to(child, site);
    }
    if was_empty {
        bench.take_clients(candidate, f64::MIN)?;
    }
    gather_routers(bench, site);
    Some(())
}

fn close(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let (network, gateway) = (bench.network, bench.editor.dice.pick(&bench.gateways)?);
    if network.sells(gateway, Equipment::Router) && (network.sites[gateway].is_fixed || bench.editor.dice.chance(0.5)) {
        return bench.editor.disconnect(gateway);
    }
    let own = bench.as_candidate(gateway)?;
    if bench.spending_on(gateway, Equipment::Gateway) - bench.value_of_clients(&own) < least_gain {
        return None;
    }
    bench.release_clients(gateway);
    if bench.prices.is_elastic() && bench.editor.dice.chance(0.3) {
        bench.editor.state.uproot(gateway);
        return Some(());
    }
    bench.editor.remove(gateway)
}

fn relocate(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let (network, gateway) = (bench.network, bench.editor.dice.pick(&bench.gateways)?);
    let site = match bench.editor.dice.below(3) {
        0 => bench.editor.open_neighbour(gateway)?,
        1 if network.gateways_for_sale.len() < FEW_FOR_SALE => pick_for_sale_near(bench, gateway)?,
        1 => {
            let client = bench.editor.dice.pick(&network.covers[gateway])?;
            bench.pick_site_for(client)?
        }
        _ => bench.editor.dice.pick(&network.neighbours[gateway])?,
    };
    if bench.state().is_router(site)
        && network.sells(site, Equipment::Gateway)
        && network.sells(gateway, Equipment::Router)
    {
        bench.editor.connect(site);
        bench.editor.disconnect(gateway)?;
    } else if bench.is_free(site, Equipment::Gateway) && !network.sites[gateway].is_fixed {
        let own = bench.as_candidate(gateway)?;
        let given_up = bench.value_of_clients(&own) - bench.spending_on(gateway, Equipment::Gateway);
        if bench.choose_clients(&Candidate { site, ..own }) - bench.spending_on(site, Equipment::Gateway) - given_up
            < least_gain
        {
            return None;
        }
        bench.move_station(gateway, site)?;
    } else {
        return None;
    }
    if bench.editor.dice.chance(0.5) {
        gather_routers(bench, site);
    }
    Some(())
}

/// While cooling, gives a gateway the routers about it whose traffic then spends less time on the air.
fn gather_routers(bench: &mut Workbench, gateway: NodeId) {
    if !bench.prices.is_elastic() {
        return;
    }
    let mut near = smallvec::SmallVec::<[_; 16]>::new();
    bench.state().visit_open_neighbours(gateway, |router, rate| near.push((router, rate.airtime)));
    for (router, airtime) in near {
        if airtime < 0.999 * bench.state().route(router).airtime {
            bench.editor.attach_to(router, gateway);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_fibre_point_takes_a_router_on_unless_no_more_gateways_are_allowed() {
        let with = |most| {
            let mut problem =
                problem(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0), (400.0, 0.0)], &[(300.0, 50.0)], 1.0);
            offer_fibre(&mut problem, &[(3, 0.5)], most);
            outcomes(&super::OPEN_GATEWAY, &problem, &plan(&[(1, 0, 0), (2, 1, 0)], &[2]))
        };
        assert!(with(1).contains(&with_gateways(plan(&[(1, 0, 0), (2, 3, 0)], &[2]), &[3])));
        assert_eq!(with(0), []);
    }

    #[test]
    fn its_tree_joins_another_gateway_if_it_can_reach_one() {
        let with_gateway_at = |x| {
            let mut problem = problem(&[(x, 0.0)], &[(150.0, 0.0), (300.0, 0.0)], &[(350.0, 0.0)], 1.0);
            offer_fibre(&mut problem, &[(1, 2.0)], 1);
            outcomes(&super::CLOSE_GATEWAY, &problem, &with_gateways(plan(&[(2, 1, 0)], &[2]), &[1]))
        };
        assert_eq!(with_gateway_at(0.0), [plan(&[(1, 0, 0), (2, 1, 0)], &[2])]);
        assert_eq!(with_gateway_at(-100.0), []);
    }

    #[test]
    fn a_gateway_takes_its_children_along_or_trades_places_with_one() {
        let mut problem = problem(&[(0.0, 0.0)], &[(2000.0, 0.0), (2100.0, 0.0), (2000.0, 50.0)], &[], 1.0);
        offer_fibre(&mut problem, &[(1, 9.0), (2, 9.0), (3, 9.0)], 1);
        let outcomes = outcomes(&super::MOVE_GATEWAY, &problem, &with_gateways(plan(&[(2, 1, 0)], &[]), &[1]));
        assert_eq!(outcomes.len(), 2);
        assert!(outcomes.contains(&with_gateways(plan(&[(2, 3, 0)], &[]), &[3])));
        assert!(outcomes.contains(&with_gateways(plan(&[(1, 2, 0)], &[]), &[2])));
    }
}
