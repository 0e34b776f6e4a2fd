//! Reading the trees.

use smallvec::SmallVec;

use super::{Nodes, Station, Trees};
use crate::model::{Channel, DeviceChoice, DeviceId, Equipment, NodeId, Plan, Uplink, Xy};
use crate::network::{Cost, Load, MeshRate};
use crate::radio::Devices;

impl Trees<'_> {
    /// Each station that has been edited since the last acceptance, as it was then.
    #[inline]
    pub fn edited(&self) -> &[(NodeId, Station)] {
        &self.edited
    }

    #[inline]
    pub fn is_edited(&self, node: NodeId) -> bool {
        self.slot(node).is_edited
    }

    /// The nodes whose station, hops, clients or load the edits have touched.
    #[inline]
    pub fn changed(&self) -> &[NodeId] {
        &self.changed
    }

    /// Whether the edits have touched the node's equipment, access radios or clients.
    #[inline]
    pub fn has_changed_access(&self, node: NodeId) -> bool {
        self.slot(node).has_changed_access
    }

    /// It grows with every edit, and tells whether any was made between two moments.
    #[inline]
    pub fn edit_count(&self) -> u64 {
        self.edit_count
    }

    /// The stations that the edits have put up, taken down or given another device, and those at both ends of each
    /// link that they have made or broken. One whose price has been set since stays in the list, in case a later edit
    /// has put it back as it was. The list is sorted.
    pub fn stations_rewired(&self) -> SmallVec<[NodeId; 16]> {
        let mut stations = SmallVec::<[NodeId; 16]>::from_iter(self.repriced.iter().map(|&(station, _)| station));
        for (node, before) in &self.edited {
            let now = self.station(*node);
            if (Station { access_channel: before.access_channel, ..*now }) == *before {
                continue;
            }
            stations.push(*node);
            for (old, new) in [(before.uplink, now.uplink), (before.backup, now.backup)] {
                if old != new {
                    stations.extend(old.into_iter().chain(new).map(|link| link.parent));
                }
            }
        }
        stations.sort_unstable();
        stations.dedup();
        stations
    }

    #[inline]
    pub fn station(&self, node: NodeId) -> &Station {
        &self.slot(node).station
    }

    #[inline]
    pub fn equipment(&self, node: NodeId) -> Option<Equipment> {
        self.station(node).equipment
    }

    #[inline]
    pub fn is_open(&self, node: NodeId) -> bool {
        self.equipment(node).is_some()
    }

    #[inline]
    pub fn is_gateway(&self, node: NodeId) -> bool {
        self.equipment(node) == Some(Equipment::Gateway)
    }

    #[inline]
    pub fn is_router(&self, node: NodeId) -> bool {
        self.equipment(node) == Some(Equipment::Router)
    }

    /// Whether there is a station that the plan has chosen to have, and may do without.
    pub fn is_bought(&self, node: NodeId) -> bool {
        self.is_open(node) && !self.network.sites[node].has_free_gateway
    }

    /// Whether the site is empty, and a plan can buy this there.
    #[inline]
    pub fn is_free(&self, site: NodeId, equipment: Equipment) -> bool {
        self.network.sells(site, equipment) && !self.is_open(site)
    }

    /// Whether it is bought, has neither clients nor children, and was not put there by hand to be so.
    pub fn is_idle(&self, node: NodeId) -> bool {
        let is_meant = || {
            let backs_up_load = self.dependants(node).iter().any(|&router| self.load(router) > Load::ZERO);
            self.earlier.is_some_and(|earlier| earlier.meant_to_be_idle(node, backs_up_load))
        };
        self.is_bought(node) && self.children(node).is_empty() && self.access(node).clients == 0 && !is_meant()
    }

    #[inline]
    pub fn uplink(&self, node: NodeId) -> Option<Uplink> {
        self.station(node).uplink
    }

    #[inline]
    pub fn backup(&self, router: NodeId) -> Option<Uplink> {
        self.station(router).backup
    }

    #[inline]
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.station(node).parent()
    }

    #[inline]
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        &self.slot(node).children
    }

    /// The routers whose backup parent this is.
    #[inline]
    pub fn dependants(&self, station: NodeId) -> &[NodeId] {
        &self.slot(station).dependants
    }

    #[inline]
    pub fn choice(&self, node: NodeId) -> DeviceChoice {
        self.station(node).choice
    }

    #[inline]
    pub fn devices(&self, child: NodeId, parent: NodeId) -> Devices {
        [self.choice(child).device, self.choice(parent).device]
    }

    /// All that is served at or below the node, as of the last `carry_loads`.
    #[inline]
    pub fn load(&self, node: NodeId) -> Load {
        self.slot(node).load
    }

    /// What the station's device costs beyond the cheapest, and what its aimed radios cost.
    #[inline]
    pub fn extras(&self, node: NodeId) -> Cost {
        self.slot(node).extras
    }

    /// By how much the edits not yet accepted raise the extras of the whole plan.
    #[inline]
    pub fn added_extras(&self) -> Cost {
        self.totals.extras - self.accepted_extras
    }

    /// The share of the airtime at the node that is kept free for failures.
    #[inline]
    pub fn reserve(&self, node: NodeId) -> f32 {
        self.reserves.get(node.index()).copied().unwrap_or(0.0)
    }

    /// The links of its children, and of the routers whose backup it is.
    pub fn ways_down(&self, node: NodeId) -> impl Iterator<Item = (NodeId, Uplink)> {
        let in_use = self.children(node).iter().filter_map(|&child| Some((child, self.uplink(child)?)));
        in_use.chain(self.dependants(node).iter().filter_map(|&router| Some((router, self.backup(router)?))))
    }

    /// The children whose uplinks end at the same radio as this one.
    pub fn children_on(&self, radio: Uplink) -> Nodes {
        let is_on_radio = |&child: &NodeId| self.uplink(child).is_some_and(|own| own.shares_radio(radio));
        self.children(radio.parent).iter().copied().filter(is_on_radio).collect()
    }

    /// The channels that the parent's children in the mesh use, sorted, leaving out the child `except`.
    pub fn downlink_channels(&self, parent: NodeId, except: Option<NodeId>) -> SmallVec<[Channel; 8]> {
        let mut channels = SmallVec::new();
        for &child in self.children(parent).iter().filter(|&&child| Some(child) != except) {
            if let Some(uplink) = self.uplink(child).filter(|uplink| uplink.aim.is_none())
                && let Err(place) = channels.binary_search(&uplink.channel)
            {
                channels.insert(place, uplink.channel);
            }
        }
        channels
    }

    /// How many channels the station's children in the mesh could be spread over, if it were this device.
    pub fn downlink_radios(&self, node: NodeId, device: DeviceId) -> usize {
        let station = self.station(node);
        let links_up_by_mesh = self.network.picks_devices && station.ways_up().any(|uplink| uplink.aim.is_none());
        self.network.problem.downlink_radios(node, station.equipment.unwrap_or_default(), device, links_up_by_mesh)
    }

    /// The most that the link carries when alone on its channel. It is `None` if its radios do not span it.
    pub fn link_capacity(&self, child: NodeId, uplink: Uplink) -> Option<Load> {
        let problem = self.network.problem;
        let throughput_mbps = problem.throughput_mbps(child, uplink, self.devices(child, uplink.parent))?;
        Some(self.network.units.capacity(throughput_mbps * problem.profile.backhaul.ceiling()))
    }

    /// Whether the way up from `node` passes through `top`.
    #[inline]
    pub fn is_at_or_below(&self, node: NodeId, top: NodeId) -> bool {
        self.ancestry(node).any(|above| above == top)
    }

    /// The node and those above it.
    #[inline]
    pub fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// The node and everything below it, parents before their children.
    pub fn subtree(&self, node: NodeId) -> Nodes {
        let mut nodes = Nodes::from_slice(&[node]);
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend_from_slice(self.children(node));
            next += 1;
        }
        nodes
    }

    /// Every station, sorted.
    pub fn stations(&self) -> Vec<NodeId> {
        let mut stations = Vec::from_iter(self.stations.iter().map(|entry| entry.0));
        stations.sort_unstable();
        stations
    }

    pub fn routers(&self) -> Vec<NodeId> {
        self.stations().into_iter().filter(|&node| self.is_router(node)).collect()
    }

    /// The stations that are bought, sorted.
    pub fn purchases(&self) -> Vec<NodeId> {
        self.stations().into_iter().filter(|&node| self.is_bought(node)).collect()
    }

    /// Visits the stations that the mesh can link `node` to, with the rate of that link.
    #[inline]
    pub fn visit_open_neighbours(&self, node: NodeId, mut visit: impl FnMut(NodeId, &MeshRate)) {
        let reach_m = self.network.problem.profile.backhaul.longest_link_m() + 1e-6;
        self.visit_stations_within(self.network.sites[node].at, reach_m, |other, _| {
            if other != node
                && let Some(rate) = self.network.mesh_rate(node, other)
            {
                visit(other, rate);
            }
        });
    }

    /// Visits every station within `reach_m`, with its place.
    #[inline]
    pub fn visit_stations_within(&self, at: Xy, reach_m: f64, mut visit: impl FnMut(NodeId, Xy)) {
        self.stations.visit(0, at, Xy { x: reach_m, y: reach_m }, |&(node, place)| {
            if at.distance_sq(place) <= reach_m * reach_m {
                visit(node, place);
            }
        });
    }

    pub fn to_plan(&self) -> Plan {
        let instance = &self.network.problem.instance;
        let mut plan = Plan { serving: self.serving[..instance.demand.len()].to_vec(), ..Plan::default() };
        for node in self.stations() {
            let station = self.station(node);
            if self.is_router(node) {
                plan.routers.insert(node, station.uplink);
            } else if !instance.nodes[node].is_existing_gateway() {
                plan.new_gateways.insert(node);
            }
            plan.backups.extend(station.backup.map(|backup| (node, backup)));
            plan.access_channels.extend(station.access_channel.map(|channel| (node, channel)));
            if self.network.picks_devices {
                plan.device_choices.insert(node, station.choice);
            }
        }
        plan
    }
}
