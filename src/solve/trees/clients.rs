//! Which station serves each client, and what its clients take of each station.

use smallvec::SmallVec;

use super::Trees;
use crate::model::{AccessBand, DemandId, NodeId};
use crate::network::{Load, Weight};
use crate::radio::PathLoss;

/// How a served client is heard.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reception {
    air: Weight,
    loss: PathLoss,
    /// It is `None` if the station's device reaches the client on neither band.
    band: Option<AccessBand>,
}

/// What a station's own clients take of it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct AccessLoad {
    /// Its anchor is counted too.
    pub clients: u32,
    /// Those that its device does not reach.
    pub unreached: u32,
    pub places: f64,
    /// Both are by `AccessBand`. The air is zero where it is not counted.
    pub load: [Load; 2],
    pub air: [Weight; 2],
}

impl AccessLoad {
    #[inline]
    pub fn total_load(&self) -> Load {
        self.load[0] + self.load[1]
    }
}

/// A change of one client's station, or of how it is heard there.
#[derive(Debug, Clone, Copy)]
pub struct ClientEdit {
    pub client: DemandId,
    pub before: Option<NodeId>,
    pub after: Option<NodeId>,
    reception_before: Reception,
}

impl Trees<'_> {
    /// Serves the client over a path with this loss, which must be the network's for the two.
    #[inline]
    pub fn serve_over(&mut self, id: DemandId, station: NodeId, loss: PathLoss) {
        let client = &self.network.clients[id];
        let heard = if client.is_anchor {
            Some((AccessBand::default(), Weight::ZERO))
        } else {
            self.network.access_rates.of_station(self.choice(station)).air(loss, client.load)
        };
        let reception = Reception { air: heard.map_or(Weight::ZERO, |it| it.1), loss, band: heard.map(|it| it.0) };
        self.edit_client(id, Some(station), reception);
    }

    /// # Panics
    /// If no station at that site could serve the client.
    pub fn serve(&mut self, client: DemandId, station: Option<NodeId>) {
        match station {
            _ if self.serving[client] == station => {}
            Some(station) => {
                let loss = self.network.path_loss(station, client).expect("a client is served only within range");
                self.serve_over(client, station, loss);
            }
            None => self.edit_client(client, None, Reception::default()),
        }
    }

    pub fn drop_clients_of(&mut self, station: NodeId) {
        for client in self.client_list(station) {
            self.serve(client, None);
        }
    }

    /// Passes the changes of the stations' own clients on towards the gateways. Until then, `load` leaves them out.
    pub fn carry_loads(&mut self) {
        while let Some(station) = self.has_uncarried.pop() {
            let change = std::mem::take(&mut self.slot_mut(station).uncarried);
            self.add_load(station, change);
        }
    }

    #[inline]
    pub fn serving(&self, client: DemandId) -> Option<NodeId> {
        self.serving[client]
    }

    /// The band of a served client, and what it takes of the air there.
    #[inline]
    pub fn air_of(&self, client: DemandId) -> (AccessBand, Weight) {
        let reception = &self.receptions[client];
        (reception.band.unwrap_or_default(), reception.air)
    }

    /// Whether the device of its station reaches a served client.
    pub fn is_reached(&self, client: DemandId) -> bool {
        self.receptions[client].band.is_some()
    }

    #[inline]
    pub fn access(&self, station: NodeId) -> &AccessLoad {
        &self.slot(station).access
    }

    /// The stations in the client's range as last accepted, sorted, each with the loss of its path.
    #[inline]
    pub fn stations_in_range(&self, client: DemandId) -> &[(NodeId, PathLoss)] {
        &self.stations_in_range[client]
    }

    /// The station's clients, the least loss first.
    #[inline]
    pub fn clients_of(&self, station: NodeId) -> impl Iterator<Item = DemandId> {
        let in_range = self.network.covers[station].iter().copied();
        let own = in_range.filter(move |&client| self.serving[client] == Some(station));
        own.take(self.access(station).clients as usize)
    }

    /// A copy of `clients_of`, for a caller that edits as it goes.
    pub fn client_list(&self, station: NodeId) -> SmallVec<[DemandId; 64]> {
        self.clients_of(station).collect()
    }

    /// The edits of clients that are not yet accepted, the oldest first.
    pub fn client_edits(&self) -> &[ClientEdit] {
        &self.client_edits
    }

    /// Works out again how the station's clients are heard, as its device has changed.
    pub(super) fn receive_anew(&mut self, station: NodeId) {
        self.mark_access(station);
        for client in self.client_list(station) {
            self.serve_over(client, station, self.receptions[client].loss);
        }
    }

    pub(super) fn undo_client_edits(&mut self) {
        while let Some(edit) = self.client_edits.pop() {
            self.set_serving(edit.client, edit.before, edit.reception_before);
        }
    }

    /// Adds a station that has been put up to its clients' lists, or takes one that has gone out of them.
    pub(super) fn list_in_range(&mut self, site: NodeId) {
        let is_open = self.is_open(site);
        for (client, loss) in self.network.covers.with_losses(site) {
            let list = &mut self.stations_in_range[client];
            let place = list.iter().take_while(|entry| entry.0 < site).count();
            if is_open {
                list.insert(place, (site, loss));
            } else {
                list.remove(place);
            }
        }
        self.work += self.network.covers[site].len() as u64;
    }

    #[inline]
    fn edit_client(&mut self, client: DemandId, after: Option<NodeId>, reception: Reception) {
        let (before, reception_before) = (self.serving[client], self.receptions[client]);
        self.client_edits.push(ClientEdit { client, before, after, reception_before });
        self.set_serving(client, after, reception);
        self.edit_count += 1;
        self.work += 3;
    }

    #[inline]
    fn set_serving(&mut self, client: DemandId, new: Option<NodeId>, reception: Reception) {
        let old = std::mem::replace(&mut self.serving[client], new);
        let old_reception = std::mem::replace(&mut self.receptions[client], reception);
        self.count_client(client, old, new);
        if let Some(station) = old {
            self.add_to_station(station, client, old_reception, -1);
        }
        if let Some(station) = new {
            self.add_to_station(station, client, reception, 1);
        }
    }

    #[inline]
    fn add_to_station(&mut self, station: NodeId, id: DemandId, reception: Reception, sign: i32) {
        let client = &self.network.clients[id];
        let (band, load) = (reception.band.unwrap_or_default(), client.load * sign.into());
        let slot = self.slot_mut(station);
        let access = &mut slot.access;
        access.clients = access.clients.wrapping_add_signed(sign);
        access.unreached = access.unreached.wrapping_add_signed(if reception.band.is_none() { sign } else { 0 });
        access.places += f64::from(client.places) * f64::from(sign);
        access.load[band] += load;
        access.air[band] += reception.air * sign.into();
        slot.has_changed_access = true;
        let was_carried = slot.uncarried == Load::ZERO;
        slot.uncarried += load;
        if was_carried {
            self.has_uncarried.push(station);
        }
    }
}
