//! A set of clients to draw from at random, which any can join or leave at once.

use rustc_hash::FxHashMap;

use crate::model::DemandId;

#[derive(Default)]
pub struct ClientSet {
    members: Vec<DemandId>,
    places: FxHashMap<DemandId, u32>,
}

impl std::ops::Deref for ClientSet {
    type Target = [DemandId];

    fn deref(&self) -> &[DemandId] {
        &self.members
    }
}

impl FromIterator<DemandId> for ClientSet {
    fn from_iter<I: IntoIterator<Item = DemandId>>(clients: I) -> Self {
        let members = Vec::from_iter(clients);
        Self { places: members.iter().copied().zip(0..).collect(), members }
    }
}

impl ClientSet {
    /// The client must not be in it.
    pub fn insert(&mut self, client: DemandId) {
        self.places.insert(client, self.members.len() as u32);
        self.members.push(client);
    }

    pub fn remove(&mut self, client: DemandId) {
        if let Some(place) = self.places.remove(&client) {
            self.members.swap_remove(place as usize);
            self.members.get(place as usize).inspect(|&&moved| _ = self.places.insert(moved, place));
        }
    }
}
