//! The stations, links and associations of a plan under edit, with the loads that follow. Knows no capacity rule.
//!
//! Every list is kept sorted and every sum is an integer, so two copies of one plan behave alike however they came
//! to hold it. That is what makes results independent of the number of threads.

mod backups;
mod districts;
mod fittings;
mod hops;
mod poles;
mod queries;

pub use backups::UNTUNED;
pub use hops::Hops;
pub use poles::{AimedRadio, Pole};

use super::Earlier;
use super::grid::Grid;
use crate::model::{Channel, DemandId, DeviceChoice, Equipment, NodeId, Uplink, Xy};
use crate::network::{Cost, Load, Network, Weight, Worth};

/// Putting up or taking down a station is more work for a crew than turning one to a new parent, which counts 1.
pub const CHANGES_PER_STATION: i64 = 3;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Totals {
    /// Required and existing sites that have their station.
    pub anchors: i64,
    /// The load served in each district as far as it is owed, over all of them.
    pub paid: Load,
    pub value: Worth,
    pub worth: Worth,
    pub cost: Cost,
    /// The part of that which is for aimed radios, and for devices beyond the cheapest.
    pub extras: Cost,
    pub routers: i64,
    pub new_gateways: i64,
    /// When planning again: the value of the served points that the earlier plan had not given up.
    pub promised: Worth,
    /// How far the stations, uplinks and access channels are from the earlier plan's, up to a constant.
    pub changes: i64,
    /// How many points are served otherwise than in the earlier plan, up to a constant.
    pub reassigned: i64,
}

/// What an edit replaced.
#[derive(Debug, Clone, Copy)]
pub enum Edit {
    Opened(NodeId, Equipment),
    Closed(NodeId, Equipment),
    Linked(NodeId, Option<Uplink>),
    /// A router's backup.
    Backed(NodeId, Option<Uplink>),
    Fitted(NodeId, DeviceChoice),
    /// An access radio's channel.
    Tuned(NodeId, Option<Channel>),
    /// The node before, and the node after.
    Served(DemandId, Option<NodeId>, Option<NodeId>),
}

#[derive(Debug, Clone, Default)]
struct Slot {
    equipment: Option<Equipment>,
    is_changed: bool,
    uplink: Option<Uplink>,
    depth: u32,
    places: f64,
    access_channel: Option<Channel>,
    access_load: Load,
    access_air: Weight,
    load: Load,
    children: smallvec::SmallVec<[NodeId; 4]>,
}

#[derive(Clone)]
pub struct Trees<'a> {
    pub network: &'a Network<'a>,
    pub earlier: Option<&'a Earlier>,
    slots: Vec<Slot>,
    /// Empty until a backup is set.
    standbys: Vec<backups::Standby>,
    /// Empty without a kit.
    fittings: Vec<fittings::Fitting>,
    accepted_extras: Cost,
    serving: Vec<Option<NodeId>>,
    /// The load served in each district that is owed any.
    district_loads: Vec<Load>,
    /// What each served client takes of the air. Empty where that is not counted.
    air: Vec<Weight>,
    /// The band of each served client; `None` if its device reaches it on neither. Empty without a catalogue.
    is_at_5_ghz: Vec<Option<bool>>,
    /// How many access radios could serve each client.
    cover_count: Vec<u32>,
    open_nodes: Grid<(NodeId, Xy)>,
    totals: Totals,
    journal: Vec<Edit>,
    changed: Vec<NodeId>,
    /// Grows with the time spent here, and is the same on every machine.
    pub work: u64,
}

impl<'a> Trees<'a> {
    /// With the gateways that exist, as edits still to be accepted.
    pub fn new(network: &'a Network<'a>, earlier: Option<&'a Earlier>) -> Self {
        let mut trees = Self {
            network,
            earlier,
            slots: vec![Slot::default(); network.level.len()],
            standbys: Vec::new(),
            fittings: network
                .node_ids()
                .take_while(|_| network.has_given_devices())
                .map(|site| fittings::Fitting::of(network, site))
                .collect(),
            accepted_extras: Cost::ZERO,
            is_at_5_ghz: vec![None; if network.picks_devices { network.clients.len() } else { 0 }],
            serving: vec![None; network.clients.len()],
            district_loads: vec![Load::ZERO; network.owed.len()],
            air: vec![
                Weight::ZERO;
                if network.counts_access_air() || network.picks_devices { network.clients.len() } else { 0 }
            ],
            cover_count: vec![0; network.clients.len()],
            open_nodes: Grid::new(network, network.problem.profile.backhaul.longest_link_m() * 2.0, 1),
            totals: Totals::default(),
            journal: Vec::new(),
            changed: Vec::new(),
            work: 0,
        };
        network.problem.instance.existing_gateways().for_each(|gateway| trees.open(gateway, Equipment::Gateway));
        trees.totals = Totals::default();
        trees
    }

