//! The last word for districts that have less than they are owed.

use super::limits::trim;
use super::repair::{fill, serve_what_fits, tidy};
use crate::model::DemandId;
use crate::solve::search::{Aim, Effort, Search};
use crate::solve::tuning::TUNING;

pub fn owed_clients(search: &Search) -> Vec<DemandId> {
    let (network, mut clients) = (search.state.network, search.goal.unserved(&search.state));
    clients.retain(|&client| search.state.is_owed(client));
    clients.sort_by_cached_key(|&client| network.covered_by[client].iter().map(|&site| network.level[site]).min());
    clients
}

/// Serves them whatever the limits, and then takes from the others until the plan is within those again.
pub fn pay_what_is_owed(search: &mut Search, work: f64, progress: &dyn Fn(f64)) {
    let (goal, tuning) = (search.goal, &TUNING.districts);
    let limited = Aim::Limited { price: 0.0 };
    for round in 0..tuning.rounds {
        let before = search.state.clone();
        search.goal = goal.without_limits();
        let mut owed = owed_clients(search);
        while let Some(place) =
            owed.iter().position(|&client| search.state.is_owed(client) && search.state.serving(client).is_none())
        {
            let batch = Vec::from_iter(owed.drain(..owed.len().min(place + tuning.clients_at_a_time)).skip(place));
            fill(search, &batch);
        }
        // Where the air is full, only a search can take it from the others.
        let mut windows = search.tile(TUNING.effort.window_routers);
        windows.retain(|window| {
            window.contents(&search.state, &search.goal).1.iter().any(|&client| search.state.is_owed(client))
        });
        search.sweep(windows, Effort::of(tuning.work * work), &|part| {
            progress((round as f64 + part) / tuning.rounds as f64)
        });
        (search.goal, search.goal.aim) = (goal, limited);
        trim(search);
        serve_what_fits(search);
        tidy(search);
        let has_gained =
            search.state.totals().paid > before.totals().paid && search.rank() > search.goal.rank(before.totals());
        if !has_gained {
            search.state = before;
        }
        if !has_gained || owed_clients(search).is_empty() {
            break;
        }
    }
    search.goal = goal;
}
