//! Keeping air free about the backups that fail their rehearsal, so that the cooling leaves them room.

use super::rehearsal::Failure;
use super::ways::has_a_way;
use crate::model::{NodeId, Uplink};
use crate::solve::state::State;
use crate::solve::tuning::tunable;

tunable! {
    /// After each rehearsal, the share of the air that is kept free grows by this much about a backup without room,
    /// and shrinks by half as much elsewhere.
    RESERVE_STEP = 0.12;
    /// The largest share of the air that is kept free.
    MOST_RESERVE = 0.4;
}

/// Rehearses each uplink's failure, and gives the same plan with its reserves adjusted. It is `None` if none changes.
pub fn reserve_air_where_failures_lack_it<'a>(state: &mut State<'a>) -> Option<State<'a>> {
    state.accounts.exposures.as_ref()?;
    let network = state.network;
    let reach_m = network.problem.profile.backhaul.full_interference_reach_m() / 2.0;
    let mut lacks_room = vec![false; network.sites.len()];
    for router in state.routers() {
        if !lacks_room[router] && has_a_way(state, router) && !has_room(state, router) {
            network.index.within(network.sites[router].at, reach_m).for_each(|site| lacks_room[site] = true);
        }
    }
    let adjusted = |site: NodeId| {
        let step = if lacks_room[site] { *RESERVE_STEP } else { -0.5 * *RESERVE_STEP };
        (f64::from(state.reserve(site)) + step).clamp(0.0, *MOST_RESERVE) as f32
    };
    let is_changed = network.node_ids().any(|site| adjusted(site) != state.reserve(site));
    is_changed.then(|| state.with_reserves(network.node_ids().map(adjusted).collect()))
}

/// Whether the router's backup, on its parent's likeliest channel, adds no overload. The reserve is not counted as room,
/// so once air is kept free about a full channel, it stays so.
fn has_room(state: &mut State, router: NodeId) -> bool {
    let Some(backup) = state.backup(router) else { return true };
    let tuned: Uplink = match backup.aim {
        Some(_) => backup,
        None => state.rules.air.quietest_uplink(state, router, backup.parent),
    };
    state.back_up(router, Some(tuned));
    Failure::Uplink(router).is_survived(state)
}
