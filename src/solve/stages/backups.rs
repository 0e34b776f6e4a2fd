//! A second parent for each router, where the plan stays valid with it.

use std::collections::BTreeMap;

use crate::model::{NodeId, Uplink};
use crate::solve::rules::Tolerance;
use crate::solve::state::State;

/// Each is tried alone, on the plan as it stands. The earlier plan's is kept while it is valid; else one that survives
/// the loss of the parent itself is preferred.
pub fn find_backups(state: &mut State) -> BTreeMap<NodeId, Uplink> {
    let (routers, earlier, plan) = (state.routers(), state.earlier, state.to_plan());
    // If nothing else has changed, a router that has no backup is meant to have none.
    let is_unchanged = earlier.is_some_and(|earlier| {
        earlier.is_same_job && earlier.plan.routers == plan.routers && earlier.plan.serving == plan.serving
    });
    let backup = |router: NodeId| {
        let kept = earlier.and_then(|earlier| earlier.plan.backups.get(&router)).copied();
        let (current, mut others) = (state.parent(router).filter(|_| kept.is_some() || !is_unchanged)?, Vec::new());
        state.visit_open_neighbours(router, |other, _| others.push(other));
        others.retain(|&other| other != current && state.root_avoiding(other, router).is_some());
        others.sort_by_key(|&other| {
            (
                state.root_avoiding(other, current).is_none(),
                std::cmp::Reverse(state.network.capacity(router, other)),
                other,
            )
        });
        let kept = kept.filter(|kept| {
            others.contains(&kept.parent) && state.network.problem.profile.backhaul.has_channel(kept.channel)
        });
        let is_last_resort = |channel| state.network.problem.profile.backhaul.is_last_resort(channel);
        let ways = |other| {
            [state.quietest_uplink_avoiding(router, other, is_last_resort), state.quietest_uplink(router, other)]
        };
        let mut uplinks = Vec::from_iter(kept.into_iter().chain(others.into_iter().flat_map(ways)));
        uplinks.dedup();
        let is_valid = |&uplink: &Uplink| {
            state.link(router, Some(uplink));
            let is_valid = state.settle(Tolerance::NONE);
            state.roll_back();
            is_valid
        };
        Some((router, uplinks.into_iter().find(is_valid)?))
    };
    routers.into_iter().filter_map(backup).collect()
}
