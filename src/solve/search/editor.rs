//! Edits that keep the trees whole, from which every move is made. One that returns false must be rolled back.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use smallvec::SmallVec;

use crate::model::{DemandId, Equipment, NodeId, Uplink};
use crate::network::Load;
use crate::solve::state::State;
use crate::solve::tuning::TUNING;

type Nodes = SmallVec<[NodeId; 8]>;

pub struct Editor<'s, 'a> {
    pub state: &'s mut State<'a>,
    pub rng: Xoshiro256PlusPlus,
    /// Whether overload is priced by the load that it would shed, and may last. Air is short then, so a parent is
    /// chosen by the air that traffic takes all the way to the gateway, and not by its own link alone.
    pub is_elastic: bool,
    /// Whether a link of the mesh is made only where no feeder can be.
    pub insists_on_feeders: bool,
}

impl Editor<'_, '_> {
    /// An index below `count`. Drawn as 32 bits, so that it is the same on every platform.
    pub fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.rng.random::<u32>()) * count as u64) >> 32) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.rng.random::<f32>() < probability
    }

    /// A router or gateway that `node` can link to, drawn evenly.
    pub fn open_neighbour(&mut self, node: NodeId) -> Option<NodeId> {
        let mut best = (0, None);
        self.state.visit_open_neighbours(node, |other, _| {
            best = best.max((self.rng.random::<u32>(), Some(other)));
        });
        best.1
    }

    /// Reconnects a tree that has lost its parent, if need be through one of its descendants.
    fn reconnect(&mut self, root: NodeId) -> bool {
        if self.attach(root, None) {
            return true;
        }
        let load = self.state.load(root);
        let (mut path, mut node) = (Nodes::from_slice(&[root]), root);
        while let Some(child) = self.random_child(node) {
            path.push(child);
            if let Some(way) = self.choose_way(child, load, None) {
                self.take(child, way);
                path.windows(2).rev().for_each(|hop| self.attach_to(hop[0], hop[1]));
                return true;
            }
            node = child;
        }
        false
    }

    pub fn random_child(&mut self, node: NodeId) -> Option<NodeId> {
        let index = self.below(self.state.children(node).len());
        self.state.children(node).get(index).copied()
    }

    /// Moves the client to another open node with room, if there is one.
    pub fn hand_over(&mut self, client: DemandId) -> bool {
        let current = self.state.serving(client);
        if self.state.cover_count(client) <= u32::from(current.is_some()) {
            return false;
        }
        let (network, nodes) = (self.state.network, &self.state.network.covered_by[client]);
        if network.counts_access_air() && self.chance(TUNING.access.hands_to_nearest) {
            let others =
                nodes.iter().copied().filter(|&node| self.state.has_room(node, client) && Some(node) != current);
            let other = others.min_by_key(|&node| network.access_air(node, client));
            return other.inspect(|_| self.state.serve(client, other)).is_some();
        }
        let (front, back) = nodes.split_at(self.below(nodes.len()));
        let other = (back.iter().chain(front).copied())
            .find(|&node| self.state.has_room(node, client) && Some(node) != current);
        other.inspect(|_| self.state.serve(client, other)).is_some()
    }

    /// Serves the unserved clients in range for which `wanted` holds, while there is room.
    pub fn take_unserved(&mut self, node: NodeId, mut wanted: impl FnMut(DemandId) -> bool) {
        for &client in &self.state.network.covers[node] {
            if self.state.serving(client).is_none() && wanted(client) && self.state.has_room(node, client) {
                self.state.serve(client, Some(node));
            }
        }
    }

    /// Takes a station away. Its clients and children go elsewhere; clients with nowhere to go become unserved.
    pub fn remove(&mut self, station: NodeId) -> bool {
        let orphans = self.detach_children(station);
        self.release_clients(station);
        self.state.close(station);
        self.reconnect_all(orphans)
    }

    /// Moves a station to a free site, with as many of its clients and links as still work there.
    pub fn relocate(&mut self, station: NodeId, site: NodeId) -> bool {
        let (network, tuning) = (self.state.network, &TUNING.edits);
        let Some(equipment) = self.state.equipment(station) else { return false };
        let (uplink, load) = (self.state.uplink(station), self.state.load(station));
        let downlinks: SmallVec<[_; 8]> =
            self.state.children(station).iter().filter_map(|&child| Some((child, self.state.uplink(child)?))).collect();
        self.detach_children(station);
        self.state.link(station, None);
        self.state.open(site, equipment);
        if network.picks_devices
            && network.problem.instance.devices_for(site, equipment).contains(self.state.fit(station).device)
        {
            let fit = self.state.fit(station);
            self.state.refit(site, fit);
        }
        if let Some(channel) = self.state.access_channel(station)
            && self.chance(TUNING.access.keeps_channel)
        {
            self.state.tune(site, Some(channel));
        }
        for &client in &network.covers[station] {
            if self.state.serving(client) == Some(station)
                && network.can_take_over(site, client)
                && (!network.counts_access_air() || self.state.has_room(site, client))
            {
                self.state.serve(client, Some(site));
            }
        }
        self.release_clients(station);
        self.state.close(station);
        let mut orphans = Nodes::new();
        // First, so that the sectors are placed about it.
        let is_fed = uplink.is_some_and(|old| {
            old.aim.is_some() && self.chance(tuning.keeps_parent) && self.aim_again(site, old.parent, old)
        });
        for (child, downlink) in downlinks {
            if downlink.aim.is_some() {
                orphans.extend((!self.aim_again(child, site, downlink)).then_some(child));
                continue;
            }
            let has_room =
                tuning.following_fullness * network.capacity(child, site).as_f64() > self.state.load(child).as_f64();
            if has_room && !self.chance(tuning.child_strays) {
                self.state.link(child, Some(Uplink { parent: site, ..downlink }));
            } else {
                orphans.push(child);
            }
        }
        match uplink {
            Some(_) if is_fed => {}
            Some(uplink)
                if uplink.aim.is_none()
                    && network.capacity(site, uplink.parent) > load
                    && self.chance(tuning.keeps_parent) =>
            {
                self.state.link(site, Some(uplink));
            }
            Some(_) => orphans.insert(0, site),
            None => {}
        }
        self.reconnect_all(orphans)
    }

    /// Opens a router at a free site and connects it, through new relays if no station is near enough.
    pub fn add(&mut self, site: NodeId, load: Load) -> bool {
        let Some((chain, way)) = self.route(site, load) else { return false };
        let mut parent = None;
        for node in chain.into_iter().rev() {
            self.state.open(node, Equipment::Router);
            match parent.replace(node) {
                Some(parent) => self.attach_to(node, parent),
                None => self.take(node, way),
            }
        }
        if self.state.protects() && self.chance(TUNING.protection.protects_new_router) {
            self.protect(site);
        }
        true
    }

    /// Makes a fibre point a gateway. A router there gives it its children, and its clients if it can serve any.
    pub fn connect(&mut self, site: NodeId) {
        self.state.close(site);
        self.state.open(site, Equipment::Gateway);
        if !self.state.network.problem.has_access_radio(site, Equipment::Gateway) {
            for client in Vec::from_iter(self.state.clients_of(site)) {
                if !self.state.network.clients[client].is_anchor && !self.hand_over(client) {
                    self.state.serve(client, None);
                }
            }
        }
    }

    /// Puts a router in place of a new gateway, with its clients and children, and finds it a parent.
    pub fn disconnect(&mut self, gateway: NodeId) -> bool {
        let children = self.detach_children(gateway);
        self.state.close(gateway);
        self.state.open(gateway, Equipment::Router);
        children.iter().for_each(|&child| self.attach_to(child, gateway));
        self.reconnect(gateway)
    }

    /// Changes the channel of a downlink radio, or moves a link to another radio of its gateway.
    pub fn retune(&mut self, router: NodeId) -> Option<bool> {
        let old = self.state.uplink(router)?;
        let channel = self.pick(&self.state.channels_for(old))?;
        let new = Uplink { channel, ..old };
        if old.aim.is_none() && self.state.allows(router, new) && self.chance(0.5) {
            self.state.link(router, Some(new));
        } else {
            self.state.relink(old, new);
        }
        Some(new != old)
    }

    /// Gives an access radio that has a channel another.
    pub fn retune_access(&mut self, station: NodeId) -> bool {
        let (old, new) =
            (self.state.access_channel(station), self.pick(&self.state.network.problem.profile.access.channels));
        self.state.tune(station, old.and(new));
        old.is_some() && new != old
    }

    /// Opens a free site as the router's new parent.
    pub fn insert_above(&mut self, router: NodeId, site: NodeId) -> bool {
        self.state.open(site, Equipment::Router);
        self.attach_to(router, site);
        self.attach(site, None)
    }

    /// Whether the site is empty, and a plan could put this up there.
    #[inline]
    pub fn is_free(&self, site: NodeId, equipment: Equipment) -> bool {
        !self.state.is_open(site) && self.state.network.offers(site, equipment)
    }

    pub fn detach_children(&mut self, router: NodeId) -> Nodes {
        let children = Nodes::from_slice(self.state.children(router));
        children.iter().for_each(|&child| self.state.link(child, None));
        children
    }

    fn release_clients(&mut self, router: NodeId) {
        for &client in &self.state.network.covers[router] {
            if self.state.serving(client) == Some(router) && !self.hand_over(client) {
                self.state.serve(client, None);
            }
        }
    }

    fn reconnect_all(&mut self, mut orphans: Nodes) -> bool {
        while !orphans.is_empty() {
            let waiting = orphans.len();
            orphans.retain(|&mut orphan| !self.reconnect(orphan));
            if orphans.len() == waiting {
                return false;
            }
        }
        true
    }
}
