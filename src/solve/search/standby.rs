//! Putting up relays that are there to be backups.

use super::Editor;
use crate::model::{Equipment, NodeId};
use crate::solve::tuning::TUNING;

impl Editor<'_, '_> {
    /// A free site in the router's range, and a station for it to hang on that depends on neither the router nor its parent.
    pub fn standby_site(&mut self, router: NodeId) -> Option<(NodeId, NodeId)> {
        let (network, parent) = (self.state.network, self.state.parent(router)?);
        let failing = if self.state.can_fail(parent) { parent } else { router };
        if network.has_feeders() && self.chance(TUNING.protection.aims_standby) {
            return self.aimed_standby_site(router, failing);
        }
        let most_depth = network.max_hops().checked_sub(self.state.height(router) + 2)?;
        (0..TUNING.protection.sites_tried).find_map(|_| {
            let site = self.pick(&network.neighbours[router]).filter(|&site| self.is_free(site, Equipment::Router))?;
            let (state, mut best) = (&*self.state, None);
            state.visit_open_neighbours(site, |station, _| {
                let is_apart = || state.root_avoiding(station, failing).is_some_and(|root| state.is_gateway(root));
                if state.depth(station) <= best.map_or(most_depth, |best| state.depth(best)) && is_apart() {
                    best = Some(station);
                }
            });
            self.state.work += 8;
            Some((site, best?))
        })
    }

    /// The same, where feeders may join them.
    fn aimed_standby_site(&mut self, router: NodeId, failing: NodeId) -> Option<(NodeId, NodeId)> {
        let network = self.state.network;
        let reach_m = network.pairings.iter().map(|pairing| pairing.longest_m).fold(0.0, f64::max);
        let mut sites = Vec::from_iter(network.index.within(network.node(router).at, reach_m));
        sites.sort_unstable();
        self.state.work += 2 * sites.len() as u64;
        (0..TUNING.protection.sites_tried).find_map(|_| {
            let is_in_aim = |site| network.pairings.iter().any(|pairing| network.could_aim(router, site, pairing));
            let site = self.pick(&sites).filter(|&site| self.is_free(site, Equipment::Router) && is_in_aim(site))?;
            let (stations, state) = (self.state.stations_in_aim(site), &*self.state);
            let is_apart =
                |&station: &NodeId| state.root_avoiding(station, failing).is_some_and(|root| state.is_gateway(root));
            Some((site, stations.into_iter().filter(is_apart).min_by_key(|&station| (state.depth(station), station))?))
        })
    }

    /// Puts up such a relay for each router on the way from this one that is left without a backup.
    pub fn protect(&mut self, mut router: NodeId) {
        while let Some(parent) = self.state.parent(router) {
            self.state.mend();
            if self.state.backup(router).is_none()
                && let Some((site, station)) = self.standby_site(router)
            {
                self.state.open(site, Equipment::Router);
                self.attach_to(site, station);
            }
            router = parent;
        }
    }
}
