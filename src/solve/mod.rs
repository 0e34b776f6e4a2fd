//! Finding a plan. Knows nothing of files, GDAL or printing.

mod bound;
mod exact;
pub mod ilsearch;
mod improve;
mod polish;
mod program;
mod repair;
mod search;
mod state;

pub use bound::Bound;
pub use exact::Proof;

use std::time::{Duration, Instant};

use crate::error::Result;
use crate::model::Plan;
use crate::network::Network;
use crate::observer::Observer;
use search::Search;
use state::State;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    IlSearch,
    Improve,
    Exact,
}

#[derive(Debug, Clone)]
pub struct Options {
    pub algorithm: Algorithm,
    pub seed: u64,
    /// Give the integer program no plan to start from.
    pub is_cold: bool,
    /// Search for this long, and not for the default amount of work.
    pub seconds: Option<f64>,
}

pub struct Solution {
    pub plan: Plan,
    pub bound: Bound,
    pub proof: Option<Proof>,
}

pub fn solve(network: &Network, options: &Options, observer: &dyn Observer) -> Result<Solution> {
    let is_exact = options.algorithm == Algorithm::Exact;
    if is_exact {
        exact::refuse_unless_modelled(network)?;
    }
    let deadline =
        options.seconds.filter(|_| !is_exact).map(|seconds| Instant::now() + Duration::from_secs_f64(seconds));
    let (is_stopped, progress) = (|| observer.should_stop(), |share| observer.progress(share));
    let is_over = || is_stopped() || deadline.is_some_and(|deadline| Instant::now() >= deadline);

    observer.stage("Running ILSearch");
    let mut state = State::new(network, None);
    repair::adopt(&mut state, &ilsearch::as_printed(network).relays);
    observer.stage("Repairing overloaded links");
    let mut search = Search::new(state, options.seed, &is_stopped);
    repair::repair(&mut search, &progress);
    if options.algorithm != Algorithm::IlSearch {
        observer.stage("Improving the plan");
        search.should_stop = &is_over;
        let work = improve::default_work(&search);
        improve::improve(&mut search, work, deadline, &progress);
        repair::serve_what_fits(&mut search);
    }
    let mut proof = None;
    if is_exact {
        observer.stage("Solving the integer program");
        let start = if options.is_cold { Plan::empty(&network.problem.instance) } else { search.state.to_plan() };
        let (plan, proved) = exact::solve(network, start, options.seconds, &is_stopped);
        (search.state, proof) = (State::new(network, None), Some(proved));
        repair::adopt(&mut search.state, &plan);
    }
    polish::polish(&mut search);
    repair::tidy(&mut search);
    let plan = search.state.to_plan();

    observer.stage("Proving a lower bound");
    let depth = if options.algorithm == Algorithm::IlSearch { bound::Depth::Quick } else { bound::Depth::Thorough };
    let mut bound = bound::lower_bound(network, &plan, depth, &is_stopped);
    proof.inspect(|proof| bound.raise_to(network, proof.least_cost));
    Ok(Solution { plan, bound, proof })
}
