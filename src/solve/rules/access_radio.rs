//! An access radio takes only so many clients, and so much demand. A station without one takes none.

use super::{Rule, Tolerance};
use crate::model::{DemandId, Equipment, NodeId};
use crate::network::{Load, Network, Weight};
use crate::solve::trees::Trees;

#[derive(Clone)]
pub struct AccessRadio {
    /// The most clients and load, for each kind of equipment.
    limits: [(usize, Load); Equipment::ALL.len()],
}

impl AccessRadio {
    #[inline]
    fn holds(&self, trees: &Trees, node: NodeId, more_clients: usize, more_load: Load) -> bool {
        let (clients, load) = trees.access(node);
        let (most_clients, most_load) =
            trees.equipment(node).map_or((0, Load::ZERO), |equipment| self.limits[equipment as usize]);
        clients + more_clients <= most_clients && load + more_load <= most_load
    }
}

impl Rule<'_> for AccessRadio {
    fn new(network: &Network) -> Self {
        let limits = |equipment| match network.problem.profile.access_radio(equipment) {
            Some(access) => (
                access.max_clients.unwrap_or(usize::MAX),
                access.capacity_mbps.map_or(Load::UNLIMITED, |mbps| network.units.capacity(mbps)),
            ),
            None => (0, Load::ZERO),
        };
        Self { limits: Equipment::ALL.map(limits) }
    }

    fn appraise(&mut self, trees: &Trees, _: Tolerance) -> Option<Weight> {
        trees.changed().iter().all(|&node| self.holds(trees, node, 0, Load::ZERO)).then_some(Weight::ZERO)
    }

    #[inline]
    fn has_room(&self, trees: &Trees, node: NodeId, client: DemandId) -> bool {
        let client = &trees.network.clients[client];
        client.is_anchor || self.holds(trees, node, 1, client.load)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{plan, problem};

    #[test]
    fn clients_and_load_may_exactly_fill_the_radio() {
        let with = |mbps, max_clients, serving: u32| {
            let mut problem = problem(&[(0.0, 0.0)], &[(30.0, 0.0)], &[(20.0, 0.0); 3], mbps);
            (problem.profile.access.capacity_mbps, problem.profile.access.max_clients) =
                (Some(10.0), Some(max_clients));
            verdict(&problem, &plan(&[(1, 0, 0)], &[serving; 3]))
        };
        assert_eq!(with(10.0 / 3.0, 3, 1), Some(vec![]));
        assert_eq!(with(3.3334, 3, 1), None);
        assert_eq!(with(1.0, 2, 1), None);
        // The paper's gateways have no access radio.
        assert_eq!(with(1.0, 3, 0), None);
    }
}