    /// The caller sees to it that the site is free and offers this.
    pub fn open(&mut self, site: NodeId, equipment: Equipment) {
        self.journal.push(Edit::Opened(site, equipment));
        self.set_open(site, equipment, true);
        self.refit_as_usual(site, equipment);
    }

    /// Its children and clients stay, for the caller to move or for a new station there to take on.
    pub fn close(&mut self, station: NodeId) {
        self.link(station, None);
        self.back_up(station, None);
        if let Some(equipment) = self.slots[station].equipment {
            self.journal.push(Edit::Closed(station, equipment));
            self.set_open(station, equipment, false);
            self.refit_as_usual(station, Equipment::Router);
        }
    }

    /// The caller sees to it that the link exists and closes no loop.
    pub fn link(&mut self, child: NodeId, uplink: Option<Uplink>) {
        if self.slots[child].uplink != uplink {
            self.journal.push(Edit::Linked(child, self.slots[child].uplink));
            self.set_uplink(child, uplink);
        }
    }

    /// Gives all the children on one radio of a parent, known by the uplink that they have, another. Returns them.
    pub fn relink(&mut self, old: Uplink, new: Uplink) -> smallvec::SmallVec<[NodeId; 4]> {
        let children = self.children_on(old);
        children.iter().for_each(|&child| self.link(child, self.uplink(child).map(|own| own.joining(new))));
        for router in smallvec::SmallVec::<[NodeId; 4]>::from_slice(self.dependants(old.parent)) {
            if let Some(backup) = self.backup(router).filter(|backup| backup.aim.is_some() && backup.shares_radio(old))
            {
                self.back_up(router, Some(backup.joining(new)));
            }
        }
        children
    }

    /// Takes a station away with all that hangs on it.
    pub fn uproot(&mut self, top: NodeId) {
        for station in self.subtree(top).into_iter().rev() {
            for client in Vec::from_iter(self.clients_of(station)) {
                self.serve(client, None);
            }
            self.close(station);
        }
    }

    /// Only a radio whose clients take airtime keeps a channel; see `State::settle`.
    pub fn tune(&mut self, node: NodeId, channel: Option<Channel>) {
        if self.slots[node].access_channel != channel {
            self.journal.push(Edit::Tuned(node, self.slots[node].access_channel));
            self.set_access_channel(node, channel);
        }
    }

    /// The caller sees to it that the node is in range.
    pub fn serve(&mut self, client: DemandId, node: Option<NodeId>) {
        if self.serving[client] != node {
            self.journal.push(Edit::Served(client, self.serving[client], node));
            self.set_serving(client, node);
        }
    }

    /// Whether the edits leave every router with a parent that is there, and nothing hanging on an empty site.
    pub fn are_whole(&self) -> bool {
        self.changed.iter().map(|&node| &self.slots[node]).all(|slot| match (slot.equipment, slot.uplink) {
            (Some(Equipment::Router), Some(uplink)) => self.slots[uplink.parent].equipment.is_some(),
            (Some(Equipment::Gateway), None) => true,
            (None, None) => slot.children.is_empty() && slot.places == 0.0,
            _ => false,
        })
    }

    pub fn accept(&mut self) {
        self.work += 2 * self.changed.len() as u64;
        self.journal.clear();
        self.accepted_extras = self.totals.extras;
        while let Some(node) = self.changed.pop() {
            self.slots[node].is_changed = false;
        }
    }

    pub fn undo(&mut self) {
        while let Some(edit) = self.journal.pop() {
            match edit {
                Edit::Opened(site, equipment) => self.set_open(site, equipment, false),
                Edit::Closed(site, equipment) => self.set_open(site, equipment, true),
                Edit::Linked(child, uplink) => self.set_uplink(child, uplink),
                Edit::Backed(router, backup) => self.set_backup(router, backup),
                Edit::Fitted(node, fit) => self.set_fit(node, fit),
                Edit::Tuned(node, channel) => self.set_access_channel(node, channel),
                Edit::Served(client, node, _) => self.set_serving(client, node),
            }
        }
        self.accept();
    }

