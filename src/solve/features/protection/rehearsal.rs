//! Playing a failure through under all the capacity rules, and leaving the plan as it was.

use super::ways::can_fail;
use crate::model::{AccessBand, DemandId, NodeId};
use crate::network::Weight;
use crate::solve::repair::shed;
use crate::solve::rules::Tolerance;
use crate::solve::state::State;
use crate::solve::trees::Nodes;

#[derive(Debug, Clone, Copy)]
pub enum Failure {
    /// The uplink of a router that has a backup fails.
    Uplink(NodeId),
    /// A station fails, and all its children that have backups turn to them. Each of those must give a way.
    Station(NodeId),
}

impl Failure {
    /// The failures in which the router turns to its backup, as far as the plan must survive them.
    pub fn concerning(state: &State, router: NodeId) -> impl Iterator<Item = Self> + use<> {
        let parent = state.parent(router).filter(|&parent| can_fail(state, parent));
        [Self::Uplink(router)].into_iter().chain(parent.map(Self::Station))
    }

    /// Whether the failure breaks no rule and adds no overload.
    pub fn is_survived(self, state: &mut State) -> bool {
        self.strike(state);
        if let Self::Station(station) = self {
            // Only an access radio on the backhaul's channels makes room by falling silent.
            if state.access(station).air[AccessBand::Ghz5] > Weight::ZERO {
                state.drop_clients_of(station);
            }
        }
        let is_survived = state.has_capacity_for_edits();
        state.roll_back();
        is_survived
    }

    /// The clients without which the failure is survived. It is `None` if the failure breaks a hard rule.
    pub fn casualties(self, state: &mut State) -> Option<Vec<DemandId>> {
        state.begin_trial();
        self.strike(state);
        if let Self::Station(station) = self {
            state.uproot(station);
        }
        let dropped = state.keep(Tolerance::ANY).then(|| shed(state));
        let is_survived = state.rules.overload() == Weight::ZERO;
        state.revert_trial();
        dropped.filter(|_| is_survived)
    }

    fn strike(self, state: &mut State) {
        let orphans = match self {
            Self::Uplink(router) => Nodes::from_slice(&[router]),
            Self::Station(station) => Nodes::from_slice(state.children(station)),
        };
        for &orphan in &orphans {
            state.link(orphan, None);
        }
        if let Self::Station(station) = self {
            state.link(station, None);
        }
        for &orphan in &orphans {
            if let Some(backup) = state.backup(orphan) {
                state.back_up(orphan, None);
                state.link(orphan, Some(backup));
            }
        }
        for orphan in orphans {
            if state.uplink(orphan).is_none() {
                state.uproot(orphan);
            }
        }
    }
}
