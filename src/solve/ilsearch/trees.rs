//! Section 4.1.2: traffic aggregation trees.

use std::cmp::Reverse;

use super::uplink_capacity;
use crate::model::{NodeId, Plan, PointIndex, Uplink};
use crate::network::{Load, Network, Weight};
use crate::radio::Devices;
use crate::solve::rules::{Air, Claim, Medium, Transmission};
use crate::solve::trees::Trees;

pub struct Forest<'a> {
    pub network: &'a Network<'a>,
    serving: &'a [Option<NodeId>],
    gateways: PointIndex<NodeId>,
    is_placed: Vec<bool>,
    parent: Vec<Option<NodeId>>,
    load: Vec<Load>,
    /// The links, which are all entered on one channel, each under the number of its child.
    air: Air<'a>,
    links: Vec<Option<Box<Transmission>>>,
    /// The air asks a plan only for its reserves, and this has none.
    no_plan: Trees<'a>,
}

impl<'a> Forest<'a> {
    /// Step 1: every coverage router is a tree.
    pub fn new(network: &'a Network<'a>, coverage: &'a Plan) -> Self {
        let instance = &network.problem.instance;
        let mut load = vec![Load::ZERO; instance.nodes.len()];
        for (router, client) in coverage.serving.iter().zip(&network.clients) {
            router.iter().for_each(|&router| load[router] += client.load);
        }
        Self {
            network,
            serving: &coverage.serving,
            gateways: PointIndex::new(
                instance.existing_gateways().map(|gateway| (instance.nodes[gateway].at, gateway)),
            ),
            is_placed: instance
                .node_ids()
                .map(|n| network.level[n] == 0 || coverage.routers.contains_key(&n))
                .collect(),
            parent: vec![None; instance.nodes.len()],
            load,
            air: Air::new(network),
            links: vec![None; instance.nodes.len()],
            no_plan: Trees::new(network, None),
        }
    }

    /// Steps 2 to 7: joins trees, highest level first, until no two can be combined.
    pub fn aggregate(&mut self) {
        while self.unconnected_roots().into_iter().filter(|&root| self.join_nearest_gateway(root)).count() > 0 {}
    }

    /// The roots of the trees that reach no gateway yet, highest level first.
    pub fn unconnected_roots(&self) -> Vec<NodeId> {
        let mut roots: Vec<_> = NodeId::all(self.parent.len()).filter(|&node| self.is_unconnected_root(node)).collect();
        roots.sort_by_key(|&root| Reverse(self.network.level[root]));
        roots
    }

    pub fn is_unconnected_root(&self, node: NodeId) -> bool {
        self.is_placed[node] && self.parent[node].is_none() && self.network.level[node] > 0
    }

    pub fn is_placed(&self, node: NodeId) -> bool {
        self.is_placed[node]
    }

    pub fn load(&self, node: NodeId) -> Load {
        self.load[node]
    }

    /// Orders nodes by closeness to the gateways: level, then millimetres.
    pub fn remoteness(&self, node: NodeId) -> (u32, u64) {
        let distance_m = self.gateways.nearest(self.network.node(node).at).map_or(0.0, |(_, distance_m)| distance_m);
        (self.network.level[node], (distance_m * 1e3) as u64)
    }

    /// Steps 3 to 5: tries the root's neighbours as target, closest to the gateways first.
    pub fn join_nearest_gateway(&mut self, root: NodeId) -> bool {
        let mut targets: Vec<_> =
            self.network.neighbours[root].iter().copied().filter(|&n| self.is_placed[n]).collect();
        targets.sort_by_cached_key(|&target| self.remoteness(target));
        targets.into_iter().any(|target| self.try_join(root, target))
    }

    /// Step 4: the five conditions.
    pub fn try_join(&mut self, source: NodeId, target: NodeId) -> bool {
        let (network, load) = (self.network, self.load[source]);
        let target_root = self.ancestry(target).last().unwrap_or(target);
        let allowed = network.level[target] < network.level[source] // a) closer to a gateway
            && network.mesh_rate(source, target).is_some() // b) within the downlink range
            && network.capacity(source, target) >= load // c) the link carries the tree
            && self.interference_set_fits(source, target) // d)
            && uplink_capacity(network, target_root) - self.load[target_root] >= load; // e) room left
        if allowed {
            self.attach(source, target);
        }
        allowed
    }

    /// Section 3.2, for the new link alone.
    pub fn interference_set_fits(&self, child: NodeId, parent: NodeId) -> bool {
        let Some(link) = self.link(child, parent) else { return false };
        let mut total = Air::weight(&link, self.load[child].0);
        self.air.visit_peers(&link, |peer| {
            let other = NodeId(peer.account);
            if let Some((other_link, above)) = self.links[other].as_ref().zip(self.parent[other])
                && self.channel(other, above) == self.channel(child, parent)
            {
                total += Weight(peer.disturbs.of(Air::weight(other_link, self.load[other].0).0));
            }
        });
        total <= Air::capacity(&link)
    }

    /// Step 6: links the trees, and adds the source's traffic to the target and its ancestors.
    pub fn attach(&mut self, source: NodeId, target: NodeId) {
        self.is_placed[target] = true;
        self.parent[source] = Some(target);
        let load = self.load[source];
        for above in Vec::from_iter(self.ancestry(target)) {
            self.load[above] += load;
        }
        if let Some(link) = self.link(source, target) {
            self.air.add(source.0, &link);
            self.links[source] = Some(Box::new(link));
        }
    }

    fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.parent[node])
    }

    /// Each level has its own channel. Trees have no depth until they connect, so these are the candidates' levels.
    fn channel(&self, child: NodeId, parent: NodeId) -> u32 {
        self.network.level[child].max(self.network.level[parent])
    }

    fn link(&self, child: NodeId, parent: NodeId) -> Option<Transmission> {
        let channels = self.network.problem.profile.backhaul.airtime().map_or(&[0][..], |airtime| &airtime.channels);
        let on = |&channel| {
            self.air.user(&self.no_plan, child, Claim::Link(Uplink::mesh(parent, channel), Devices::default()))
        };
        channels.iter().find_map(on)
    }

    pub fn to_plan(&self) -> Plan {
        let routers =
            NodeId::all(self.parent.len()).filter(|&node| self.is_placed[node] && self.network.level[node] > 0);
        Plan {
            routers: routers.map(|node| (node, self.parent[node].map(|parent| Uplink::mesh(parent, 0)))).collect(),
            serving: self.serving.to_vec(),
            ..Plan::default()
        }
    }
}
