//! The moves. Each picks its subject at random, gives up early if coverage alone rules it out, and makes its edits.

use super::anneal::Annealer;
use crate::model::{DemandId, NodeId};
use crate::solve::state::to_cost_units;

/// How many sites a relocation chooses among.
const SITES_TRIED: usize = 6;

impl Annealer<'_, '_> {
    /// `allowance` is the most that spending and unserved clients may add to the energy.
    pub fn propose(&mut self, allowance: f64) -> Option<()> {
        let made = match self.editor.below(100) {
            0..8 if !self.earlier_sites.is_empty() => self.restore()?,
            0..24 => self.relocate(allowance)?,
            24..50 => self.relocate_to_unserved(allowance)?,
            50..55 => self.remove(allowance)?,
            55..58 => self.add_for_unserved(allowance)?,
            58..62 => self.add_relay(allowance)?,
            62..68 if self.editor.state.assigns_channels() => self.pick_router().and_then(|r| self.editor.retune(r))?,
            62..90 => self.change_parent()?,
            _ => self.change_association(allowance)?,
        };
        made.then_some(())
    }

    fn is_free(&self, site: NodeId) -> bool {
        !self.editor.state.is_open(site) && self.window.contains(self.editor.state.network.node(site).at)
    }

    /// A router of the window; while there is overload, often one that has a part in it.
    fn pick_router(&mut self) -> Option<NodeId> {
        let overloaded = self.editor.state.overloaded_routers().len();
        if overloaded == 0 || !self.editor.chance(0.4) {
            return self.editor.pick(&self.routers);
        }
        let index = self.editor.below(overloaded);
        let mut router = self.editor.state.overloaded_routers()[index];
        if self.editor.chance(0.5) {
            router = self.editor.pick(&self.editor.state.contributors(router)).unwrap_or(router);
        }
        let router = match self.editor.below(4) {
            0 => self.editor.state.parent(router)?,
            1 => self.editor.random_child(router)?,
            _ => router,
        };
        (self.editor.state.is_router(router) && self.window.contains(self.editor.state.network.node(router).at))
            .then_some(router)
    }

    fn movable_router(&mut self) -> Option<NodeId> {
        self.pick_router().filter(|&router| !self.editor.state.network.node(router).must_have_router())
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
        let gain = |&client: &DemandId| self.prices.of(client) * f64::from(u8::from(state.serving(client).is_none()));
        state.network.covers[site].iter().map(gain).sum()
    }

    /// Lists in `sole` the clients that only this router can serve.
    fn list_sole_clients(&mut self, router: NodeId) {
        let state = &self.editor.state;
        self.sole.clear();
        let is_sole = |&&client: &&DemandId| (state.cover_count(client) == 1) & state.serving(client).is_some();
        self.sole.extend(state.network.covers[router].iter().filter(is_sole));
    }

    /// For the router whose sole clients were listed last.
    fn relocation_energy(&self, router: NodeId, site: NodeId) -> f64 {
        let network = self.editor.state.network;
        let loss =
            |&client: &DemandId| self.prices.of(client) * f64::from(u8::from(!network.can_take_over(site, client)));
        self.spending_on(site) - self.spending_on(router) + self.sole.iter().map(loss).sum::<f64>() - self.gain_at(site)
    }

    fn take_unserved(&mut self, node: NodeId) {
        // Where capacity is short, taking everyone in range is seldom possible.
        let is_choosy = self.editor.chance(0.14);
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
        self.list_sole_clients(router);
        let kept = if self.editor.chance(0.8) { self.editor.pick(&self.sole) } else { None };
        let sites = kept.map_or(&network.neighbours[router], |client| &network.covered_by[client]);
        let mut best = (f64::MAX, None);
        for _ in 0..SITES_TRIED {
            let site = self.editor.pick(sites)?;
            if !self.is_free(site) {
                continue;
            }
            let energy = self.relocation_energy(router, site);
            if energy <= allowance {
                let badness = 3.0 * energy + self.link_strain(router, site)?;
                best = if badness < best.0 { (badness, Some(site)) } else { best };
            }
        }
        Some(self.move_router(router, best.1?))
    }

