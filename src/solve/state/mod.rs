//! A plan under edit. An edit costs what its neighbourhood costs, and can be rolled back.
//!
//! Edit with `open`, `close`, `link` and `serve`; then `settle`; then `commit` or `roll_back`.
//! Every list is kept sorted and every sum is an integer, so two states that hold one plan behave alike
//! however they came to hold it. That is what makes results independent of the number of threads.

mod air;
mod grid;
mod ledger;
mod patch;
mod queries;
#[cfg(test)]
mod tests;

pub use air::AirLink;
pub use ledger::{Ledger, Tolerance};
pub use patch::Patch;

use grid::Grid;

use crate::model::{Channel, DemandId, NodeId, Plan, Uplink, Xy};
use crate::network::Network;

pub const COST_UNITS: f64 = 1e4;

/// Costs are counted in whole units, so that their sums are exact, and rounded up, so that no budget is overrun.
pub fn to_cost_units(cost: f64) -> i64 {
    (cost * COST_UNITS + 0.999_999) as i64
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Totals {
    /// Required and existing sites that have their router.
    pub anchors: i64,
    pub worth: i64,
    pub served_bps: i64,
    /// How far the routers and uplinks are from the earlier plan's, up to a constant.
    pub changes: i64,
    pub cost: i64,
    pub routers: i64,
}

/// What an edit replaced.
#[derive(Debug, Clone, Copy)]
pub enum Edit {
    Opened(NodeId),
    Closed(NodeId),
    Linked(NodeId, Option<Uplink>),
    /// The node before, and the node after.
    Served(DemandId, Option<NodeId>, Option<NodeId>),
}

#[derive(Debug, Clone, Default)]
struct Slot {
    is_open: bool,
    is_dirty: bool,
    uplink: Option<Uplink>,
    depth: u32,
    clients: u32,
    access_bps: i64,
    load_bps: i64,
    children: smallvec::SmallVec<[NodeId; 4]>,
}

#[derive(Clone)]
pub struct State<'a> {
    pub network: &'a Network<'a>,
    earlier: Option<&'a Plan>,
    slots: Vec<Slot>,
    serving: Vec<Option<NodeId>>,
    /// How many open nodes could serve each client.
    cover_count: Vec<u32>,
    open_nodes: Grid<(NodeId, Xy)>,
    ledger: Ledger<'a>,
    totals: Totals,
    gateway_overload_bps: i64,
    journal: Vec<Edit>,
    dirty: Vec<NodeId>,
}

impl<'a> State<'a> {
    /// Gateways only. Differences from `earlier` are counted in `Totals::changes`.
    pub fn new(network: &'a Network<'a>, earlier: Option<&'a Plan>) -> Self {
        let mut state = Self {
            network,
            earlier,
            slots: vec![Slot::default(); network.level.len()],
            serving: vec![None; network.clients.len()],
            cover_count: vec![0; network.clients.len()],
            open_nodes: Grid::new(network, network.problem.profile.backhaul.longest_link_m() * 2.0, 1),
            ledger: Ledger::new(network),
            totals: Totals::default(),
            gateway_overload_bps: 0,
            journal: Vec::new(),
            dirty: Vec::new(),
        };
        network.problem.instance.gateways().for_each(|gateway| state.set_open(gateway, true));
        // New gateways count against the budget, but not as routers.
        state.totals = Totals { cost: state.totals.cost, ..Totals::default() };
        state.commit();
        state
    }

    pub fn open(&mut self, site: NodeId) {
        self.journal.push(Edit::Opened(site));
        self.set_open(site, true);
    }

    pub fn close(&mut self, router: NodeId) {
        self.link(router, None);
        self.journal.push(Edit::Closed(router));
        self.set_open(router, false);
    }

    /// Closes a router that has neither clients nor children, and commits.
    pub fn close_if_idle(&mut self, node: NodeId) {
        if self.is_idle(node) {
            self.close(node);
            self.keep_if(true, i64::MAX);
        }
    }

    /// The caller sees to it that the link exists and closes no loop.
    pub fn link(&mut self, child: NodeId, uplink: Option<Uplink>) {
        if self.slots[child].uplink != uplink {
            self.journal.push(Edit::Linked(child, self.slots[child].uplink));
            self.set_uplink(child, uplink);
        }
    }

    /// The caller sees to it that the node is open, in range and has room.
    pub fn serve(&mut self, client: DemandId, node: Option<NodeId>) {
        if self.serving[client] != node {
            self.journal.push(Edit::Served(client, self.serving[client], node));
            self.set_serving(client, node);
        }
    }

    /// Works out the interference sets. False if the edits leave the trees in pieces or too deep, or leave more
    /// overload than is tolerated; the only way on is then to roll back.
    pub fn settle(&mut self, tolerance: Tolerance) -> bool {
        let tolerance = Tolerance { overload: tolerance.overload - self.gateway_overload_bps, ..tolerance };
        let (mut certain_overload, max_hops, assigns_channels) = (0, self.network.max_hops(), self.assigns_channels());
        for &node in &self.dirty {
            let slot = &self.slots[node];
            let is_sound = match slot.uplink {
                Some(uplink) => slot.is_open && self.slots[uplink.parent].is_open && slot.depth <= max_hops,
                None if slot.is_open => self.network.level[node] == 0,
                None => slot.children.is_empty() && slot.clients == 0,
            };
            let uplink =
                slot.uplink.map(|up| (up.parent, if assigns_channels { up.channel } else { slot.depth as Channel }));
            certain_overload += self.ledger.stage(node, uplink, slot.load_bps);
            if !is_sound || certain_overload > tolerance.overload {
                return false;
            }
        }
        self.ledger.appraise(tolerance)
    }

