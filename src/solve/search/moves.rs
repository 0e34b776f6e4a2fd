//! The moves. Each picks its subject at random, gives up early if coverage alone rules it out, and makes its edits.

use super::anneal::Annealer;
use super::tune;
use crate::model::{DemandId, NodeId, Uplink};
use crate::solve::state::to_cost_units;

/// How many sites a relocation looks at before it gives up.
const SITES_TRIED: usize = 6;

impl Annealer<'_, '_> {
    /// `allowance` is the most that spending and unserved clients may add to the energy.
    pub fn propose(&mut self, allowance: f64) -> Option<()> {
        let mut roll = self.editor.below(100) as f64;
        let mut falls = |share: f64| {
            roll -= share;
            roll < 0.0
        };
        let made = if falls(tune(21, 35.0)) {
            self.relocate(allowance)?
        } else if falls(tune(22, 15.0)) {
            self.relocate_to_unserved(allowance)?
        } else if falls(tune(23, 5.0)) {
            self.remove(allowance)?
        } else if falls(tune(24, 5.0)) {
            self.add_for_unserved(allowance)?
        } else if falls(tune(25, 5.0)) {
            self.add_relay(allowance)?
        } else if falls(tune(26, 20.0)) {
            self.change_parent()?
        } else if self.editor.state.assigns_channels() && falls(5.0) {
            self.retune()?
        } else {
            self.change_association(allowance)?
        };
        made.then_some(())
    }

    fn is_free(&self, site: NodeId) -> bool {
        !self.editor.state.is_open(site) && self.window.contains(self.editor.state.network.node(site).at)
    }

    fn movable_router(&mut self) -> Option<NodeId> {
        self.editor.pick(&self.routers).filter(|&router| !self.editor.state.network.node(router).must_have_router())
    }

    fn spending_on(&self, site: NodeId) -> f64 {
        self.goal.spending(to_cost_units(self.editor.state.network.node(site).cost), 1)
    }

    /// The price of the unserved clients that a site could take.
    fn gain_at(&self, site: NodeId) -> f64 {
        if self.unserved.is_empty() {
            return 0.0;
        }
        let state = &self.editor.state;
        let unserved = state.network.covers[site].iter().filter(|&&client| state.serving(client).is_none());
        unserved.map(|&client| self.prices.of(client)).sum()
    }

    /// The price of the clients that only `router` can serve, less those that `heir` could take.
    fn loss_at(&self, router: NodeId, heir: Option<NodeId>) -> f64 {
        let state = &self.editor.state;
        let sole = state.clients_of(router).filter(|&client| state.cover_count(client) == 1);
        let lost = sole.filter(|&client| heir.is_none_or(|heir| !state.network.can_serve(heir, client)));
        lost.map(|client| self.prices.of(client)).sum()
    }

    fn relocation_energy(&self, router: NodeId, site: NodeId) -> f64 {
        self.spending_on(site) - self.spending_on(router) + self.loss_at(router, Some(site)) - self.gain_at(site)
    }

    fn take_unserved(&mut self, node: NodeId) {
        // Where capacity is short, taking everyone in range is seldom possible.
        let is_choosy = self.editor.chance(tune(13, 0.2) as f32);
        let mut coin_flips = if is_choosy { self.editor.below(1 << 32) as u32 } else { u32::MAX };
        self.editor.take_unserved(node, |client| {
            coin_flips = coin_flips.rotate_left(1);
            coin_flips & 1 == 1 && self.prices.of(client) > 0.0
        });
    }

    fn move_router(&mut self, router: NodeId, site: NodeId) -> bool {
        let is_whole = self.editor.relocate(router, site);
        if is_whole && !self.unserved.is_empty() {
            self.take_unserved(site);
        }
        is_whole
    }

    fn relocate(&mut self, allowance: f64) -> Option<bool> {
        let (network, router) = (self.editor.state.network, self.movable_router()?);
        let kept =
            self.editor.pick(&network.covers[router]).filter(|&client| self.editor.state.cover_count(client) == 1);
        let sites = kept.map_or(&network.neighbours[router], |client| &network.covered_by[client]);
        for _ in 0..SITES_TRIED {
            let site = self.editor.pick(sites)?;
            if self.is_free(site) && self.relocation_energy(router, site) <= allowance {
                return Some(self.move_router(router, site));
            }
        }
        None
    }

    fn site_for_unserved(&mut self) -> Option<(DemandId, NodeId)> {
        let client = self.editor.pick(&self.unserved)?;
        let site = self.editor.pick(&self.editor.state.network.covered_by[client])?;
        self.is_free(site).then_some((client, site))
    }

