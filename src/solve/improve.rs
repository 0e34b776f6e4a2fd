//! `--algorithm improve`: sweeps of the local search over the whole city.

use std::time::Instant;

use super::repair::unserved;
use super::search::{Effort, Search};

/// Smaller windows are hemmed in by their fixed surroundings; larger ones are seldom valid all over at once.
pub const WINDOW_ROUTERS: usize = 70;
/// Each sweep's share of the work. The short first one does the easy part, and makes an early stop worth having.
const SWEEPS: [f64; 4] = [0.06, 0.26, 0.32, 0.36];
/// For each router of a district, and of a city.
const WORK_PER_ROUTER: (f64, f64) = (2.5e6, 8.5e5);
/// With few sites there are few plans to try.
const WORK_PER_SITE: f64 = 1.0e5;

/// The default amount of work for each router.
pub fn default_work(search: &Search) -> f64 {
    let (network, routers) = (search.state.network, search.state.totals().routers.max(4) as f64);
    let by_size = (WORK_PER_ROUTER.0 * (40.0 / routers).sqrt()).clamp(WORK_PER_ROUTER.1, WORK_PER_ROUTER.0);
    // A city that is short of capacity has few routers for its size, and the most to gain.
    let unserved_share = unserved(&search.state).len() as f64 / network.clients.len().max(1) as f64;
    by_size * (1.0 + 2.5 * unserved_share)
}

/// Does `work` for each router; or, with a deadline, sweeps on until then.
pub fn improve(search: &mut Search, work: f64, deadline: Option<Instant>, progress: &dyn Fn(f64)) {
    let started = Instant::now();
    let further = (1..).map(|round| 0.3 * f64::from(round).sqrt()).take_while(|_| deadline.is_some());
    let network = search.state.network;
    let sites = network.problem.instance.node_ids().filter(|&node| network.is_reachable(node)).count() as f64;
    let mut done = 0.0;
    for share in SWEEPS.into_iter().chain(further) {
        let mut windows = search.tile(WINDOW_ROUTERS);
        windows.retain(|window| !search.state.is_replanning() || window.is_unsettled(&search.state));
        if windows.is_empty() || work <= 0.0 || (search.should_stop)() {
            break;
        }
        let work =
            work.min(WORK_PER_SITE * sites / windows.iter().map(|window| window.size.max(4)).sum::<usize>() as f64);
        let by_clock = |deadline: Instant| {
            started.elapsed().as_secs_f64() / deadline.saturating_duration_since(started).as_secs_f64()
        };
        let report = |part: f64| progress(deadline.map_or(done + share * part, by_clock).min(1.0));
        search.sweep(windows, Effort { work_per_router: (share * work) as u64, until_served: false }, &report);
        done += share;
    }
}
