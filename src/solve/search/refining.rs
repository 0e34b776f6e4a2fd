//! Sweeps of the search over the whole city, in which a window hands back the best valid plan that it met.

use std::cmp::Reverse;

use super::Search;
use super::annealer::{Annealer, SMALLEST_WINDOW, Stint};
use super::attention::{Attention, is_at_bound};
use super::clock::Pacer;
use super::kick::try_other_gateways;
use super::pool::{Pool, take_batch};
use super::rebuild::ruin_and_rebuild;
use crate::solve::rules::Tolerance;
use crate::solve::tuning::tunable;
use crate::solve::workbench::{Penalty, Terms, Window};

tunable! {
    REFINING_WINDOW = 70.0;
    /// The work for each router in a district of so many routers. It falls with the root of the size, to a city's.
    DISTRICT_WORK = 2.5e6;
    DISTRICT_ROUTERS = 160.0;
    CITY_WORK = 6e5;
    /// Planning again gets this share of that, as it is to change little.
    WORK_WHEN_PLANNING_AGAIN = 0.4;
    /// Few sites have few plans, so a job gets no more work than this for each.
    MOST_WORK_PER_SITE = 1e5;
}

/// The share of the work that each sweep has. The first is short, so that a run which is stopped has been everywhere.
const SWEEPS: [f64; 4] = [0.06, 0.26, 0.32, 0.36];
/// Under a deadline, each further sweep has this share of the time.
const FURTHER_SWEEP: f64 = 0.2;
/// The windows about unserved clients have this size, and get this work for each router in one round after another.
const SERVING_WINDOW: f64 = 30.0;
const SERVING_WORK: [f64; 6] = [2e4, 4e4, 8e4, 16e4, 32e4, 64e4];
/// Where more clients than this stay unserved, a round must serve this share of them for another to follow.
const LEAST_PROGRESS: (usize, f64) = (100, 0.2);

/// Improves a valid plan, with the usual amount of work for its size, but no more than `most_work` in all.
pub fn refine(search: &mut Search, most_work: Option<f64>) {
    let routers = (search.state.totals().routers as usize).max(SMALLEST_WINDOW);
    let usual = (*DISTRICT_WORK * (*DISTRICT_ROUTERS / routers as f64).sqrt()).clamp(*CITY_WORK, *DISTRICT_WORK);
    let usual = usual * if search.state.earlier.is_some() { *WORK_WHEN_PLANNING_AGAIN } else { 1.0 };
    let work = most_work.map_or(usual, |most| usual.min(most / routers as f64));
    let (clock, mut attention) = (search.clock, None);
    let mut pacer = Pacer::new(clock, search.effort * usable_work(search, work, routers));
    let further = std::iter::repeat(FURTHER_SWEEP).take_while(|_| clock.deadline.is_some());
    for (sweep, share) in SWEEPS.into_iter().chain(further).enumerate() {
        search.objective.weigh_what_is_scarce(search.state.totals());
        let mut windows = search.tile(*REFINING_WINDOW);
        if search.state.earlier.is_some() && !search.objective.is_too_large(search.state.totals()) {
            windows.retain(|window| window.contents(&search.state, &search.objective).is_unsettled(&search.state));
        }
        if windows.is_empty() || clock.is_due() {
            break;
        }
        if sweep > 0 && knows_its_bound(search) {
            if windows.len() > 1 {
                attention.get_or_insert_with(|| Attention::new(search)).share_out(search, &mut windows);
            } else if is_at_bound(search) {
                break;
            }
        }
        let before = pacer.progress();
        let stint = Stint { work_per_router: pacer.begin_round(share), until_served: false, clock };
        search_windows(search, windows, stint, &|part| clock.observer.progress((before + part * share).min(1.0)));
    }
}

