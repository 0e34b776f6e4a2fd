//! Which clients a station takes when it is put up or moved.

use rand::RngExt;
use smallvec::SmallVec;

use super::Workbench;
use crate::model::{DemandId, NodeId};
use crate::network::Weight;
use crate::solve::tuning::TUNING;

impl Workbench<'_, '_> {
    /// Serves unserved clients from the node, while there is room.
    pub fn take_unserved(&mut self, node: NodeId) {
        if self.network.counts_access_air() && self.editor.chance(TUNING.access.takes_nearest) {
            return self.take_nearest(node, |bench| bench.state().access_air_left(node));
        }
        let is_choosy = self.editor.chance(TUNING.moves.is_choosy);
        let mut coin_flips = if is_choosy { self.editor.below(1 << 32) as u32 } else { u32::MAX };
        self.editor.take_unserved(node, |client| {
            coin_flips = coin_flips.rotate_left(1);
            coin_flips & 1 == 1 && self.prices.of(client) > 0.0
        });
    }

    /// Serves those that are worth most for their air first, until the node's clients take about `air`.
    fn take_nearest(&mut self, node: NodeId, air: impl FnOnce(&Self) -> Weight) {
        let is_wanted = |&&client: &&DemandId| self.state().serving(client).is_none() && self.prices.of(client) > 0.0;
        let dearness = |client| (self.network.access_air(node, client).as_f64() / self.prices.of(client)).to_bits();
        let wanted = self.network.covers[node].iter().filter(is_wanted);
        let mut clients: SmallVec<[_; 64]> = wanted.map(|&client| (dearness(client), client)).collect();
        if clients.is_empty() {
            return;
        }
        clients.sort_unstable();
        self.editor.state.work += clients.len() as u64;
        let (least, most) = TUNING.access.share_of_room;
        let enough = air(self).as_f64() * self.editor.rng.random_range(least..most);
        for (_, client) in clients {
            if self.state().access_air(node).as_f64() < enough && self.state().has_room(node, client) {
                self.editor.state.serve(client, Some(node));
            }
        }
    }

    /// In an elastic search, gives the station the clients and routers about it that then spend less time on the air.
    pub fn gather(&mut self, station: NodeId) {
        if !self.editor.is_elastic {
            return;
        }
        let (network, own) = (self.network, self.state().airtime(station));
        let mut last = (station, 0.0);
        for &client in &network.covers[station] {
            let Some(other) = self.state().serving(client).filter(|&other| other != station) else { continue };
            if other != last.0 {
                last = (other, self.state().airtime(other) - own);
            }
            let saved_in_access = (self.state().air_of(client) - network.access_air(station, client)).as_f64()
                / (Weight::REFERENCE_MBPS * network.clients[client].load.as_f64().max(1.0));
            if last.1 + TUNING.access.air_weight * saved_in_access > 0.0 && self.state().has_room(station, client) {
                self.editor.state.serve(client, Some(station));
            }
        }
        let mut near = SmallVec::<[_; 16]>::new();
        self.state().visit_open_neighbours(station, |router, rate_mbps| near.push((router, own + 1.0 / rate_mbps)));
        for (router, airtime) in near {
            if self.state().is_gateway(station) && airtime < 0.999 * self.state().airtime(router) {
                self.editor.attach_to(router, station);
            }
        }
    }

    /// Moves a station to a free site, and serves what it can there.
    pub fn move_station(&mut self, station: NodeId, site: NodeId) -> bool {
        let (load, air) = (self.state().access(station).1, self.state().access_air(station));
        if !self.editor.relocate(station, site) {
            return false;
        }
        // Where the air is full, only as much can be taken on as was let go.
        let keeps_load = self.editor.is_elastic && self.editor.chance(TUNING.elastic.keeps_load);
        if keeps_load && self.network.counts_access_air() {
            self.take_nearest(site, |_| air);
        } else if keeps_load {
            for &client in &self.network.covers[site] {
                if self.state().serving(client).is_none()
                    && self.prices.of(client) > 0.0
                    && self.state().access(site).1 < load
                    && self.state().has_room(site, client)
                {
                    self.editor.state.serve(client, Some(site));
                }
            }
        } else if !self.unserved.is_empty() {
            self.take_unserved(site);
        }
        if self.editor.is_elastic && self.editor.chance(TUNING.elastic.gathers) {
            self.gather(site);
        }
        true
    }
}