    fn relocate_to_unserved(&mut self, allowance: f64) -> Option<bool> {
        let (_, site) = self.site_for_unserved()?;
        let is_near = self.editor.chance(tune(14, 0.9) as f32);
        let router = if is_near { self.editor.open_neighbour(site)? } else { self.editor.pick(&self.routers)? };
        let node = self.editor.state.network.node(router);
        let is_movable = !node.is_gateway() && !node.must_have_router() && self.window.contains(node.at);
        (is_movable && self.relocation_energy(router, site) <= allowance).then(|| self.move_router(router, site))
    }

    fn remove(&mut self, allowance: f64) -> Option<bool> {
        let router = self.movable_router()?;
        (self.loss_at(router, None) - self.spending_on(router) <= allowance).then(|| self.editor.remove(router))
    }

    fn add_for_unserved(&mut self, allowance: f64) -> Option<bool> {
        let (client, site) = self.site_for_unserved()?;
        let load_bps = self.editor.state.network.clients[client].load_bps;
        if self.spending_on(site) - self.gain_at(site) > allowance || !self.editor.add(site, load_bps) {
            return None;
        }
        self.editor.state.serve(client, Some(site));
        self.take_unserved(site);
        Some(true)
    }

    /// Puts a new router between a router and the network: to shorten a link, or to change its channel or gateway.
    fn add_relay(&mut self, allowance: f64) -> Option<bool> {
        let router = self.editor.pick(&self.routers)?;
        let site = self.editor.pick(&self.editor.state.network.neighbours[router])?;
        if !self.is_free(site) || self.spending_on(site) - self.gain_at(site) > allowance {
            return None;
        }
        self.editor.state.open(site);
        self.editor.attach_to(router, site);
        self.take_unserved(site);
        Some(self.editor.attach(site, None))
    }

    fn change_parent(&mut self) -> Option<bool> {
        let router = self.editor.pick(&self.routers)?;
        if self.editor.chance(tune(15, 0.5) as f32) {
            return Some(self.editor.attach(router, self.editor.state.parent(router)));
        }
        let (current, parent) = (self.editor.state.parent(router)?, self.editor.open_neighbour(router)?);
        if parent == current {
            return None;
        }
        if self.editor.state.root_avoiding(parent, router).is_none() {
            // The two trade places in the tree.
            self.editor.state.link(parent, None);
            self.editor.attach_to(router, parent);
            return Some(self.editor.attach(parent, None));
        }
        self.editor.attach_to(router, parent);
        Some(true)
    }

    /// Changes the channel of a downlink radio, or moves a link to another radio of its gateway.
    fn retune(&mut self) -> Option<bool> {
        let router = self.editor.pick(&self.routers)?;
        let old = self.editor.state.uplink(router)?;
        let channel = self.editor.pick(&self.editor.state.network.problem.profile.airtime()?.channels)?;
        let new = Uplink { channel, ..old };
        if self.editor.state.has_radio_for(router, new) && self.editor.chance(0.5) {
            self.editor.state.link(router, Some(new));
        } else {
            for child in self.editor.state.children(old.parent).to_vec() {
                if self.editor.state.uplink(child) == Some(old) {
                    self.editor.state.link(child, Some(new));
                }
            }
        }
        Some(new != old)
    }

    fn change_association(&mut self, allowance: f64) -> Option<bool> {
        let wants_unserved = !self.unserved.is_empty() && self.editor.chance(0.3);
        let client = self.editor.pick(if wants_unserved { &self.unserved } else { &self.clients })?;
        if self.editor.state.serving(client).is_some()
            && self.editor.state.overload() > 0
            && self.prices.of(client) <= allowance
            && self.editor.chance(0.3)
        {
            self.editor.state.serve(client, None);
            return Some(true);
        }
        Some(self.editor.hand_over(client) || self.make_room_for(client)?)
    }

    /// Serves a client at a full access radio, by moving or dropping another.
    fn make_room_for(&mut self, client: DemandId) -> Option<bool> {
        let (state, network) = (&self.editor.state, self.editor.state.network);
        if state.serving(client).is_some() || state.cover_count(client) == 0 {
            return None;
        }
        let node = network.covered_by[client].iter().copied().find(|&node| state.is_open(node))?;
        let other = self.editor.pick(&network.covers[node])?;
        if self.editor.state.serving(other) != Some(node) || self.prices.of(other) == 0.0 {
            return None;
        }
        if !self.editor.hand_over(other) {
            self.editor.state.serve(other, None);
        }
        Some(self.editor.hand_over(client))
    }
}
