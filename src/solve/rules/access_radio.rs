//! An access radio takes only so many clients, and so much demand and airtime. A station without one takes none.

use super::{Rule, Tolerance};
use crate::model::{DemandId, Equipment, NodeId};
use crate::network::{Load, Network, Weight};
use crate::solve::trees::Trees;

#[derive(Clone)]
pub struct AccessRadio {
    /// The most clients and load, for each kind of equipment.
    limits: [(f64, Load); Equipment::ALL.len()],
    pub most_air: Weight,
}

impl AccessRadio {
    #[inline]
    fn has_air_for(&self, trees: &Trees, node: NodeId, id: DemandId) -> bool {
        let network = trees.network;
        if !network.picks_devices {
            return trees.access_air(node) + network.access_air(node, id) <= self.most_air;
        }
        match network.reception(node, trees.fit(node), id) {
            Some((air, is_5_ghz)) => {
                air + if is_5_ghz { trees.air_5ghz(node) } else { trees.access_air(node) } <= self.most_air
            }
            // For its first client, a router may become another device.
            None => trees.access(node).0 == 0.0 && trees.is_router(node),
        }
    }

    #[inline]
    fn holds(&self, trees: &Trees, node: NodeId, more_clients: f32, more_load: Load) -> bool {
        let (clients, load) = trees.access(node);
        let (most_clients, most_load) =
            trees.equipment(node).map_or((0.0, Load::ZERO), |equipment| self.limits[equipment as usize]);
        clients + f64::from(more_clients) <= most_clients && load + more_load <= most_load
    }
}

impl Rule<'_> for AccessRadio {
    fn new(network: &Network) -> Self {
        let limits = |equipment| match network.problem.profile.access_radio(equipment) {
            Some(access) => (
                access.max_clients.map_or(f64::INFINITY, |most| most as f64),
                access.capacity_mbps.map_or(Load::UNLIMITED, |mbps| network.units.capacity(mbps)),
            ),
            None => (0.0, Load::ZERO),
        };
        let air = network.problem.profile.access.air.as_ref();
        Self {
            limits: Equipment::ALL.map(limits),
            most_air: air.map_or(Weight::UNLIMITED, |air| network.air_of_share(air.own_ceiling)),
        }
    }

    fn appraise(&mut self, trees: &Trees, _: Tolerance) -> Option<Weight> {
        let fits = |&node: &NodeId| self.holds(trees, node, 0.0, Load::ZERO) && trees.has_air(node, self.most_air);
        trees.changed().iter().all(fits).then_some(Weight::ZERO)
    }

    #[inline]
    fn has_room(&self, trees: &Trees, node: NodeId, id: DemandId) -> bool {
        let client = &trees.network.clients[id];
        client.is_anchor || self.holds(trees, node, client.places, client.load) && self.has_air_for(trees, node, id)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{outdoors, plan, problem, with_access_channels};

    #[test]
    fn a_radios_own_clients_may_take_less_air_than_its_channel_has() {
        // At 30 m a client has 86 Mbps, of which 0.7 × 0.85 is 51.17.
        let with = |mbps| {
            let problem = outdoors(problem(&[(0.0, 0.0)], &[], &[(30.0, 0.0)], mbps));
            verdict(&problem, &with_access_channels(plan(&[], &[0]), &[(0, 1)]))
        };
        assert_eq!([51.16, 51.18].map(with), [Some(vec![]), None]);
    }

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
