//! The stations, links and associations of a plan under edit, with the loads that follow. It knows no capacity rule.
//!
//! Every list is kept sorted and every sum is an integer, so two copies of one plan behave alike however they came
//! to hold it. That is what makes results independent of the number of threads.

mod clients;
mod queries;
mod routes;
mod station;
mod totals;

pub use clients::{AccessLoad, ClientEdit};
pub use routes::{Hops, Route};
pub use station::Station;
pub use totals::Totals;

use std::sync::Arc;

use smallvec::SmallVec;

use super::features::replanning::Earlier;
use super::grid::BucketGrid;
use crate::model::{Channel, DeviceChoice, Equipment, NodeId, Uplink, Xy};
use crate::network::{Cost, Load, Network, Worth};
use crate::radio::PathLoss;
use clients::Reception;

/// A short list of stations.
pub type Nodes = SmallVec<[NodeId; 8]>;

/// A station and what follows from the plan for it.
#[derive(Debug, Clone, Default)]
struct Slot {
    station: Station,
    route: Route,
    /// All that is served at or below it, but for `uncarried`.
    load: Load,
    /// What its own clients have changed by since the loads were last carried towards the gateway.
    uncarried: Load,
    access: AccessLoad,
    extras: Cost,
    /// Both are sorted. The dependants are the routers whose backup parent this is.
    children: SmallVec<[NodeId; 4]>,
    dependants: SmallVec<[NodeId; 4]>,
    is_edited: bool,
    is_changed: bool,
    has_changed_access: bool,
}

/// The slot of every site that is empty and untouched. It is never written to.
const EMPTY: u32 = 0;

#[derive(Clone)]
pub struct Trees<'a> {
    pub network: &'a Network<'a>,
    pub earlier: Option<&'a Earlier>,
    /// For each site, the share of its links' airtime that is kept free for failures. It is empty if none is.
    pub reserves: Arc<[f32]>,
    /// Only stations have slots, so that those of a window stay in the processor's cache.
    slot_of: Vec<u32>,
    slots: Vec<Slot>,
    free_slots: Vec<u32>,
    stations: BucketGrid<(NodeId, Xy)>,

    serving: Vec<Option<NodeId>>,
    receptions: Vec<Reception>,
    /// For each client, the stations in its range as last accepted, sorted.
    stations_in_range: Vec<SmallVec<[(NodeId, PathLoss); 2]>>,

    /// The edits of stations are not in these until they are accepted.
    totals: Totals,
    quota_sums: Vec<Worth>,

    /// Each station that has been edited since the last acceptance, as it was then.
    edited: Vec<(NodeId, Station)>,
    client_edits: Vec<ClientEdit>,
    /// Each repriced station with its former extras.
    repriced: Vec<(NodeId, Cost)>,
    accepted_extras: Cost,
    changed: Vec<NodeId>,
    has_uncarried: Vec<NodeId>,
    edit_count: u64,
    /// It grows with the time spent here, and is the same on every machine.
    pub work: u64,
}

impl<'a> Trees<'a> {
    /// It starts with the gateways that exist and cost nothing, as edits still to be accepted.
    pub fn new(network: &'a Network<'a>, earlier: Option<&'a Earlier>) -> Self {
        let mut trees = Self {
            network,
            earlier,
            reserves: Arc::default(),
            slot_of: vec![EMPTY; network.sites.len()],
            slots: vec![Slot::default()],
            free_slots: Vec::new(),
            stations: BucketGrid::new(network, network.problem.profile.backhaul.longest_link_m() * 2.0, 1),
            serving: vec![None; network.clients.len()],
            receptions: vec![Reception::default(); network.clients.len()],
            stations_in_range: vec![SmallVec::new(); network.clients.len()],
            totals: Totals::default(),
            quota_sums: vec![Worth::ZERO; network.quotas.len()],
            edited: Vec::new(),
            client_edits: Vec::new(),
            repriced: Vec::new(),
            accepted_extras: Cost::ZERO,
            changed: Vec::new(),
            has_uncarried: Vec::new(),
            edit_count: 0,
            work: 0,
        };
        if let Some(earlier) = earlier {
            let all_gone = earlier.difference_of_empty_plan();
            (trees.totals.changes, trees.totals.visits) = (all_gone.changes, all_gone.visits);
        }
        for gateway in network.node_ids().filter(|&site| network.sites[site].has_free_gateway) {
            trees.open(gateway, Equipment::Gateway);
        }
        trees
    }

    /// Puts up the usual device. The caller sees to it that the site is empty and offers this.
    pub fn open(&mut self, site: NodeId, equipment: Equipment) {
        self.note_edit(site);
        self.set_equipment(site, Some(equipment));
        if self.network.picks_devices {
            self.choose_device(site, self.network.problem.instance.usual_device(site, equipment));
        }
    }

