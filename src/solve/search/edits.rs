//! Edits that keep the trees whole, from which every move is made. One that returns false must be rolled back.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model::{DemandId, NodeId, Uplink};
use crate::solve::state::State;

type Nodes = smallvec::SmallVec<[NodeId; 8]>;

pub struct Editor<'s, 'a> {
    pub state: &'s mut State<'a>,
    pub rng: Xoshiro256PlusPlus,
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

    /// A likely parent for `child`, which will carry `load_bps`: connected, not below `child`, and not `avoided`.
    fn choose_parent(&mut self, child: NodeId, load_bps: i64, avoided: Option<NodeId>) -> Option<NodeId> {
        let (state, network) = (&*self.state, self.state.network);
        let hops_below = if network.problem.profile.max_hops.is_some() { state.height(child) } else { 0 };
        let mut best = (f64::MAX, None);
        state.visit_open_neighbours(child, |parent, rate_mbps| {
            let capacity_bps = network.problem.profile.backhaul.capacity_mbps(rate_mbps) * 1e6;
            let badness = 0.12 * f64::from(state.depth(parent))
                + 3.5 * (load_bps as f64 / capacity_bps)
                + self.rng.random::<f64>();
            if badness < best.0
                && Some(parent) != avoided
                && state.depth(parent) + hops_below < network.max_hops()
                && state.root_avoiding(parent, child).is_some_and(|root| state.is_gateway(root))
            {
                best = (badness, Some(parent));
            }
        });
        best.1
    }

    pub fn attach_to(&mut self, child: NodeId, parent: NodeId) {
        let uplink = self.state.quietest_uplink(child, parent);
        self.state.link(child, Some(uplink));
    }

    /// Gives `child` a parent other than `avoided`.
    pub fn attach(&mut self, child: NodeId, avoided: Option<NodeId>) -> bool {
        let parent = self.choose_parent(child, self.state.load_bps(child), avoided);
        parent.inspect(|&parent| self.attach_to(child, parent)).is_some()
    }

    /// Reconnects a tree that has lost its parent, if need be through one of its descendants.
    fn reconnect(&mut self, root: NodeId) -> bool {
        if self.attach(root, None) {
            return true;
        }
        let load_bps = self.state.load_bps(root);
        let (mut path, mut node) = (Nodes::from_slice(&[root]), root);
        while let Some(child) = self.random_child(node) {
            path.push(child);
            if let Some(parent) = self.choose_parent(child, load_bps, None) {
                self.attach_to(child, parent);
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
        let nodes = &self.state.network.covered_by[client];
        let (front, back) = nodes.split_at(self.below(nodes.len()));
        let other = (back.iter().chain(front).copied())
            .find(|&node| self.state.is_open(node) && Some(node) != current && self.state.has_room(node, client));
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

    /// Takes a router away. Its clients and children go elsewhere; clients with nowhere to go become unserved.
    pub fn remove(&mut self, router: NodeId) -> bool {
        let orphans = self.detach_children(router);
        self.release_clients(router);
        self.state.close(router);
        self.reconnect_all(orphans)
    }

    /// Moves a router to a free site, with as many of its clients and links as still work there.
    pub fn relocate(&mut self, router: NodeId, site: NodeId) -> bool {
        let network = self.state.network;
        let (uplink, load_bps) = (self.state.uplink(router), self.state.load_bps(router));
        let downlink = self.state.children(router).first().and_then(|&child| self.state.uplink(child));
        let mut orphans = self.detach_children(router);
        self.state.link(router, None);
        self.state.open(site);
        for &client in &network.covers[router] {
            if self.state.serving(client) == Some(router) && network.can_take_over(site, client) {
                self.state.serve(client, Some(site));
            }
        }
        self.release_clients(router);
        self.state.close(router);
        orphans.retain(|&mut child| {
            let stays = 3 * network.capacity_bps(child, site) > 4 * self.state.load_bps(child) && !self.chance(0.07);
            if stays {
                self.state.link(child, downlink.map(|downlink| Uplink { parent: site, ..downlink }));
            }
            !stays
        });
        match uplink {
            Some(uplink) if network.capacity_bps(site, uplink.parent) > load_bps && self.chance(0.7) => {
                self.state.link(site, Some(uplink));
            }
            _ => orphans.insert(0, site),
        }
        self.reconnect_all(orphans)
    }

    /// Opens a site and connects it, through new relays if no open node will do.
    pub fn add(&mut self, site: NodeId, load_bps: i64) -> bool {
        let network = self.state.network;
        let mut chain = vec![site];
        let mut parent = loop {
            let top = chain[chain.len() - 1];
            let fits = |state: &State, parent: NodeId| {
                state.depth(parent) + chain.len() as u32 <= network.max_hops()
                    && network.capacity_bps(top, parent) >= load_bps
            };
            match self.choose_parent(top, load_bps, None) {
                Some(parent) if fits(self.state, parent) => break parent,
                _ => match self.relay_for(top, load_bps) {
                    Some(relay) if !chain.contains(&relay) && chain.len() < 2 * network.level[site] as usize + 4 => {
                        chain.push(relay)
                    }
                    _ => return false,
                },
            }
        };
        for node in chain.into_iter().rev() {
            self.state.open(node);
            self.attach_to(node, parent);
            parent = node;
        }
        true
    }

    /// Changes the channel of a downlink radio, or moves a link to another radio of its gateway.
    pub fn retune(&mut self, router: NodeId) -> Option<bool> {
        let old = self.state.uplink(router)?;
        let channel = self.pick(&self.state.network.problem.profile.backhaul.airtime()?.channels)?;
        let new = Uplink { channel, ..old };
        if self.state.has_radio_for(router, new) && self.chance(0.5) {
            self.state.link(router, Some(new));
        } else {
            for child in self.state.children(old.parent).to_vec() {
                if self.state.uplink(child) == Some(old) {
                    self.state.link(child, Some(new));
                }
            }
        }
        Some(new != old)
    }

    /// Gives the router a new parent, and either its own children or one of that parent's a new one too.
    pub fn rewire(&mut self, router: NodeId) -> Option<bool> {
        let parent = self.open_neighbour(router).filter(|&parent| Some(parent) != self.state.parent(router))?;
        let orphans = if self.chance(0.5) {
            Nodes::from_slice(self.state.children(router))
        } else {
            Nodes::from_slice(&[self.random_child(parent)?])
        };
        orphans.iter().for_each(|&orphan| self.state.link(orphan, None));
        self.state.root_avoiding(parent, router)?;
        self.attach_to(router, parent);
        Some(orphans.into_iter().all(|orphan| self.attach(orphan, None)))
    }

    /// Opens a free site as the router's new parent.
    pub fn insert_above(&mut self, router: NodeId, site: NodeId) -> bool {
        self.state.open(site);
        self.attach_to(router, site);
        self.attach(site, None)
    }

    /// A free site that can carry the node's load, on a lower level where there is one.
    fn relay_for(&mut self, node: NodeId, load_bps: i64) -> Option<NodeId> {
        let network = self.state.network;
        let neighbours = &network.neighbours[node];
        let (front, back) = neighbours.split_at(self.below(neighbours.len()));
        let mut usable = (back.iter().chain(front).copied())
            .filter(|&site| !self.state.is_open(site) && network.capacity_bps(node, site) >= load_bps.max(1));
        usable.clone().find(|&site| network.level[site] < network.level[node]).or_else(|| usable.next())
    }

    fn detach_children(&mut self, router: NodeId) -> Nodes {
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
