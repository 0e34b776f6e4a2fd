//! Putting up relays that are there to be backups.

use super::Editor;
use crate::model::{Equipment, NodeId};
use crate::solve::tuning::TUNING;

impl Editor<'_, '_> {
    /// A free site in the router's range, and a station for it to hang on that depends on neither the router nor its parent.
    pub fn standby_site(&mut self, router: NodeId) -> Option<(NodeId, NodeId)> {
        let (network, parent) = (self.state.network, self.state.parent(router)?);
        let failing = if self.state.can_fail(parent) { parent } else { router };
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
