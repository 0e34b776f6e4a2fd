//! Edits that keep the trees whole, from which every move is made. One that gives `None` must be rolled back.

mod links;
mod relays;

pub use links::LinkKind;

use smallvec::SmallVec;

use super::dice::Dice;
use super::rules::{channels_for, mesh_radios_allow};
use super::state::State;
use super::trees::Nodes;
use super::tuning::tunable;
use crate::model::{DemandId, Equipment, NodeId, Uplink};

tunable! {
    /// A child follows a router that moves if its link is then no fuller than this.
    FOLLOWING_FULLNESS = 0.75;
    /// The chance that it seeks another parent all the same.
    CHILD_STRAYS = 0.07;
    /// The chances that a router which moves keeps its parent, and its access channel.
    KEEPS_PARENT = 0.7;
    KEEPS_CHANNEL = 0.9;
}

pub struct Editor<'s, 'a> {
    pub state: &'s mut State<'a>,
    pub dice: Dice,
    /// Whether a parent is chosen by the air that traffic takes all the way to the gateway, and not by its own link alone.
    pub spares_air: bool,
    /// The kind of link to try first for every new uplink. Without one, a router mostly keeps its kind.
    pub preferred_link: Option<LinkKind>,
}

impl<'s, 'a> Editor<'s, 'a> {
    pub fn new(state: &'s mut State<'a>, seed: u64) -> Self {
        Self { state, dice: Dice::new(seed), spares_air: false, preferred_link: None }
    }

    /// A station that the mesh can link `node` to, drawn evenly.
    pub fn open_neighbour(&mut self, node: NodeId) -> Option<NodeId> {
        let mut neighbours = SmallVec::<[NodeId; 16]>::new();
        self.state.visit_open_neighbours(node, |other, _| neighbours.push(other));
        self.state.work += 6;
        self.dice.pick(&neighbours)
    }

    pub fn random_child(&mut self, node: NodeId) -> Option<NodeId> {
        self.dice.pick(self.state.children(node))
    }

    /// Moves the client to another station that has room, or to its first.
    pub fn hand_over(&mut self, client: DemandId) -> Option<()> {
        let (state, current) = (&*self.state, self.state.serving(client));
        let stations = state.stations_in_range(client);
        let (front, back) = stations.split_at(self.dice.below(stations.len()));
        let mut others = back.iter().chain(front).copied();
        let (station, loss) =
            others.find(|&(other, loss)| Some(other) != current && state.has_room(other, client, loss))?;
        self.state.serve_over(client, station, loss);
        Some(())
    }

    /// Moves the client to another station that has room, or else leaves it unserved.
    pub fn release(&mut self, client: DemandId) {
        if self.hand_over(client).is_none() {
            self.state.serve(client, None);
        }
    }

    /// Takes a station away. Its clients and children go elsewhere, and clients with nowhere to go become unserved.
    pub fn remove(&mut self, station: NodeId) -> Option<()> {
        for client in self.state.client_list(station) {
            self.release(client);
        }
        self.state.carry_loads();
        let orphans = self.detach_children(station);
        self.state.close(station);
        self.reconnect_all(orphans)
    }

    /// Removes a router, or a gateway with its tree, and then the stations above it that are left with nothing to carry.
    pub fn remove_with_relays(&mut self, station: NodeId) -> Option<()> {
        let mut above = self.state.parent(station);
        if self.state.is_gateway(station) {
            self.state.uproot(station);
        } else {
            self.remove(station)?;
        }
        while let Some(relay) = above.filter(|&node| self.state.is_idle(node)) {
            above = self.state.parent(relay);
            self.state.close(relay);
        }
        Some(())
    }

    /// Moves a station to a free site, with as many of its clients and links as still work there.
    pub fn relocate(&mut self, station: NodeId, site: NodeId) -> Option<()> {
        self.open_like(station, site)?;
        for client in self.state.client_list(station) {
            let loss = self.state.network.path_loss(site, client);
            if !loss.is_some_and(|loss| self.state.serve_if_room(client, site, loss)) {
                self.release(client);
            }
        }
        self.move_links(station, site)
    }

    /// Puts up a station like this one at a free site.
    pub fn open_like(&mut self, station: NodeId, site: NodeId) -> Option<()> {
        let (network, old) = (self.state.network, *self.state.station(station));
        let equipment = old.equipment?;
        self.state.open(site, equipment);
        if network.picks_devices && network.problem.instance.devices_for(site, equipment).contains(old.choice.device) {
            self.state.choose_device(site, old.choice);
        }
        if old.access_channel.is_some() && self.dice.chance(*KEEPS_CHANNEL) {
            self.state.tune(site, old.access_channel);
        }
        Some(())
    }

