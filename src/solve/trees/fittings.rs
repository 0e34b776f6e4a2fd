//! What each station is and what its equipment costs, where the job has a kit.

use super::{Edit, Trees};
use crate::model::{DemandId, DeviceChoice, DeviceId, Equipment, NodeId, Uplink};
use crate::network::{Cost, Load, Network, Weight};
use crate::radio::Devices;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fitting {
    /// At an empty site, what a router there would be at first.
    fit: DeviceChoice,
    air_5ghz: Weight,
    /// Its clients that the device reaches on no band.
    unreached: i32,
    extras: Cost,
    /// Whether the earlier plan has another device there.
    is_altered: bool,
}

impl Fitting {
    pub fn of(network: &Network, site: NodeId) -> Self {
        Self { fit: network.problem.instance.usual_device(site, Equipment::Router), ..Self::default() }
    }
}

impl Trees<'_> {
    #[inline]
    pub fn fit(&self, node: NodeId) -> DeviceChoice {
        self.fittings.get(node.index()).map_or(DeviceChoice::default(), |fitting| fitting.fit)
    }

    #[inline]
    pub fn devices(&self, child: NodeId, parent: NodeId) -> Devices {
        [self.fit(child).device, self.fit(parent).device]
    }

    pub fn earlier_fit(&self, node: NodeId) -> Option<DeviceChoice> {
        self.earlier?.plan.device_choices.get(&node).copied()
    }

    /// What the station's device costs beyond the cheapest, and what its aimed radios cost.
    #[inline]
    pub fn extras(&self, node: NodeId) -> Cost {
        self.fittings.get(node.index()).map_or(Cost::ZERO, |fitting| fitting.extras)
    }

    /// By how much the edits not yet accepted raise the extras of the whole plan.
    #[inline]
    pub fn added_extras(&self) -> Cost {
        self.totals.extras - self.accepted_extras
    }

    /// What the node's clients take of the air at 5 GHz.
    pub fn air_5ghz(&self, node: NodeId) -> Weight {
        self.fittings.get(node.index()).map_or(Weight::ZERO, |fitting| fitting.air_5ghz)
    }

    /// Whether its device reaches all its clients, and they take no more than this of either band.
    #[inline]
    pub fn has_air(&self, node: NodeId, most: Weight) -> bool {
        self.access_air(node) <= most
            && self.fittings.get(node.index()).is_none_or(|own| own.unreached == 0 && own.air_5ghz <= most)
    }

    /// The caller sees to it that the site allows the device.
    pub fn refit(&mut self, node: NodeId, fit: DeviceChoice) {
        if self.fit(node) != fit {
            self.journal.push(Edit::Fitted(node, self.fit(node)));
            self.set_fit(node, fit);
        }
    }

    #[inline]
    pub(super) fn refit_as_usual(&mut self, node: NodeId, equipment: Equipment) {
        if self.network.picks_devices {
            self.refit(node, self.network.problem.instance.usual_device(node, equipment));
        }
    }

    pub(super) fn set_fit(&mut self, node: NodeId, fit: DeviceChoice) {
        self.fittings[node].fit = fit;
        for &client in &self.network.covers[node] {
            if self.serving[client] == Some(node) {
                self.move_reception(client, Some(node), Some(node));
            }
        }
        // Their links have another radio at this end now.
        for index in 0..self.children(node).len() {
            self.mark(self.children(node)[index]);
        }
        self.work += 4 + self.network.covers[node].len() as u64 / 2;
        self.mark(node);
        self.reprice(node);
    }

    pub(super) fn move_reception(&mut self, client: DemandId, old: Option<NodeId>, new: Option<NodeId>) {
        old.inspect(|&node| self.count_reception(client, node, -1));
        let reception = new.and_then(|node| self.network.reception(node, self.fit(node), client));
        (self.air[client], self.is_at_5_ghz[client]) =
            reception.map_or((Weight::ZERO, None), |(air, is_5_ghz)| (air, Some(is_5_ghz)));
        new.inspect(|&node| self.count_reception(client, node, 1));
        self.work += 3;
    }

    fn count_reception(&mut self, client: DemandId, node: NodeId, sign: i32) {
        match self.is_at_5_ghz[client] {
            Some(false) => self.slots[node].access_air += self.air[client] * sign.into(),
            Some(true) => self.fittings[node].air_5ghz += self.air[client] * sign.into(),
            None => self.fittings[node].unreached += sign,
        }
    }

    /// After the child's uplink or backup has changed.
    #[inline]
    pub(super) fn reprice_link(&mut self, child: NodeId, old: Option<Uplink>, new: Option<Uplink>) {
        let parents = [old, new].map(|uplink| uplink.filter(|uplink| uplink.aim.is_some()).map(|uplink| uplink.parent));
        if parents != [None; 2] {
            parents.into_iter().flatten().chain([child]).for_each(|node| self.reprice(node));
        }
    }

    pub(super) fn reprice(&mut self, node: NodeId) {
        let (instance, fit) = (&self.network.problem.instance, self.fit(node));
        let price = |equipment| {
            instance.surcharge(node, equipment, fit.device)
                + self.price_of_pole(node, fit.device, &self.pole(node, None)).unwrap_or(0.0)
        };
        let extras = self.network.units.cost(self.equipment(node).map_or(0.0, price));
        let is_altered = self.is_open(node) && self.earlier_fit(node).is_some_and(|earlier| earlier != fit);
        let fitting = &mut self.fittings[node];
        let rise = extras - std::mem::replace(&mut fitting.extras, extras);
        (self.totals.cost, self.totals.extras) = (self.totals.cost + rise, self.totals.extras + rise);
        self.totals.changes +=
            i64::from(is_altered) - i64::from(std::mem::replace(&mut fitting.is_altered, is_altered));
        self.work += 4;
    }

    /// The most that the link carries when alone on its channel; `None` if its radios do not span it.
    pub fn link_capacity(&self, child: NodeId, uplink: Uplink) -> Option<Load> {
        if !self.network.has_given_devices() {
            return Some(self.network.capacity(child, uplink.parent));
        }
        let hop = self.network.problem.hop(child, uplink, self.devices(child, uplink.parent))?;
        Some(self.network.units.capacity(hop.throughput_mbps * self.network.problem.profile.backhaul.ceiling()))
    }

    /// Whether a link of the mesh is short enough for its channel, given that it is for the strongest.
    #[inline]
    pub fn suits_channel(&self, child: NodeId, uplink: Uplink) -> bool {
        if self.network.picks_devices {
            self.link_capacity(child, uplink).is_some()
        } else {
            self.network.problem.suits_channel(child, uplink)
        }
    }

    /// How many channels its children in the mesh could be spread over, if it were this device.
    pub fn downlink_radios(&self, node: NodeId, device: DeviceId) -> usize {
        let links_up_by_mesh = self.network.picks_devices && self.ways_up(node).any(|uplink| uplink.aim.is_none());
        self.network.problem.downlink_radios(node, self.equipment(node).unwrap_or_default(), device, links_up_by_mesh)
    }

    /// Its uplink and its backup.
    pub fn ways_up(&self, node: NodeId) -> impl Iterator<Item = Uplink> + use<> {
        self.uplink(node).into_iter().chain(self.backup(node))
    }

    /// The links of its children, and of those whose backup it is.
    pub fn ways_down(&self, node: NodeId) -> impl Iterator<Item = (NodeId, Uplink)> {
        let in_use = self.children(node).iter().filter_map(|&child| Some((child, self.uplink(child)?)));
        in_use.chain(self.dependants(node).iter().filter_map(|&router| Some((router, self.backup(router)?))))
    }

    /// Whether the station, as this device, has the radios for all its links. `spans` judges each link of the mesh,
    /// given its child, its uplink and what its two ends would be.
    pub fn has_radios(&self, node: NodeId, device: DeviceId, spans: impl Fn(NodeId, Uplink, Devices) -> bool) -> bool {
        let mut up = self.ways_up(node).filter(|uplink| uplink.aim.is_none() && self.is_open(uplink.parent));
        let mut down = self.ways_down(node).filter(|(_, uplink)| uplink.aim.is_none()).peekable();
        let channels = self.downlink_channels(node, None).len().max(down.peek().is_some().into());
        channels <= self.downlink_radios(node, device)
            && self.price_of_pole(node, device, &self.pole(node, None)).is_some()
            && up.all(|uplink| spans(node, uplink, [device, self.fit(uplink.parent).device]))
            && down.all(|(child, uplink)| spans(child, uplink, [self.fit(child).device, device]))
    }

    /// The stations at both ends of each link that the edits not yet accepted have made or broken, and those that they
    /// have put up, taken down or changed. Sorted.
    pub fn stations_touched(&self) -> smallvec::SmallVec<[NodeId; 16]> {
        let mut stations = smallvec::SmallVec::<[NodeId; 16]>::new();
        for &edit in self.journal() {
            let (node, links) = match edit {
                Edit::Opened(site, _) | Edit::Closed(site, _) | Edit::Fitted(site, _) => (site, [None; 2]),
                Edit::Linked(child, old) => (child, [old, self.uplink(child)]),
                Edit::Backed(router, old) => (router, [old, self.backup(router)]),
                Edit::Tuned(..) | Edit::Served(..) => continue,
            };
            stations.extend(links.into_iter().flatten().map(|uplink| uplink.parent).chain([node]));
        }
        stations.sort_unstable();
        stations.dedup();
        stations
    }
}