    pub fn commit(&mut self) {
        self.ledger.commit();
        self.ledger.work += 2 * self.dirty.len() as u64;
        self.journal.clear();
        while let Some(node) = self.dirty.pop() {
            self.slots[node].is_dirty = false;
        }
    }

    pub fn roll_back(&mut self) {
        while let Some(edit) = self.journal.pop() {
            match edit {
                Edit::Opened(site) => self.set_open(site, false),
                Edit::Closed(site) => self.set_open(site, true),
                Edit::Linked(child, uplink) => self.set_uplink(child, uplink),
                Edit::Served(client, node, _) => self.set_serving(client, node),
            }
        }
        self.ledger.discard();
        self.commit();
    }

    /// Commits the edits if they were all made and leave no more than `tolerated` overload; else rolls back.
    pub fn keep_if(&mut self, is_wanted: bool, tolerated: i64) -> bool {
        let is_kept = is_wanted && self.settle(Tolerance { overload: tolerated, margin: 0 });
        if is_kept {
            self.commit()
        } else {
            self.roll_back()
        }
        is_kept
    }

    /// The work done since the last call, in units that take about the same time whatever the problem.
    pub fn take_work(&mut self) -> u64 {
        self.ledger.take_work()
    }

    fn mark(&mut self, node: NodeId) {
        self.ledger.work += 1;
        if !std::mem::replace(&mut self.slots[node].is_dirty, true) {
            self.dirty.push(node);
        }
    }

    fn set_open(&mut self, node: NodeId, is_open: bool) {
        let (site, sign) = (self.network.node(node), if is_open { 1 } else { -1 });
        // A depth left over from an earlier life would make the work depend on history.
        (self.slots[node].is_open, self.slots[node].depth) = (is_open, 0);
        self.ledger.work += 2 + self.network.covers[node].len() as u64 / 2;
        self.totals.cost += i64::from(sign) * to_cost_units(site.cost);
        self.totals.routers += i64::from(sign);
        if let Some(earlier) = self.earlier {
            // Putting up or taking down a router is more work than turning one to a new parent.
            self.totals.changes += i64::from(sign) * if earlier.routers.contains_key(&node) { -3 } else { 3 };
        }
        for &client in &self.network.covers[node] {
            self.cover_count[client] = self.cover_count[client].wrapping_add_signed(sign);
        }
        let bucket = self.open_nodes.bucket_mut(0, site.at);
        match bucket.binary_search_by_key(&node, |entry| entry.0) {
            Ok(place) => drop(bucket.remove(place)),
            Err(place) => bucket.insert(place, (node, site.at)),
        }
        self.mark(node);
    }

    fn set_uplink(&mut self, child: NodeId, new: Option<Uplink>) {
        let old = std::mem::replace(&mut self.slots[child].uplink, new);
        let load_bps = self.slots[child].load_bps;
        if let Some(before) = self.earlier.and_then(|earlier| earlier.uplink(child)) {
            let differs = |uplink: Option<Uplink>| i64::from(uplink.is_some_and(|uplink| uplink != before));
            self.totals.changes += differs(new) - differs(old);
        }
        if let Some(Uplink { parent, .. }) = old {
            self.slots[parent].children.retain(|other| *other != child);
            self.add_load(parent, -load_bps);
        }
        if let Some(Uplink { parent, .. }) = new {
            let siblings = &mut self.slots[parent].children;
            siblings.insert(siblings.partition_point(|&other| other < child), child);
            self.add_load(parent, load_bps);
            self.set_depth(child, self.slots[parent].depth + 1);
        }
        self.mark(child);
    }

    fn set_depth(&mut self, node: NodeId, depth: u32) {
        if std::mem::replace(&mut self.slots[node].depth, depth) != depth {
            self.mark(node);
            for index in 0..self.slots[node].children.len() {
                self.set_depth(self.slots[node].children[index], depth + 1);
            }
        }
    }

    fn set_serving(&mut self, id: DemandId, new: Option<NodeId>) {
        let client = self.network.clients[id];
        let old = std::mem::replace(&mut self.serving[id], new);
        for (node, sign) in [(old, -1), (new, 1)] {
            let Some(node) = node else { continue };
            self.totals.anchors += sign * i64::from(client.is_anchor);
            self.totals.worth += sign * client.worth;
            self.totals.served_bps += sign * client.load_bps;
            let slot = &mut self.slots[node];
            slot.clients = slot.clients.wrapping_add_signed(if client.is_anchor { 0 } else { sign as i32 });
            slot.access_bps += sign * client.load_bps;
            self.add_load(node, sign * client.load_bps);
        }
    }

    fn add_load(&mut self, mut node: NodeId, change_bps: i64) {
        if change_bps == 0 {
            return;
        }
        while let Some(uplink) = self.slots[node].uplink {
            self.slots[node].load_bps += change_bps;
            self.mark(node);
            node = uplink.parent;
        }
        let before_bps = self.gateway_excess_bps(node).max(0);
        self.slots[node].load_bps += change_bps;
        self.gateway_overload_bps += self.gateway_excess_bps(node).max(0) - before_bps;
    }

    fn gateway_excess_bps(&self, node: NodeId) -> i64 {
        self.network.node(node).uplink_mbps().map_or(0, |mbps| self.slots[node].load_bps - (mbps * 1e6) as i64)
    }
}
