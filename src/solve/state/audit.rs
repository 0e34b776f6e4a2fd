//! Comparing a state's running sums with sums made afresh. Only builds with debug assertions do it.

use super::{Patch, State};
use crate::solve::rules::Tolerance;

impl State<'_> {
    /// # Panics
    /// If the plan, built again from nothing, has other totals, loads or overloads.
    pub fn audit(&self) {
        let (network, mut afresh) = (self.network, State::new(self.network, self.earlier));
        let is_built = afresh.apply(&Patch::building(&self.to_plan()));
        network.client_ids().for_each(|client| afresh.serve(client, self.serving(client)));
        assert!(afresh.keep_if(is_built, Tolerance::ANY), "the plan breaks a hard rule");
        assert_eq!((self.totals(), self.overload()), (afresh.totals(), afresh.overload()));
        assert!(self.overloaded().eq(afresh.overloaded()));
        for node in network.node_ids() {
            let figures = |state: &State| {
                (
                    state.load(node),
                    state.access(node),
                    state.depth(node),
                    state.air_excess(node),
                    state.access_excess(node),
                    state.fit(node),
                    state.extras(node),
                    state.air_5ghz(node),
                )
            };
            assert_eq!(figures(self), figures(&afresh), "{node:?}");
        }
        for client in network.client_ids() {
            assert_eq!(self.cover_count(client), afresh.cover_count(client));
            assert!(
                self.serving(client).is_none_or(|node| network.can_serve(node, client)),
                "{client:?} is out of reach"
            );
        }
    }
}
