//! The course of a run: one plan is started, made valid, improved and finished.

use super::features::{self, replanning::Earlier};
use super::search::{Clock, Cooling, Scale, Search, cool, refine, serve_again};
use super::state::State;
use super::tuning::tunable;
use super::{Options, Proof, Solution, exact, finish, ilsearch, repair, unserved};
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::model::{Algorithm, Plan};
use crate::network::Network;

tunable! {
    /// All the work of the search is multiplied by this.
    EFFORT = 1.0;
    /// A job must choose whom to serve if the repaired plan leaves out this share of its clients.
    SHORT_SHARE = 0.25;
    /// The share of the time limit that the cooling has.
    COOLING_TIME_SHARE = 0.85;
    /// When planning again, the cooling begins this far along, where it no longer forgets the plan.
    COOLING_START_WHEN_PLANNING_AGAIN = 0.3;
    /// After a cooling, the refining does no more than this much work in all: where capacity is short, which leaves
    /// it little to gain, and where a limit is to be met exactly.
    WORK_WHEN_SHORT = 8e6;
    WORK_AT_LIMIT = 1e8;
}

/// A city that leaves more clients unserved than this, and more than this share of them, is short of capacity or money.
const FEW_UNSERVED: (usize, f64) = (100, 0.1);

pub fn solve(network: &Network, options: &Options, observer: &dyn Observer) -> Result<Solution> {
    if options.algorithm == Algorithm::Exact {
        exact::refuse_unless_modelled(network, options.earlier.is_some())?;
    }
    // With `exact`, the time limit is the integer program's.
    let clock = Clock { observer, deadline: options.deadline.filter(|_| options.algorithm == Algorithm::Improve) };
    let mut search = Search::new(State::new(network, options.earlier.as_ref()), options.seed, clock);
    search.effort = options.effort * *EFFORT;

    let improves = options.algorithm != Algorithm::IlSearch;
    start(&mut search, improves);
    let is_cooled = improves && must_choose(&search) && choose_whom_to_serve(&mut search);
    serve_the_rest(&mut search, is_cooled);
    if improves {
        observer.stage("Improving the plan");
        let most_work = if search.is_near_limit() { *WORK_AT_LIMIT } else { *WORK_WHEN_SHORT };
        let has_one_price = is_cooled && search.market.value_price.is_some();
        refine(&mut search, has_one_price.then_some(most_work));
    }
    make_up_for_losses(&mut search, improves);
    let proof = (options.algorithm == Algorithm::Exact).then(|| solve_exactly(&mut search, options));

    observer.stage("Finishing the plan");
    finish::finish(&mut search);
    let (unlimited, hindrances) = unserved::explain(&search);
    features::add_advice(&mut search.state);
    Ok(Solution { plan: search.state.to_plan(), unlimited, hindrances, proof, move_counts: search.counts })
}

/// Gives the search its first valid plan: the earlier one, trees of feeders, or ILSearch's.
fn start(search: &mut Search, improves: bool) {
    let (network, observer) = (search.state.network, search.clock.observer);
    if let Some(earlier) = search.state.earlier {
        repair::adopt(&mut search.editor(), &earlier.plan);
    } else if network.has_feeders() {
        observer.stage("Growing trees of feeders");
        return repair::grow(search);
    } else {
        observer.stage("Running ILSearch");
        repair::adopt(&mut search.editor(), &ilsearch::as_printed(network).relays);
    }
    observer.stage("Repairing overloaded links");
    repair::make_valid(search, improves && search.state.earlier.is_none());
}

/// Whether the job cannot or may not serve everyone, or has gateways to choose. Small steps are a poor way there.
fn must_choose(search: &Search) -> bool {
    let (state, objective) = (&search.state, &search.objective);
    let sought = state.network.client_ids().filter(|&client| objective.seeks(state, client)).count();
    let unserved = objective.unserved(state).len();
    let is_short = unserved as f64 > *SHORT_SHARE * sought as f64;
    let has_gateways_to_choose = !state.network.gateways_for_sale.is_empty();
    match state.earlier {
        None => is_short || has_gateways_to_choose || search.is_near_limit() || state.network.has_feeders(),
        Some(earlier) => {
            let is_far_from_target =
                state.totals().value.as_f64() < (1.0 - FEW_UNSERVED.1) * objective.wanted().as_f64();
            !earlier.is_same_job
                && unserved > FEW_UNSERVED.0
                && (is_short || has_gateways_to_choose && is_far_from_target)
        }
    }
}

