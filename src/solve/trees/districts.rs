//! What each district has of the least share that it is owed.

use super::Trees;
use crate::model::DemandId;
use crate::network::{Client, Load};

impl Trees<'_> {
    pub(super) fn add_to_district(&mut self, client: &Client, sign: i64) {
        let district = usize::from(client.district);
        if let Some((load, &owed)) = self.district_loads.get_mut(district).zip(self.network.owed.get(district)) {
            let before = std::mem::replace(load, *load + client.load * sign);
            self.totals.paid += (*load).min(owed) - before.min(owed);
        }
    }

    /// For each district, its load over what it is owed; infinite where that is nothing.
    pub fn shares_paid(&self) -> impl Iterator<Item = f64> {
        let share = |(load, &owed): (&Load, &Load)| {
            if owed > Load::ZERO { load.as_f64() / owed.as_f64() } else { f64::INFINITY }
        };
        self.district_loads.iter().zip(&self.network.owed).map(share)
    }

    /// Whether the client's district has less than it is owed.
    #[inline]
    pub fn is_owed(&self, client: DemandId) -> bool {
        !self.district_loads.is_empty() && self.surplus(client) < Load::ZERO
    }

    /// Whether its district would have, if the client were given up.
    pub fn would_be_owed(&self, client: DemandId) -> bool {
        self.surplus(client) < self.network.clients[client].load
    }

    fn surplus(&self, client: DemandId) -> Load {
        let district = usize::from(self.network.clients[client].district);
        self.district_loads.get(district).map_or(Load::UNLIMITED, |&load| load - self.network.owed[district])
    }
}
