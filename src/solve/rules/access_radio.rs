//! An access radio takes only so many clients, and so much demand and airtime. A station without one takes none.

use crate::model::{DemandId, Equipment, NodeId};
use crate::network::{Load, Network, Weight};
use crate::radio::PathLoss;
use crate::solve::trees::{AccessLoad, Trees};

/// What the clients of one station may take together.
#[derive(Debug, Clone, Copy)]
pub struct AccessLimit {
    pub places: f64,
    pub load: Load,
    /// It holds for each band.
    pub air: Weight,
}

impl AccessLimit {
    #[inline]
    pub fn admits(&self, access: &AccessLoad) -> bool {
        access.places <= self.places && access.total_load() <= self.load && self.has_air_for(access)
    }

    /// Whether the device reaches all these clients, and has the airtime for them.
    #[inline]
    pub fn has_air_for(&self, access: &AccessLoad) -> bool {
        access.unreached == 0 && access.air[0].max(access.air[1]) <= self.air
    }
}

#[derive(Clone)]
pub struct AccessLimits([AccessLimit; Equipment::ALL.len()]);

impl AccessLimits {
    pub fn new(network: &Network) -> Self {
        Self(Equipment::ALL.map(|equipment| match network.problem.profile.access_radio(equipment) {
            Some(access) => AccessLimit {
                places: access.max_clients.map_or(f64::INFINITY, |most| most as f64),
                load: access.capacity_mbps.map_or(Load::UNLIMITED, |mbps| network.units.capacity(mbps)),
                air: access.air.as_ref().map_or(Weight::UNLIMITED, |air| network.air_of_share(air.own_ceiling)),
            },
            None => AccessLimit { places: 0.0, load: Load::ZERO, air: Weight::ZERO },
        }))
    }

    #[inline]
    pub fn of(&self, equipment: Equipment) -> &AccessLimit {
        &self.0[equipment as usize]
    }

    pub fn hold(&self, trees: &Trees) -> bool {
        let holds = |node: NodeId| trees.equipment(node).is_none_or(|it| self.of(it).admits(trees.access(node)));
        trees.changed().iter().all(|&node| !trees.has_changed_access(node) || holds(node))
    }

    /// Whether there is a station at the node that could take the client too, over a path with this loss.
    #[inline]
    pub fn have_room(&self, trees: &Trees, node: NodeId, id: DemandId, loss: PathLoss) -> bool {
        let (network, station) = (trees.network, trees.station(node));
        let Some(equipment) = station.equipment else { return false };
        let (client, access, limit) = (&network.clients[id], trees.access(node), self.of(equipment));
        if client.is_anchor {
            return true;
        }
        let has_air = match network.access_rates.of_station(station.choice).air(loss, client.load) {
            Some((band, air)) => access.air[band] + air <= limit.air,
            // For its first client, a router may become another device.
            None => network.picks_devices && access.places == 0.0 && equipment == Equipment::Router,
        };
        has_air
            && access.places + f64::from(client.places) <= limit.places
            && access.total_load() + client.load <= limit.load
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