    /// Takes a station down, with the backups that lead to it. Its children and clients stay, for the caller to move
    /// or for a new station there to take on.
    pub fn close(&mut self, station: NodeId) {
        self.note_edit(station);
        self.link(station, None);
        self.back_up(station, None);
        while let Some(&router) = self.dependants(station).last() {
            self.back_up(router, None);
        }
        self.set_equipment(station, None);
        self.slot_mut(station).station.access_channel = None;
        self.choose_device(station, DeviceChoice::default());
    }

    /// The caller sees to it that the link closes no loop.
    pub fn link(&mut self, child: NodeId, uplink: Option<Uplink>) {
        if self.uplink(child) != uplink {
            self.note_edit(child);
            self.set_uplink(child, uplink);
        }
    }

    pub fn back_up(&mut self, router: NodeId, backup: Option<Uplink>) {
        if self.backup(router) != backup {
            self.note_edit(router);
            self.set_backup(router, backup);
        }
    }

    /// Gives the access radio at 2.4 GHz a channel.
    pub fn tune(&mut self, station: NodeId, channel: Option<Channel>) {
        if self.station(station).access_channel != channel {
            self.note_edit(station);
            self.slot_mut(station).station.access_channel = channel;
            self.mark_access(station);
        }
    }

    /// The caller sees to it that the site allows the device.
    pub fn choose_device(&mut self, station: NodeId, choice: DeviceChoice) {
        if self.choice(station) == choice {
            return;
        }
        self.note_edit(station);
        self.slot_mut(station).station.choice = choice;
        self.receive_anew(station);
        // The children's links have another radio at this end now.
        for child in Nodes::from_slice(self.children(station)) {
            self.mark(child);
        }
    }

    /// Sets what the station's aimed radios and its device cost beyond the cheapest router.
    pub fn set_extras(&mut self, station: NodeId, extras: Cost) {
        let old = self.extras(station);
        if extras != old {
            self.repriced.push((station, old));
            self.reprice(station, extras);
        }
    }

    /// Moves every link that ends at one radio of a parent to another radio. Both are known by an uplink to them.
    pub fn relink(&mut self, old: Uplink, new: Uplink) {
        for child in self.children_on(old) {
            self.link(child, self.uplink(child).map(|own| own.joining(new)));
        }
        for router in Nodes::from_slice(self.dependants(old.parent)) {
            if let Some(backup) = self.backup(router).filter(|backup| backup.shares_radio(old)) {
                self.back_up(router, Some(backup.joining(new)));
            }
        }
    }

    /// Takes a station away with all that hangs on it.
    pub fn uproot(&mut self, top: NodeId) {
        for station in self.subtree(top).into_iter().rev() {
            self.drop_clients_of(station);
            self.close(station);
        }
    }

    /// Makes each site hold the given station. It gives false if a link would close a loop.
    pub fn replace_stations(&mut self, stations: &[(NodeId, Station)]) -> bool {
        for &(node, station) in stations {
            self.note_edit(node);
            self.tune(node, station.access_channel);
            self.choose_device(node, station.choice);
        }
        self.set_stations(stations)
    }

    /// Whether the edits leave every link with a station at both ends, and nothing hanging on an empty site.
    pub fn are_whole(&self) -> bool {
        self.changed.iter().map(|&node| self.slot(node)).all(|slot| match slot.station.equipment {
            Some(Equipment::Router) => {
                slot.route.gateway.is_some() && slot.station.backup.is_none_or(|backup| self.is_open(backup.parent))
            }
            Some(Equipment::Gateway) => slot.station.ways_up().next().is_none(),
            None => slot.station == Station::default() && slot.is_bare(),
        })
    }

    pub fn accept(&mut self) {
        self.totals = self.totals();
        for index in 0..self.edited.len() {
            let (node, before) = self.edited[index];
            if before.equipment.is_some() != self.is_open(node) {
                self.list_in_range(node);
            }
        }
        self.forget_edits();
    }

    pub fn undo(&mut self) {
        self.undo_client_edits();
        while let Some((station, extras)) = self.repriced.pop() {
            self.reprice(station, extras);
        }
        let edited = std::mem::take(&mut self.edited);
        for &(node, before) in &edited {
            let station = &mut self.slot_mut(node).station;
            (station.choice, station.access_channel) = (before.choice, before.access_channel);
        }
        let is_restored = self.set_stations(&edited);
        assert!(is_restored, "the accepted plan has no loop");
        self.edited = edited;
        self.carry_loads();
        self.forget_edits();
    }

    fn forget_edits(&mut self) {
        self.edited.clear();
        self.client_edits.clear();
        self.repriced.clear();
        self.accepted_extras = self.totals.extras;
        self.work += 2 * self.changed.len() as u64;
        while let Some(node) = self.changed.pop() {
            let number = self.slot_of[node];
            let slot = &mut self.slots[number as usize];
            (slot.is_edited, slot.is_changed, slot.has_changed_access) = (false, false, false);
            if slot.station.equipment.is_none() {
                slot.route = Route::default();
                self.slot_of[node] = EMPTY;
                self.free_slots.push(number);
            }
        }
    }