/// Whether the lower bound says what is left to gain. It knows nothing of limits, or of what equipment could be saved.
/// Under a deadline, the planner has asked to go on.
fn knows_its_bound(search: &Search) -> bool {
    let (state, network) = (&search.state, search.state.network);
    let has_equipment_to_save = network.picks_devices || network.has_feeders();
    search.market.value_price.is_none()
        && search.clock.deadline.is_none()
        && state.earlier.is_none()
        && !has_equipment_to_save
}

/// Searches about the unserved clients, for longer each time, while that serves more of them.
pub fn serve_again(search: &mut Search, most_rounds: usize) {
    let (clock, mut before) = (search.clock, search.objective.unserved(&search.state).len());
    for (round, work_per_router) in SERVING_WORK.into_iter().take(most_rounds).enumerate() {
        if before == 0 || search.state.totals().value >= search.objective.wanted() && search.objective.has_target() {
            break;
        }
        let mut windows = search.tile(SERVING_WINDOW);
        windows.retain(|window| window.contents(&search.state, &search.objective).has_unserved(&search.state));
        let progress = |part: f64| clock.observer.progress((round as f64 + part) / SERVING_WORK.len() as f64);
        let work_per_router = usable_work(search, work_per_router, search.state.totals().routers as usize);
        search_windows(search, windows, Stint { work_per_router, until_served: true, clock }, &progress);
        let after = search.objective.unserved(&search.state).len();
        if after > LEAST_PROGRESS.0 && after as f64 > (1.0 - LEAST_PROGRESS.1) * before as f64 {
            break;
        }
        before = after;
    }
}

/// As much of this work for each router as a job of so many routers can use.
pub fn usable_work(search: &Search, work_per_router: f64, routers: usize) -> f64 {
    let network = search.state.network;
    let sites = network.node_ids().filter(|&site| network.is_reachable(site)).count();
    work_per_router.min(*MOST_WORK_PER_SITE * sites as f64 / routers.max(SMALLEST_WINDOW) as f64)
}

/// Searches every window once. `progress` hears the share that is done.
fn search_windows(search: &mut Search, mut windows: Vec<Window>, stint: Stint, progress: &dyn Fn(f64)) {
    let (total, problem) = (windows.len(), search.state.network.problem);
    let most_new_gateways = problem.instance.limits.max_new_gateways as i64;
    let mut pool = Pool::new(&search.state, total);
    while !windows.is_empty() && !stint.clock.is_due() {
        let batch = take_batch(&mut windows, problem.profile.backhaul.full_interference_reach_m());
        let first_seed = search.dice.seed();
        let terms = Terms {
            objective: &search.objective,
            market: &search.market,
            penalty: Penalty::Adaptive,
            most_new_gateways,
        };
        let mut results = pool.run(batch.len(), |index, worker| {
            let mut rank = None;
            let patch = worker.search(terms, batch[index], first_seed.wrapping_add(index as u64), |annealer| {
                search_window(annealer, stint, total == 1);
                rank = Some(terms.objective.rank(annealer.bench.state().totals()));
            });
            (rank, patch)
        });
        results.sort_by_key(|(rank, _)| Reverse(*rank));

        // A patch that clashes with a better one, or overloads a link together with it, is dropped.
        search.state.begin_trial();
        for (_, patch) in results.iter().filter(|(_, patch)| !patch.is_empty()) {
            search.keep_unless_worse(|editor, _| {
                editor.state.keep_patch(patch, Tolerance::NO_MORE, |_| true);
            });
        }
        pool.follow(&search.state.trial_patch());
        search.state.keep_trial();
        progress(1.0 - windows.len() as f64 / total as f64);
    }
    pool.hand_in(&mut search.counts);
}

fn search_window(annealer: &mut Annealer, stint: Stint, is_whole_job: bool) {
    if !stint.until_served {
        if is_whole_job || annealer.bench.state().earlier.is_some() {
            try_other_gateways(annealer, stint);
        }
        ruin_and_rebuild(&mut annealer.bench, stint);
    }
    annealer.refine(stint, |_| {});
}
