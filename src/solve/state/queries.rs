//! Reading a state.

use super::{AirLink, Edit, State, Totals};
use crate::model::{Channel, DemandId, NodeId, Plan, Uplink, Xy};

impl State<'_> {
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// Zero when every interference set and gateway is within its capacity.
    pub fn overload(&self) -> i64 {
        self.ledger.overload() + self.gateway_overload_bps
    }

    /// Whether the node's uplink, by radio or by wire, is over its capacity.
    pub fn is_overloaded(&self, node: NodeId) -> bool {
        self.ledger.excess(node) > 0 || self.gateway_excess_bps(node) > 0
    }

    /// What the set of the router's uplink holds beyond its capacity; negative where there is room.
    pub fn excess(&self, router: NodeId) -> i64 {
        self.ledger.excess(router)
    }

    /// The routers whose uplinks are over capacity.
    pub fn overloaded_routers(&self) -> &[NodeId] {
        self.ledger.overloaded()
    }

    /// The other routers whose load counts against the node's uplink.
    pub fn contributors(&self, node: NodeId) -> Vec<NodeId> {
        self.ledger.loaded_members(node)
    }

    /// The edits since the last commit.
    pub fn journal(&self) -> &[Edit] {
        &self.journal
    }

    pub fn assigns_channels(&self) -> bool {
        self.network.problem.profile.backhaul.airtime().is_some()
    }

    pub fn is_replanning(&self) -> bool {
        self.earlier.is_some()
    }

    pub fn earlier(&self) -> Option<&Plan> {
        self.earlier
    }

    /// Whether it is a router with neither clients nor children.
    pub fn is_idle(&self, node: NodeId) -> bool {
        self.is_router(node) && self.children(node).is_empty() && self.clients_of(node).next().is_none()
    }

    pub fn is_open(&self, node: NodeId) -> bool {
        self.slots[node].is_open
    }

    pub fn is_gateway(&self, node: NodeId) -> bool {
        self.network.level[node] == 0
    }

    pub fn is_router(&self, node: NodeId) -> bool {
        self.is_open(node) && !self.is_gateway(node)
    }

    pub fn routers(&self) -> Vec<NodeId> {
        NodeId::all(self.slots.len()).filter(|&node| self.is_router(node)).collect()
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

    pub fn depth(&self, node: NodeId) -> u32 {
        self.slots[node].depth
    }

    pub fn load_bps(&self, node: NodeId) -> i64 {
        self.slots[node].load_bps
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

    /// Whether the node's access radio can take the client too.
    pub fn has_room(&self, node: NodeId, client: DemandId) -> bool {
        let (access, client, slot) =
            (&self.network.problem.profile.access, &self.network.clients[client], &self.slots[node]);
        client.is_anchor
            || (access.max_clients.is_none_or(|most| (slot.clients as usize) < most)
                && access.capacity_mbps.is_none_or(|mbps| slot.access_bps + client.load_bps <= (mbps * 1e6) as i64))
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

    /// The channels that the parent's children use, sorted, leaving out the child `except`.
    pub fn downlink_channels(&self, parent: NodeId, except: Option<NodeId>) -> Vec<Channel> {
        let children = self.children(parent).iter().filter(|&&child| Some(child) != except);
        let mut channels: Vec<_> = children.filter_map(|&child| self.uplink(child)).map(|up| up.channel).collect();
        channels.sort_unstable();
        channels.dedup();
        channels
    }

    /// The uplink from `child` to `parent` on the quietest channel that the parent's radios allow.
    pub fn quietest_uplink(&self, child: NodeId, parent: NodeId) -> Uplink {
        let Some(airtime) = self.network.problem.profile.backhaul.airtime() else {
            return Uplink { parent, channel: 0 };
        };
        let in_use = self.downlink_channels(parent, Some(child));
        let has_spare_radio = in_use.len() < self.network.node(parent).downlink_radios();
        let choices = if has_spare_radio { &airtime.channels } else { &in_use };
        let busyness = |channel: &&Channel| {
            // A relay that sends and receives on one channel halves its own airtime.
            let repeats = self.uplink(parent).is_some_and(|uplink| uplink.channel == **channel);
            (repeats, self.ledger.weight_around(&AirLink::new(self.network, child, parent, **channel)))
        };
        let channel = if let [only] = choices[..] { only } else { *choices.iter().min_by_key(busyness).unwrap_or(&0) };
        Uplink { parent, channel }
    }

    /// Whether the parent has a radio for this uplink of `child`.
    pub fn has_radio_for(&self, child: NodeId, uplink: Uplink) -> bool {
        !self.assigns_channels() || {
            let in_use = self.downlink_channels(uplink.parent, Some(child));
            in_use.contains(&uplink.channel) || in_use.len() < self.network.node(uplink.parent).downlink_radios()
        }
    }

    pub fn to_plan(&self) -> Plan {
        Plan {
            routers: self.routers().into_iter().map(|router| (router, self.uplink(router))).collect(),
            serving: self.serving[..self.network.problem.instance.demand.len()].to_vec(),
            ..Plan::default()
        }
    }
}
