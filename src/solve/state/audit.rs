//! Comparing a state's running sums with sums made afresh. Only builds with debug assertions do it.

use super::State;
use crate::model::RadioUse;

impl State<'_> {
    /// # Panics
    /// If the plan, built again from nothing, has other totals, loads or overloads.
    pub fn audit(&self) {
        let afresh = self.with_reserves(self.reserves.clone());
        assert_eq!((self.totals(), self.overload()), (afresh.totals(), afresh.overload()));
        assert!(self.overloaded().eq(afresh.overloaded()));
        assert_eq!(self.stations(), afresh.stations());
        for node in self.stations() {
            let figures = |state: &State| {
                let excess = RadioUse::ALL.map(|radio_use| state.rules.air.excess((node, radio_use)));
                (
                    *state.station(node),
                    state.load(node),
                    *state.access(node),
                    *state.route(node),
                    state.extras(node),
                    excess,
                )
            };
            assert_eq!(figures(self), figures(&afresh), "{node:?}");
        }
        for client in self.network.client_ids() {
            assert_eq!(self.stations_in_range(client), afresh.stations_in_range(client));
        }
    }
}