    /// Takes down a station that has no clients left, and gives its links to the new one at `site`.
    pub fn move_links(&mut self, station: NodeId, site: NodeId) -> Option<()> {
        let (network, uplink, load) = (self.state.network, self.state.uplink(station), self.state.load(station));
        let downlinks: SmallVec<[_; 8]> =
            self.state.children(station).iter().filter_map(|&child| Some((child, self.state.uplink(child)?))).collect();
        self.state.close(station);
        self.detach_children(station);
        self.state.carry_loads();

        // The uplink comes first, so that the sectors are placed about it.
        let mut orphans = Nodes::new();
        if let Some(old) = uplink {
            let keeps_parent = self.dice.chance(*KEEPS_PARENT);
            if keeps_parent && old.aim.is_none() && network.capacity(site, old.parent) > load {
                self.state.link(site, uplink);
            } else if !(keeps_parent && old.aim.is_some() && self.aim_again(site, old.parent, old).is_some()) {
                orphans.push(site);
            }
        }
        for (child, old) in downlinks {
            let has_room =
                || *FOLLOWING_FULLNESS * network.capacity(child, site).as_f64() > self.state.load(child).as_f64();
            if old.aim.is_none() && has_room() && !self.dice.chance(*CHILD_STRAYS) {
                self.state.link(child, Some(Uplink { parent: site, ..old }));
            } else if old.aim.is_none() || self.aim_again(child, site, old).is_none() {
                orphans.push(child);
            }
        }
        self.reconnect_all(orphans)
    }

    /// Makes the site a gateway. A router there gives it its children, and its clients if gateways can serve any.
    pub fn connect(&mut self, site: NodeId) {
        self.state.close(site);
        self.state.open(site, Equipment::Gateway);
        if !self.state.network.problem.has_access_radio(site, Equipment::Gateway) {
            for client in self.state.client_list(site) {
                if !self.state.network.clients[client].is_anchor {
                    self.release(client);
                }
            }
        }
    }

    /// Puts a router in place of a new gateway, with its clients and children, and finds it a parent.
    pub fn disconnect(&mut self, gateway: NodeId) -> Option<()> {
        let children = self.detach_children(gateway);
        self.state.close(gateway);
        self.state.open(gateway, Equipment::Router);
        for child in children {
            self.attach_to(child, gateway);
        }
        self.reconnect(gateway)
    }

    /// Changes the channel of the radio that the router's uplink ends at, or moves that link to another radio there.
    pub fn retune(&mut self, router: NodeId) -> Option<()> {
        let old = self.state.uplink(router)?;
        let channel =
            self.dice.pick(&channels_for(self.state.network, old)).filter(|&channel| channel != old.channel)?;
        let new = Uplink { channel, ..old };
        if old.aim.is_none() && self.dice.chance(0.5) && mesh_radios_allow(self.state, router, new) {
            self.state.link(router, Some(new));
        } else {
            self.state.relink(old, new);
        }
        Some(())
    }

    /// Gives an access radio at 2.4 GHz that has a channel another.
    pub fn retune_access(&mut self, station: NodeId) -> Option<()> {
        let old = self.state.station(station).access_channel?;
        let new = self.dice.pick(&self.state.network.problem.profile.access.channels).filter(|&new| new != old)?;
        self.state.tune(station, Some(new));
        Some(())
    }

    /// Opens a free site as the router's new parent.
    pub fn insert_above(&mut self, router: NodeId, site: NodeId) -> Option<()> {
        self.state.open(site, Equipment::Router);
        self.attach_to(router, site);
        self.attach(site, None)
    }

    pub fn detach_children(&mut self, station: NodeId) -> Nodes {
        let children = Nodes::from_slice(self.state.children(station));
        for &child in &children {
            self.state.link(child, None);
        }
        children
    }

    /// One orphan may find its parent in another, once that is connected.
    fn reconnect_all(&mut self, mut orphans: Nodes) -> Option<()> {
        while !orphans.is_empty() {
            let waiting = orphans.len();
            orphans.retain(|&mut orphan| self.reconnect(orphan).is_none());
            if orphans.len() == waiting {
                return None;
            }
        }
        Some(())
    }

    /// Reconnects a tree that has lost its parent, if need be through one of its descendants.
    fn reconnect(&mut self, root: NodeId) -> Option<()> {
        if self.attach(root, None).is_some() {
            return Some(());
        }
        let (load, mut path) = (self.state.load(root), Nodes::from_slice(&[root]));
        loop {
            let child = self.random_child(path[path.len() - 1])?;
            path.push(child);
            if let Some(way) = self.choose_way(child, load, None) {
                self.take(child, way);
                for hop in path.windows(2).rev() {
                    self.attach_to(hop[0], hop[1]);
                }
                return Some(());
            }
        }
    }
}
