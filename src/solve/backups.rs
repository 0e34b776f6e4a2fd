//! A second parent for each router, where the plan stays valid with it.

use std::collections::BTreeMap;

use super::state::{State, Tolerance};
use crate::model::{NodeId, Uplink};

/// Each is tried alone, on the plan as it stands. One that survives the loss of the parent itself is preferred.
pub fn find_backups(state: &mut State) -> BTreeMap<NodeId, Uplink> {
    let routers = state.routers();
    let backup = |router: NodeId| {
        let (current, mut others) = (state.parent(router)?, Vec::new());
        state.visit_open_neighbours(router, |other, _| others.push(other));
        others.retain(|&other| other != current && state.root_avoiding(other, router).is_some());
        others.sort_by_key(|&other| {
            (state.root_avoiding(other, current).is_none(), -state.network.capacity_bps(router, other), other)
        });
        others.into_iter().find_map(|other| {
            let uplink = state.quietest_uplink(router, other);
            state.link(router, Some(uplink));
            let is_valid = state.settle(Tolerance { overload: 0, margin: 0 });
            state.roll_back();
            is_valid.then_some((router, uplink))
        })
    };
    routers.into_iter().filter_map(backup).collect()
}
