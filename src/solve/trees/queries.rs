//! Reading the trees.

use smallvec::SmallVec;

use super::{Edit, Totals, Trees, UNTUNED};
use crate::model::{Channel, DemandId, Equipment, NodeId, Plan, Uplink, Xy};
use crate::network::{Load, Weight};
use crate::radio::is_60_ghz;
use crate::solve::tuning::TUNING;

impl Trees<'_> {
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// The edits that are still to be accepted or undone.
    pub fn journal(&self) -> &[Edit] {
        &self.journal
    }

    /// The nodes whose equipment, uplink, depth, clients or load those edits have touched.
    pub fn changed(&self) -> &[NodeId] {
        &self.changed
    }

    pub fn assigns_channels(&self) -> bool {
        self.network.problem.profile.backhaul.airtime().is_some()
    }

    pub fn equipment(&self, node: NodeId) -> Option<Equipment> {
        self.slots[node].equipment
    }

    pub fn is_open(&self, node: NodeId) -> bool {
        self.equipment(node).is_some()
    }

    pub fn is_gateway(&self, node: NodeId) -> bool {
        self.equipment(node) == Some(Equipment::Gateway)
    }

    pub fn is_router(&self, node: NodeId) -> bool {
        self.equipment(node) == Some(Equipment::Router)
    }

    /// Whether it is a router or a new gateway.
    pub fn is_bought(&self, node: NodeId) -> bool {
        self.is_open(node) && self.network.level[node] > 0
    }

    /// Whether it is bought, has neither clients nor children, and was not put there by hand to be so.
    pub fn is_idle(&self, node: NodeId) -> bool {
        self.is_bought(node)
            && self.children(node).is_empty()
            && self.clients_of(node).next().is_none()
            && !self.earlier.is_some_and(|earlier| earlier.had_idle(node))
    }

    pub fn routers(&self) -> Vec<NodeId> {
        self.network.node_ids().filter(|&node| self.is_router(node)).collect()
    }

    pub fn new_gateways(&self) -> Vec<NodeId> {
        self.network.fibre_points.iter().copied().filter(|&node| self.is_gateway(node)).collect()
    }

    /// The routers and the new gateways.
    pub fn purchases(&self) -> Vec<NodeId> {
        self.network.node_ids().filter(|&node| self.is_bought(node)).collect()
    }

    /// The seconds on the mesh's air that a megabit takes from the node to its gateway, at the links' full rates.
    pub fn airtime(&self, node: NodeId) -> f64 {
        let hop = |uplink: Uplink| match uplink.aim {
            Some(_) => TUNING.feeders.airtime[usize::from(is_60_ghz(uplink.channel))],
            None => 1.0 / self.network.problem.rate_mbps(node, uplink.parent).unwrap_or(0.0),
        };
        self.uplink(node).map_or(0.0, |uplink| hop(uplink) + self.airtime(uplink.parent))
    }

    /// The places that the node's own clients take, and their load.
    pub fn access(&self, node: NodeId) -> (f64, Load) {
        (self.slots[node].places, self.slots[node].access_load)
    }

    /// What the node's own clients take of the air; zero where that is not counted.
    pub fn access_air(&self, node: NodeId) -> Weight {
        self.slots[node].access_air
    }

    /// The same of one client, as it is served now.
    pub fn air_of(&self, client: DemandId) -> Weight {
        self.air.get(client.index()).copied().unwrap_or_default()
    }

    pub fn access_channel(&self, node: NodeId) -> Option<Channel> {
        self.slots[node].access_channel
    }

    /// If the profile still has it.
    pub fn earlier_access_channel(&self, node: NodeId) -> Option<Channel> {
        let channel = self.earlier?.plan.access_channels.get(&node).copied();
        channel.filter(|channel| self.network.problem.profile.access.channels.contains(channel))
    }

    pub fn uplink(&self, node: NodeId) -> Option<Uplink> {
        self.slots[node].uplink
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.slots[node].uplink.map(|uplink| uplink.parent)
    }

    pub fn children(&self, node: NodeId) -> &[NodeId] {
        &self.slots[node].children
    }

    /// Those whose uplinks end at the same radio as this one.
    pub fn children_on(&self, radio: Uplink) -> SmallVec<[NodeId; 4]> {
        self.children(radio.parent)
            .iter()
            .copied()
            .filter(|&child| self.uplink(child).is_some_and(|own| own.shares_radio(radio)))
            .collect()
    }

    pub fn depth(&self, node: NodeId) -> u32 {
        self.slots[node].depth
    }

    pub fn load(&self, node: NodeId) -> Load {
        self.slots[node].load
    }

    pub fn serving(&self, client: DemandId) -> Option<NodeId> {
        self.serving[client]
    }

    pub fn cover_count(&self, client: DemandId) -> u32 {
        self.cover_count[client]
    }

    pub fn clients_of(&self, node: NodeId) -> impl Iterator<Item = DemandId> {
        self.network.covers[node].iter().copied().filter(move |&client| self.serving[client] == Some(node))
    }

    /// The node and everything below it, parents before their children.
    pub fn subtree(&self, node: NodeId) -> Vec<NodeId> {
        let mut nodes = vec![node];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(self.children(node));
            next += 1;
        }
        nodes
    }

    /// The hops from the node down to its deepest descendant.
    pub fn height(&self, node: NodeId) -> u32 {
        self.children(node).iter().map(|&child| self.height(child) + 1).max().unwrap_or(0)
    }

    /// The top of the node's tree; `None` if the way there passes through `avoided`.
    pub fn root_avoiding(&self, mut node: NodeId, avoided: NodeId) -> Option<NodeId> {
        while node != avoided {
            match self.parent(node) {
                Some(parent) => node = parent,
                None => return Some(node),
            }
        }
        None
    }

    /// Visits the routers and gateways that `node` can link to, with the rate of that link in Mbps.
    #[inline]
    pub fn visit_open_neighbours(&self, node: NodeId, mut visit: impl FnMut(NodeId, f64)) {
        let (at, reach_m) = (self.network.node(node).at, self.network.problem.profile.backhaul.longest_link_m() + 1e-6);
        self.open_nodes.visit(0, at, Xy { x: reach_m, y: reach_m }, |&(other, other_at)| {
            if other != node
                && at.distance_sq(other_at) <= reach_m * reach_m
                && let Some(rate_mbps) = self.network.rate_mbps(node, other)
            {
                visit(other, rate_mbps);
            }
        });
    }

    /// The channels that the parent's children in the mesh use, and that it keeps for backups, sorted, leaving out the router `except`.
    pub fn downlink_channels(&self, parent: NodeId, except: Option<NodeId>) -> SmallVec<[Channel; 8]> {
        let (mut channels, is_other) = (SmallVec::new(), |&&router: &&NodeId| Some(router) != except);
        let in_use = self.children(parent).iter().filter(is_other).filter_map(|&child| self.uplink(child));
        let in_reserve = self.dependants(parent).iter().filter(is_other).filter_map(|&router| self.backup(router));
        for uplink in
            in_use.chain(in_reserve.filter(|backup| backup.channel != UNTUNED)).filter(|uplink| uplink.aim.is_none())
        {
            if let Err(place) = channels.binary_search(&uplink.channel) {
                channels.insert(place, uplink.channel);
            }
        }
        channels
    }

    /// Visits every station within `reach_m` on both axes, and some beyond.
    pub fn visit_stations_near(&self, at: Xy, reach_m: f64, mut visit: impl FnMut(NodeId, Xy)) {
        self.open_nodes.visit(0, at, Xy { x: reach_m, y: reach_m }, |&(node, at)| visit(node, at));
    }

    pub fn to_plan(&self) -> Plan {
        Plan {
            routers: self.routers().into_iter().map(|router| (router, self.uplink(router))).collect(),
            new_gateways: self.new_gateways().into_iter().collect(),
            access_channels: self
                .network
                .node_ids()
                .filter_map(|node| Some((node, self.access_channel(node)?)))
                .collect(),
            serving: self.serving[..self.network.problem.instance.demand.len()].to_vec(),
            backups: self.network.node_ids().filter_map(|node| Some((node, self.backup(node)?))).collect(),
            device_choices: self
                .network
                .node_ids()
                .filter(|&node| self.network.picks_devices && self.is_open(node))
                .map(|node| (node, self.fit(node)))
                .collect(),
        }
    }
}