/// Cools the plan, and gives whether that has made it better. A cooling ends where it ends, so like any annealing
/// it falls back on the best valid plan that it met, which is the one that it began with.
fn choose_whom_to_serve(search: &mut Search) -> bool {
    search.clock.observer.stage("Choosing whom to serve");
    let (scale, incumbent) = (Scale::of(search.state.network), search.state.clone());
    let start = if search.state.earlier.is_some() { *COOLING_START_WHEN_PLANNING_AGAIN } else { 0.0 };
    cool(search, Cooling { scale, start, clock: search.clock.share(*COOLING_TIME_SHARE) });
    repair::settle_after_cooling(search);

    let price = search.market.value_price.unwrap_or_default();
    let unserved = search.objective.unserved(&search.state).len();
    let leaves_many =
        unserved > FEW_UNSERVED.0 && unserved as f64 > FEW_UNSERVED.1 * search.state.network.clients.len() as f64;
    let is_near_limit = search.is_near_limit();
    if leaves_many && !(search.objective.has_target() && is_near_limit) {
        search.objective.demand_that_purchases_pay(price.max(scale.last_price()));
    } else if !is_near_limit {
        search.market.value_price = None;
    }
    fit_to_limits(search);
    if !leaves_many && search.objective.is_free_to_reach_target(search.state.totals()) {
        // The last few clients are won by prices of their own, as they would be without a target.
        search.market.value_price = None;
    }

    let cooled = std::mem::replace(&mut search.state, incumbent);
    repair::trim(search);
    let is_better = search.objective.rank(cooled.totals()) >= search.rank();
    if is_better {
        search.state = cooled;
    }
    is_better || search.objective.must_purchases_pay()
}

fn fit_to_limits(search: &mut Search) {
    repair::trim(search);
    repair::serve_what_fits(search);
    repair::trim(search);
}

/// Searches about the unserved clients of a job that may serve them all, and brings the plan within its limits.
fn serve_the_rest(search: &mut Search, is_cooled: bool) {
    if is_cooled && search.market.value_price.is_some() {
        return;
    }
    search.market.value_price = None;
    if !search.objective.is_too_large(search.state.totals()) {
        serve_again(search, usize::MAX);
    }
    let marginal_price = repair::trim(search);
    fit_to_limits(search);
    let is_held_back = search.is_near_limit() && !search.objective.is_free_to_reach_target(search.state.totals());
    if is_held_back && !search.objective.unserved(&search.state).is_empty() {
        search.market.value_price = Some(marginal_price);
    }
}

/// When planning again has lost points, the capacity and the money that they leave go to points given up before.
fn make_up_for_losses(search: &mut Search, improves: bool) {
    let has_given_up = search.state.earlier.is_some_and(Earlier::has_given_up_any);
    if !has_given_up || search.state.totals().value >= search.objective.wanted() {
        return;
    }
    search.clock.observer.stage("Making up for lost points");
    search.objective.seeks_given_up = true;
    repair::serve_what_fits(search);
    let has_limits = search.state.network.problem.instance.limits.may_cut_service();
    if improves && has_limits && search.state.totals().value < search.objective.wanted() {
        search.market.value_price = Some(repair::mean_price(search));
        refine(search, None);
    }
}

fn solve_exactly(search: &mut Search, options: &Options) -> Proof {
    let (network, observer) = (search.state.network, search.clock.observer);
    observer.stage("Solving the integer program");
    let start = if options.is_cold { Plan::empty(&network.problem.instance) } else { search.state.to_plan() };
    let (plan, proof) = exact::solve(network, start, options.deadline, &|| observer.should_stop());
    search.state = State::new(network, None);
    repair::adopt(&mut search.editor(), &plan);
    proof
}