    #[inline]
    fn slot(&self, node: NodeId) -> &Slot {
        &self.slots[self.slot_of[node] as usize]
    }

    /// Marks the node as changed, and gives it a slot if it has none.
    #[inline]
    fn slot_mut(&mut self, node: NodeId) -> &mut Slot {
        if self.slot_of[node] == EMPTY {
            self.slot_of[node] = self.free_slots.pop().unwrap_or_else(|| {
                self.slots.push(Slot::default());
                self.slots.len() as u32 - 1
            });
        }
        let slot = &mut self.slots[self.slot_of[node] as usize];
        if !slot.is_changed {
            slot.is_changed = true;
            self.changed.push(node);
        }
        slot
    }

    #[inline]
    fn mark(&mut self, node: NodeId) {
        self.slot_mut(node);
    }

    fn mark_access(&mut self, node: NodeId) {
        self.slot_mut(node).has_changed_access = true;
    }

    #[inline]
    fn note_edit(&mut self, node: NodeId) {
        self.edit_count += 1;
        let slot = self.slot_mut(node);
        if !slot.is_edited {
            slot.is_edited = true;
            let before = slot.station;
            self.edited.push((node, before));
            self.work += 4;
        }
    }

    /// Sets the equipment and the links. All uplinks that differ are taken off first, so that no loop arises on the way.
    fn set_stations(&mut self, stations: &[(NodeId, Station)]) -> bool {
        for &(node, station) in stations {
            if self.parent(node).is_some_and(|parent| Some(parent) != station.parent()) {
                self.set_uplink(node, None);
            }
            if self.equipment(node) != station.equipment {
                self.set_equipment(node, station.equipment);
            }
            if self.backup(node) != station.backup {
                self.set_backup(node, station.backup);
            }
        }
        for &(node, station) in stations {
            if self.uplink(node) != station.uplink {
                if station.parent().is_some_and(|parent| self.is_at_or_below(parent, node)) {
                    return false;
                }
                self.set_uplink(node, station.uplink);
            }
        }
        true
    }

    fn set_equipment(&mut self, node: NodeId, equipment: Option<Equipment>) {
        let old = std::mem::replace(&mut self.slot_mut(node).station.equipment, equipment);
        if old.is_some() != equipment.is_some() {
            let at = self.network.sites[node].at;
            let bucket = self.stations.bucket_mut(0, at);
            match bucket.binary_search_by_key(&node, |entry| entry.0) {
                Ok(place) => drop(bucket.remove(place)),
                Err(place) => bucket.insert(place, (node, at)),
            }
        }
        self.mark_access(node);
        self.reroute(node);
        self.work += 3;
    }

    fn set_uplink(&mut self, child: NodeId, new: Option<Uplink>) {
        let slot = self.slot_mut(child);
        let (old_parent, load) = (slot.station.parent(), slot.load);
        slot.station.uplink = new;
        if old_parent != slot.station.parent() {
            if let Some(parent) = old_parent {
                self.slot_mut(parent).children.retain(|other| *other != child);
                self.add_load(parent, load * -1);
            }
            if let Some(Uplink { parent, .. }) = new {
                insert_sorted(&mut self.slot_mut(parent).children, child);
                self.add_load(parent, load);
            }
        }
        self.reroute(child);
    }

    fn set_backup(&mut self, router: NodeId, new: Option<Uplink>) {
        if let Some(old) = std::mem::replace(&mut self.slot_mut(router).station.backup, new) {
            self.slot_mut(old.parent).dependants.retain(|other| *other != router);
        }
        if let Some(new) = new {
            insert_sorted(&mut self.slot_mut(new.parent).dependants, router);
        }
    }

    fn reprice(&mut self, station: NodeId, extras: Cost) {
        let rise = extras - std::mem::replace(&mut self.slot_mut(station).extras, extras);
        self.totals.cost += rise;
        self.totals.extras += rise;
    }

    /// Adds to the load of the node and of all above it.
    fn add_load(&mut self, from: NodeId, change: Load) {
        if change == Load::ZERO {
            return;
        }
        let mut next = Some(from);
        while let Some(node) = next {
            let slot = self.slot_mut(node);
            slot.load += change;
            next = slot.station.parent();
            self.work += 1;
        }
    }
}

impl Slot {
    /// Whether nothing hangs on it.
    fn is_bare(&self) -> bool {
        self.children.is_empty() && self.dependants.is_empty() && self.access.clients == 0
    }
}

fn insert_sorted(nodes: &mut SmallVec<[NodeId; 4]>, node: NodeId) {
    nodes.insert(nodes.partition_point(|&other| other < node), node);
}