    /// How full the router's links would be, each taken alone, if it stood at `site`.
    fn link_strain(&self, router: NodeId, site: NodeId) -> Option<f64> {
        let state = &self.editor.state;
        let fullness = |end: NodeId, load_bps: i64| {
            (load_bps as f64 / (state.network.capacity_bps(end, site) + 1) as f64).min(1.5)
        };
        let downlinks: f64 = state.children(router).iter().map(|&child| fullness(child, state.load_bps(child))).sum();
        Some(downlinks + fullness(state.parent(router)?, state.load_bps(router)))
    }

    fn site_for_unserved(&mut self) -> Option<(DemandId, NodeId)> {
        let client = self.editor.pick(&self.unserved)?;
        let site = self.editor.pick(&self.editor.state.network.covered_by[client])?;
        self.is_free(site).then_some((client, site))
    }

    fn relocate_to_unserved(&mut self, allowance: f64) -> Option<bool> {
        let (_, site) = self.site_for_unserved()?;
        let is_near = self.editor.chance(0.9);
        let router = if is_near { self.editor.open_neighbour(site)? } else { self.pick_router()? };
        let node = self.editor.state.network.node(router);
        let is_movable = !node.is_gateway() && !node.must_have_router() && self.window.contains(node.at);
        self.list_sole_clients(router);
        (is_movable && self.relocation_energy(router, site) <= allowance).then(|| self.move_router(router, site))
    }

    fn remove(&mut self, allowance: f64) -> Option<bool> {
        let router = self.movable_router()?;
        self.list_sole_clients(router);
        let loss: f64 = self.sole.iter().map(|&client| self.prices.of(client)).sum();
        (loss - self.spending_on(router) <= allowance).then(|| self.editor.remove(router))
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
        let router = self.pick_router()?;
        let site = self.editor.pick(&self.editor.state.network.neighbours[router])?;
        if !self.is_free(site) || self.spending_on(site) - self.gain_at(site) > allowance {
            return None;
        }
        let is_whole = self.editor.insert_above(router, site);
        self.take_unserved(site);
        Some(is_whole)
    }

    /// Puts a router, or its uplink, back as the earlier plan has it.
    fn restore(&mut self) -> Option<bool> {
        let site = self.editor.pick(&self.earlier_sites)?;
        let state = &self.editor.state;
        if !state.is_open(site) {
            let stand_in = self
                .editor
                .open_neighbour(site)
                .filter(|node| self.routers.contains(node) && !self.earlier_sites.contains(node));
            return Some(match stand_in.filter(|&router| !self.editor.state.network.node(router).must_have_router()) {
                Some(router) => self.move_router(router, site),
                None => self.editor.add(site, 0),
            });
        }
        let uplink = state
            .earlier()?
            .uplink(site)
            .filter(|&uplink| state.uplink(site) != Some(uplink) && state.is_open(uplink.parent))?;
        state.network.rate_mbps(site, uplink.parent).and(state.root_avoiding(uplink.parent, site))?;
        let is_lawful = state
            .network
            .problem
            .profile
            .backhaul
            .airtime()
            .is_none_or(|airtime| airtime.channels.contains(&uplink.channel));
        (is_lawful && state.has_radio_for(site, uplink)).then(|| self.editor.state.link(site, Some(uplink)))?;
        Some(true)
    }

    fn change_parent(&mut self) -> Option<bool> {
        let router = self.pick_router()?;
        if self.editor.chance(0.25) {
            return self.editor.rewire(router);
        }
        if self.editor.chance(0.4) {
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

    fn change_association(&mut self, allowance: f64) -> Option<bool> {
        let wants_unserved = !self.unserved.is_empty() && self.editor.chance(0.3);
        let client = if wants_unserved {
            self.editor.pick(&self.unserved)?
        } else {
            let router = self.pick_router()?;
            self.editor.pick(&self.editor.state.network.covers[router]).filter(|&c| self.prices.of(c) > 0.0)?
        };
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
