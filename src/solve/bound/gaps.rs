//! Where a plan spends more than the bound can account for. It guides the search, and proves nothing.

use rustc_hash::FxHashMap;

use super::demands::Demands;
use super::dual::Cover;
use super::purchase::Purchase;
use crate::model::{Equipment, NodeId, Plan, Xy};
use crate::network::Network;

/// The sets of the cover problem at their prices. They suit any plan that serves the same points.
pub struct Gaps {
    priced_sets: Vec<(Vec<Purchase>, f64)>,
}

type Cost<'a> = &'a dyn Fn(NodeId, Equipment) -> f64;

impl Gaps {
    pub fn new(network: &Network, plan: &Plan, cost: Cost) -> Self {
        let sets = Demands::of(network, plan).sets;
        let cover = Cover::new(network, &sets, &|purchase| cost(purchase.site(), purchase.equipment()));
        let (_, prices) = cover.price(plan.purchases().map(|(site, equipment)| cost(site, equipment)).sum());
        Self { priced_sets: sets.into_iter().zip(prices).filter(|(_, price)| *price > 0.0).collect() }
    }

    /// For each station bought: its cost, less its share in the prices of the sets that it meets.
    pub fn of(&self, network: &Network, plan: &Plan, cost: Cost) -> Vec<(Xy, f64)> {
        let mut gaps: FxHashMap<_, _> = plan
            .purchases()
            .map(|(site, equipment)| (Purchase::from((site, equipment)), cost(site, equipment)))
            .collect();
        for (set, price) in &self.priced_sets {
            let bought = Vec::from_iter(set.iter().copied().filter(|purchase| gaps.contains_key(purchase)));
            for &purchase in &bought {
                gaps.entry(purchase).and_modify(|gap| *gap -= price / bought.len() as f64);
            }
        }
        plan.purchases().map(|bought| (network.node(bought.0).at, gaps[&bought.into()])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{plan, problem};

    #[test]
    fn the_gap_lies_where_two_routers_do_the_work_of_one() {
        let sites = [(100.0, 0.0), (-100.0, 30.0), (-100.0, -30.0)];
        let problem = problem(&[(0.0, 0.0)], &sites, &[(180.0, 0.0), (-170.0, 20.0), (-170.0, -20.0)], 1.0);
        let (network, plan) = (Network::build(&problem), plan(&[(1, 0, 0), (2, 0, 0), (3, 0, 0)], &[1, 2, 3]));
        let gaps = Gaps::new(&network, &plan, &|_, _| 1.0).of(&network, &plan, &|_, _| 1.0);
        let on_side = |sign: f64| gaps.iter().filter(|(at, _)| at.x * sign > 0.0).map(|(_, gap)| gap).sum::<f64>();
        assert!(on_side(1.0).abs() < 0.01 && (on_side(-1.0) - 1.0).abs() < 0.01, "{gaps:?}");
    }
}
