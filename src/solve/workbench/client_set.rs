//! A set of clients to draw from at random, which any can join or leave at once.

use crate::model::DemandId;

const ABSENT: u32 = u32::MAX;

#[derive(Clone)]
pub struct ClientSet {
    members: Vec<DemandId>,
    /// For every client of the city, its place among the members.
    places: Vec<u32>,
}

impl std::ops::Deref for ClientSet {
    type Target = [DemandId];

    fn deref(&self) -> &[DemandId] {
        &self.members
    }
}

impl ClientSet {
    pub fn new(clients: usize) -> Self {
        Self { members: Vec::new(), places: vec![ABSENT; clients] }
    }

    /// The client must not be in it.
    pub fn insert(&mut self, client: DemandId) {
        self.places[client] = self.members.len() as u32;
        self.members.push(client);
    }

    pub fn remove(&mut self, client: DemandId) {
        let place = std::mem::replace(&mut self.places[client], ABSENT);
        if place != ABSENT {
            self.members.swap_remove(place as usize);
            if let Some(&moved) = self.members.get(place as usize) {
                self.places[moved] = place;
            }
        }
    }

    pub fn clear(&mut self) {
        for client in self.members.drain(..) {
            self.places[client] = ABSENT;
        }
    }
}
