//! The clients, and which stations could serve each.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Load, Network, QuotaId, Units, Weight, Worth};
use crate::model::{DemandId, Equipment, Instance, NodeId, Xy};
use crate::radio::{PathLoss, Propagation};

/// Something to serve: a demand point, or an anchor. An anchor stands for a site that must have a station, and only
/// that site can serve it.
#[derive(Debug, Clone, Default)]
pub struct Client {
    pub at: Xy,
    pub load: Load,
    /// What the plan is judged by: see `Instance::value`.
    pub value: Worth,
    /// Its demand times its priority, which under a coverage target only breaks ties.
    pub worth: Worth,
    /// What serving it adds to each of its quotas.
    pub towards_quotas: Worth,
    pub quotas: SmallVec<[QuotaId; 4]>,
    /// See `Demand::places`. An anchor takes none.
    pub places: f32,
    pub is_anchor: bool,
}

impl Client {
    fn of_point(instance: &Instance, units: Units, point: DemandId) -> Self {
        let demand = &instance.demand[point];
        Self {
            at: demand.at,
            load: units.load(demand.mbps),
            value: units.worth(instance.value(point)),
            worth: units.worth(demand.worth()),
            towards_quotas: units.worth(demand.mbps),
            places: demand.places,
            ..Self::default()
        }
    }

    /// Whether serving it justifies a router.
    pub fn matters(&self) -> bool {
        self.is_anchor || self.value > Worth::ZERO
    }
}

impl Network<'_> {
    /// The loss of the path between the two. It is `None` if no station at the site could serve the client.
    pub fn path_loss(&self, site: NodeId, client: DemandId) -> Option<PathLoss> {
        let place = self.covered_by[client].binary_search(&site).ok()?;
        Some(self.covered_by.losses(client)[place])
    }

    /// Whether the client matters and something could serve it.
    pub fn is_wanted(&self, client: DemandId) -> bool {
        self.clients[client].matters() && !self.covered_by[client].is_empty()
    }

    #[inline]
    pub fn counts_access_air(&self) -> bool {
        self.problem.profile.access.air.is_some()
    }

    /// A share of the time, in the units in which airtime is weighed.
    pub fn air_of_share(&self, share: f64) -> Weight {
        Weight::of(self.units.capacity(share * Weight::REFERENCE_MBPS))
    }

    pub(super) fn list_coverage(&mut self, propagation: &Propagation) {
        let instance = &self.problem.instance;
        self.clients = instance.demand_ids().map(|point| Client::of_point(instance, self.units, point)).collect();

        // In batches, so that the lists never take much memory beside the table.
        let best_link = self.units.capacity(self.problem.profile.best_link_mbps());
        for points in Vec::from_iter(instance.demand_ids()).chunks(4096) {
            let lists: Vec<_> = points.par_iter().map(|&point| self.paths_to(point, best_link, propagation)).collect();
            lists.into_iter().for_each(|paths| self.covered_by.push(paths));
        }

        for site in instance.node_ids().filter(|&site| instance.nodes[site].must_have_station()) {
            let at = self.node(site).at;
            self.clients.push(Client { at, towards_quotas: Worth(1), is_anchor: true, ..Client::default() });
            let path = self.is_reachable(site).then_some((site, PathLoss::default()));
            self.covered_by.push(path);
        }
        self.covers = self.covered_by.by_site(instance.nodes.len());
    }

    /// The sites that could serve the point, sorted, each with its loss.
    fn paths_to(&self, point: DemandId, best_link: Load, propagation: &Propagation) -> Vec<(NodeId, PathLoss)> {
        let (problem, load) = (self.problem, self.clients[point].load);
        let access = &problem.profile.access;
        if access.capacity_mbps.is_some_and(|mbps| load > self.units.capacity(mbps)) {
            return Vec::new();
        }
        let could_serve = |site: NodeId| {
            self.least_hops[site] == 0 && problem.has_access_radio(site, Equipment::Gateway)
                || self.offers(site, Equipment::Router) && load <= best_link
        };
        let mut paths: Vec<_> = (self.index.within(self.clients[point].at, access.range_m))
            .filter(|&site| could_serve(site) && problem.reaches(site, point))
            .map(|site| (site, propagation.path_loss(problem, site, point)))
            .collect();
        paths.sort_unstable();
        paths
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::DeviceChoice;
    use crate::testing::{catalogue, equipped, outdoors, random_problem, with_wall};

    #[test]
    fn the_table_of_losses_gives_every_device_the_rates_of_the_formula() {
        let town = with_wall(outdoors(random_problem(1, 80, 200, 400.0, 1.0)), 200.0);
        let town = equipped(town, &[("devices", &catalogue(&[]).to_string_lossy())]);
        let (network, mut bands) = (Network::build(&town), std::collections::BTreeSet::new());
        for (device, _) in town.profile.devices.devices() {
            let choice = DeviceChoice { device, channel_5ghz: Some(102) };
            for point in town.instance.demand_ids() {
                for (site, loss) in network.covered_by.with_losses(point) {
                    let expected = town.reception(site, choice, point, town.is_walled(site, point));
                    let expected = expected.map(|it| (it.band, Weight::REFERENCE_MBPS / it.rate_mbps));
                    assert_eq!(network.access_rates.of_station(choice).air_per_load(loss), expected);
                    bands.insert(expected.map(|(band, _)| band));
                }
            }
        }
        assert_eq!(bands.len(), 3);
    }
}