    #[inline]
    fn mark(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.slots[node].is_changed, true) {
            self.changed.push(node);
        }
    }

    fn set_open(&mut self, node: NodeId, equipment: Equipment, is_open: bool) {
        let (network, sign) = (self.network, if is_open { 1 } else { -1 });
        self.slots[node].equipment = is_open.then_some(equipment);
        // A depth left over from an earlier life would make the work depend on history.
        self.set_depth(node, 0);
        self.work += 3 + network.covers[node].len() as u64 / 2;
        self.totals.cost += network.cost(node, equipment) * sign;
        match equipment {
            Equipment::Router => self.totals.routers += sign,
            Equipment::Gateway => self.totals.new_gateways += sign,
        }
        if let Some(earlier) = self.earlier {
            let was_there = earlier.plan.equipment(&network.problem.instance, node) == Some(equipment);
            self.totals.changes += sign * if was_there { -CHANGES_PER_STATION } else { CHANGES_PER_STATION };
        }
        if network.problem.has_access_radio(node, equipment) {
            for &client in &network.covers[node] {
                self.cover_count[client] = self.cover_count[client].wrapping_add_signed(sign as i32);
            }
        }
        let at = network.node(node).at;
        let bucket = self.open_nodes.bucket_mut(0, at);
        match bucket.binary_search_by_key(&node, |entry| entry.0) {
            Ok(place) => drop(bucket.remove(place)),
            Err(place) => bucket.insert(place, (node, at)),
        }
        if network.has_given_devices() {
            self.reprice(node);
        }
        self.mark(node);
    }

    fn set_uplink(&mut self, child: NodeId, new: Option<Uplink>) {
        let old = std::mem::replace(&mut self.slots[child].uplink, new);
        let load = self.slots[child].load;
        if let Some(before) = self.earlier.and_then(|earlier| earlier.plan.uplink(child)) {
            let differs = |uplink: Option<Uplink>| i64::from(uplink.is_some_and(|uplink| uplink != before));
            self.totals.changes += differs(new) - differs(old);
        }
        if let Some(Uplink { parent, .. }) = old {
            self.slots[parent].children.retain(|other| *other != child);
            self.add_load(parent, load * -1);
        }
        if let Some(Uplink { parent, .. }) = new {
            let siblings = &mut self.slots[parent].children;
            siblings.insert(siblings.partition_point(|&other| other < child), child);
            self.add_load(parent, load);
            self.set_depth(child, self.slots[parent].depth + 1);
        }
        self.reprice_link(child, old, new);
        self.work += 1;
        self.mark(child);
    }

    fn set_access_channel(&mut self, node: NodeId, new: Option<Channel>) {
        let old = std::mem::replace(&mut self.slots[node].access_channel, new);
        if let Some(before) = self.earlier_access_channel(node) {
            let differs = |channel: Option<Channel>| i64::from(channel.is_some_and(|channel| channel != before));
            self.totals.changes += differs(new) - differs(old);
        }
        self.mark(node);
    }

    fn set_depth(&mut self, node: NodeId, depth: u32) {
        if std::mem::replace(&mut self.slots[node].depth, depth) != depth {
            self.work += 1;
            self.mark(node);
            for index in 0..self.slots[node].children.len() {
                self.set_depth(self.slots[node].children[index], depth + 1);
            }
        }
    }

    fn set_serving(&mut self, id: DemandId, new: Option<NodeId>) {
        let client = &self.network.clients[id];
        let old = std::mem::replace(&mut self.serving[id], new);
        let served = i64::from(new.is_some()) - i64::from(old.is_some());
        self.totals.anchors += served * i64::from(client.is_anchor);
        if !self.district_loads.is_empty() {
            self.add_to_district(client, served);
        }
        self.totals.value += client.value * served;
        self.totals.worth += client.worth * served;
        if let Some(earlier) = self.earlier.filter(|_| !client.is_anchor) {
            self.totals.promised += client.value * if earlier.has_given_up(id) { 0 } else { served };
            self.totals.reassigned +=
                i64::from(old == earlier.plan.serving[id]) - i64::from(new == earlier.plan.serving[id]);
        }
        if self.network.picks_devices {
            self.move_reception(id, old, new);
        } else if let Some(air) = self.air.get_mut(id.index()) {
            old.inspect(|&node| self.slots[node].access_air += *air * -1);
            *air = new.map_or(Weight::ZERO, |node| self.network.access_air(node, id));
            new.inspect(|&node| self.slots[node].access_air += *air);
            self.work += 1;
        }
        for (node, sign) in [(old, -1), (new, 1)] {
            let Some(node) = node else { continue };
            let slot = &mut self.slots[node];
            slot.places += f64::from(client.places) * sign as f64;
            slot.access_load += client.load * sign;
            self.mark(node);
            self.add_load(node, client.load * sign);
        }
    }

    fn add_load(&mut self, mut node: NodeId, change: Load) {
        if change == Load::ZERO {
            return;
        }
        loop {
            self.slots[node].load += change;
            self.mark(node);
            let Some(uplink) = self.slots[node].uplink else { return };
            self.work += 1;
            node = uplink.parent;
        }
    }
}
