//! `--algorithm improve`: sweeps of the local search over the whole city.

use std::time::Instant;

use super::attention::Attention;
use crate::model::Algorithm;
use crate::solve::bound::lower_bound;
use crate::solve::search::{Aim, Effort, Search};
use crate::solve::tuning::TUNING;

/// The default amount of work for each router.
pub fn default_work(search: &Search) -> f64 {
    let (tuning, clients) = (&TUNING.effort, search.state.network.clients.len().max(1) as f64);
    let routers = (search.state.totals().routers as f64).max(tuning.least_window_routers as f64);
    let factor = if search.state.network.has_feeders() { TUNING.feeders.work_factor } else { 1.0 };
    let by_size = (factor * tuning.district_work * (tuning.district_routers / routers).sqrt())
        .clamp(tuning.city_work, tuning.district_work);
    by_size * (1.0 + tuning.shortage_factor * search.goal.unserved(&search.state).len() as f64 / clients)
}

/// As much of `work` for each router as windows of this size in all can use.
pub fn usable_work(search: &Search, work: f64, routers: usize) -> f64 {
    let network = search.state.network;
    let sites = network.node_ids().filter(|&node| network.is_reachable(node)).count() as f64;
    work.min(TUNING.effort.most_work_per_site * sites / routers.max(TUNING.effort.least_window_routers) as f64)
}

/// Does `work` for each router.
pub fn improve(search: &mut Search, work: f64, progress: &dyn Fn(f64)) {
    sweep(search, work, TUNING.effort.sweeps.into_iter(), progress);
}

/// The same; or, with a deadline, sweeps on until then.
pub fn improve_to_the_end(search: &mut Search, work: f64, progress: &dyn Fn(f64)) {
    let Some(deadline) = search.stop.deadline else { return improve(search, work, progress) };
    let (started, further) = (Instant::now(), (1..).map(|round| TUNING.effort.further_sweep * f64::from(round).sqrt()));
    let by_clock = |_| {
        progress((started.elapsed().as_secs_f64() / deadline.saturating_duration_since(started).as_secs_f64()).min(1.0))
    };
    sweep(search, work, TUNING.effort.sweeps.into_iter().chain(further), &by_clock);
}

fn sweep(search: &mut Search, work: f64, shares: impl Iterator<Item = f64>, progress: &dyn Fn(f64)) {
    let (mut done, mut attention) = (0.0, None);
    for share in shares.take_while(|_| work > 0.0) {
        let mut windows = search.tile(TUNING.effort.window_routers);
        windows.retain(|window| search.state.earlier.is_none() || window.is_unsettled(&search.state, &search.goal));
        if windows.is_empty() || search.stop.is_due() {
            break;
        }
        let routers = windows.iter().map(|window| window.size.max(TUNING.effort.least_window_routers)).sum();
        // Under a time limit, the planner has asked to go on.
        let is_plain =
            search.goal.aim == Aim::ServeMost && search.stop.deadline.is_none() && search.state.earlier.is_none();
        // The bound knows nothing of what equipment could be saved.
        if is_plain && done > 0.0 && !search.state.network.has_given_devices() {
            if windows.len() > 1 {
                attention.get_or_insert_with(|| Attention::new(search)).share_out(search, &mut windows);
            } else if is_at_bound(search) {
                break;
            }
        }
        let effort = Effort::of(share * usable_work(search, work, routers));
        search.sweep(windows, effort, &|part| progress(done + share * part));
        done += share;
    }
}

/// Whether everyone is served and no plan does that for less.
fn is_at_bound(search: &Search) -> bool {
    let (state, network) = (&search.state, search.state.network);
    search.goal.unserved(state).is_empty() && {
        let plan = state.to_plan();
        let bound = lower_bound(network, &plan, Algorithm::IlSearch, &|| false);
        bound.routers >= plan.routers.len() && bound.cost >= plan.cost(&network.problem.instance) * (1.0 - 1e-9)
    }
}
