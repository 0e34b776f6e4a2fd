//! Finding a plan. Knows nothing of files, GDAL or printing.

mod backups;
mod bound;
mod exact;
mod fibre;
pub mod ilsearch;
mod improve;
mod limits;
mod polish;
mod program;
mod repair;
mod search;
mod state;
#[cfg(test)]
mod tests;

pub use bound::Bound;
pub use exact::Proof;
pub use fibre::choose_gateways;

use std::time::{Duration, Instant};

use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::model::{Algorithm, Plan};
use crate::network::Network;
use search::Search;
use state::State;

#[derive(Debug, Clone)]
pub enum Start {
    IlSearch,
    /// A plan to improve on.
    Draft(Plan),
    /// A plan to depart from as little as possible.
    Earlier(Plan),
}

#[derive(Debug, Clone)]
pub struct Options {
    pub algorithm: Algorithm,
    pub start: Start,
    pub seed: u64,
    /// Give the integer program no plan to start from.
    pub is_cold: bool,
    /// Search for this long, and not for the default amount of work.
    pub seconds: Option<f64>,
}

pub struct Solution {
    /// Valid, unless the required sites cannot all be connected within the limits.
    pub plan: Plan,
    /// The plan before the planner's budget or target cut it down, if one did.
    pub unlimited: Option<Plan>,
    pub bound: Bound,
    pub proof: Option<Proof>,
}

pub fn solve(network: &Network, options: &Options, observer: &dyn Observer) -> Result<Solution> {
    let is_exact = options.algorithm == Algorithm::Exact;
    if is_exact && !matches!(options.start, Start::IlSearch) {
        return Err(Error::new(
            "--algorithm exact models neither --from nor --fibre",
            "use --algorithm improve, the default.",
        ));
    } else if is_exact {
        exact::refuse_unless_modelled(network)?;
    }
    let (started, limits) = (Instant::now(), network.problem.instance.limits);
    let deadline = |share: f64| {
        options.seconds.filter(|_| !is_exact).map(|seconds| started + Duration::from_secs_f64(share * seconds))
    };
    // With limits to meet, half the time is kept for them.
    let (first_deadline, last_deadline) = (deadline(if limits.may_cut_service() { 0.5 } else { 1.0 }), deadline(1.0));
    let (is_stopped, progress) = (|| observer.should_stop(), |share| observer.progress(share));
    let is_past =
        |deadline: Option<Instant>| is_stopped() || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    let (is_past_first, is_past_last) = (|| is_past(first_deadline), || is_past(last_deadline));

    let earlier = if let Start::Earlier(plan) = &options.start { Some(plan) } else { None };
    let mut search = Search::new(State::new(network, earlier), options.seed, &is_stopped);
    match &options.start {
        Start::Draft(plan) | Start::Earlier(plan) => repair::adopt(&mut search, plan),
        Start::IlSearch => {
            observer.stage("Running ILSearch");
            repair::adopt(&mut search, &ilsearch::as_printed(network).relays);
        }
    }
    // Plans to trim as well as the improved one, since the better plan does not always trim better.
    let mut fallbacks = Vec::from_iter(
        (limits.may_cut_service() && earlier.is_some() && search.state.overload() == 0).then(|| search.clone()),
    );
    observer.stage("Repairing overloaded links");
    repair::repair(&mut search, &progress);
    let work = if options.algorithm == Algorithm::IlSearch { 0.0 } else { improve::default_work(&search) };
    fallbacks.extend(limits.may_cut_service().then(|| search.clone()));
    if work > 0.0 {
        observer.stage("Improving the plan");
        search.should_stop = &is_past_first;
        improve::improve(&mut search, work, first_deadline, &progress);
        repair::serve_what_fits(&mut search);
    }
    repair::tidy(&mut search);
    let mut unlimited = None;
    if search.goal.is_too_large(search.state.totals()) {
        observer.stage("Fitting the plan to its limits");
        (unlimited, search.should_stop) = (Some(search.state.to_plan()), &is_past_last);
        limits::fit(&mut search, work, &progress);
        for mut fallback in fallbacks {
            limits::fit(&mut fallback, 0.0, &|_| {});
            if search.goal.rank(fallback.state.totals()) > search.goal.rank(search.state.totals()) {
                search.state = fallback.state;
            }
        }
        repair::serve_what_fits(&mut search);
        last_deadline.inspect(|_| improve::improve(&mut search, work, last_deadline, &progress));
    }
    let mut proof = None;
    if is_exact {
        observer.stage("Solving the integer program");
        let start = if options.is_cold { Plan::empty(&network.problem.instance) } else { search.state.to_plan() };
        let (plan, proved) = exact::solve(network, start, options.seconds, &is_stopped);
        (search.state, proof) = (State::new(network, None), Some(proved));
        repair::adopt(&mut search, &plan);
    }
    let plan = finish(&mut search);

    observer.stage("Proving a lower bound");
    let depth = if options.algorithm == Algorithm::IlSearch { bound::Depth::Quick } else { bound::Depth::Thorough };
    let mut bound = bound::lower_bound(network, &plan, depth, &is_stopped);
    proof.inspect(|proof| bound.raise_to(network, proof.least_cost));
    Ok(Solution { plan, unlimited, bound, proof })
}

fn finish(search: &mut Search) -> Plan {
    polish::polish(search);
    repair::tidy(search);
    repair::serve_for_free(search);
    Plan { backups: backups::find_backups(&mut search.state), ..search.state.to_plan() }
}
