//! Finding a plan. Knows nothing of files, GDAL or printing.

pub mod ilsearch;
mod repair;
mod search;
mod state;

use crate::model::Plan;
use crate::network::Network;
use crate::observer::Observer;
use search::Search;
use state::State;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    IlSearch,
}

#[derive(Debug, Clone, Copy)]
pub struct Options {
    pub algorithm: Algorithm,
    pub seed: u64,
}

pub struct Solution {
    pub plan: Plan,
}

pub fn solve(network: &Network, options: Options, observer: &dyn Observer) -> Solution {
    observer.stage("Running ILSearch");
    let mut state = State::new(network, None);
    repair::adopt(&mut state, &ilsearch::as_printed(network).relays);
    observer.stage("Repairing overloaded links");
    let should_stop = || observer.should_stop();
    let mut search = Search::new(state, options.seed, &should_stop);
    repair::serve_again(&mut search, &|share| observer.progress(share));
    repair::serve_what_fits(&mut search);
    repair::tidy(&mut search);
    Solution { plan: search.state.to_plan() }
}
