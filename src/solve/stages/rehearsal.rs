//! Playing a failure through under all the rules, and leaving the plan as it was.

use crate::model::{DemandId, NodeId};
use crate::network::Load;
use crate::solve::rules::Tolerance;
use crate::solve::state::{Recorder, State};

#[derive(Debug, Clone, Copy)]
pub enum Failure {
    /// Of a router that has a backup.
    Uplink(NodeId),
    /// All its children that have backups turn to them, and each backup must give a way.
    Station(NodeId),
}

impl Failure {
    /// Those in which the router turns to its backup, as far as the plan must survive them.
    pub fn concerning(state: &State, router: NodeId) -> impl Iterator<Item = Self> + use<> {
        let parent = state.parent(router).filter(|&parent| state.can_fail(parent));
        [Self::Uplink(router)].into_iter().chain(parent.map(Self::Station))
    }

    fn strike(self, state: &mut State) {
        let orphans = match self {
            Self::Uplink(router) => vec![router],
            Self::Station(station) => state.children(station).to_vec(),
        };
        orphans.iter().for_each(|&orphan| state.link(orphan, None));
        if let Self::Station(station) = self {
            state.uproot(station);
        }
        for orphan in orphans {
            match state.backup(orphan) {
                Some(backup) => state.link(orphan, Some(backup)),
                None => state.uproot(orphan),
            }
        }
    }

    pub fn is_survived(self, state: &mut State) -> bool {
        self.strike(state);
        let is_valid = state.settle(Tolerance::NONE);
        state.roll_back();
        is_valid
    }

    /// The clients without which the failure is survived; `None` if it breaks a hard rule.
    pub fn casualties(self, state: &mut State) -> Option<Vec<DemandId>> {
        let (mut recorder, mut dropped) = (Recorder::default(), Vec::new());
        self.strike(state);
        if !state.keep_recorded(&mut recorder, true, Tolerance::ANY) {
            return None;
        }
        for node in Vec::from_iter(state.overloaded()) {
            for client in dearest_first(state, node) {
                if state.is_overloaded(node) && state.serving(client).is_some() {
                    state.serve(client, None);
                    state.keep_recorded(&mut recorder, true, Tolerance::ANY);
                    dropped.push(client);
                }
            }
        }
        let is_valid = state.is_valid();
        state.revert(&recorder, Tolerance::NONE);
        is_valid.then_some(dropped)
    }
}

/// The clients that have a part in the station's overload, by the air that they take for their worth.
fn dearest_first(state: &State, node: NodeId) -> Vec<DemandId> {
    let mut clients = Vec::new();
    for station in [node].into_iter().chain(state.contributors(node)).flat_map(|member| state.subtree(member)) {
        let airtime = state.airtime(station);
        for id in state.clients_of(station).filter(|&id| state.network.clients[id].load > Load::ZERO) {
            let client = &state.network.clients[id];
            clients.push(((client.value.as_f64() / (client.load.as_f64() * airtime + 1e-9)).to_bits(), id));
        }
    }
    clients.sort_unstable();
    clients.into_iter().map(|(_, id)| id).collect()
}
