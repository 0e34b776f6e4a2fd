//! Finding a plan. Knows nothing of files, GDAL or printing.
//!
//! `trees` hold a plan under edit, `rules` judge it, and `state` is the two together. `moves` change it, `search` anneals
//! with them, and `stages` put the search to work.

pub mod bound;
mod earlier;
mod exact;
#[cfg(test)]
mod failure_tests;
mod grid;
pub mod ilsearch;
#[cfg(test)]
mod kit_tests;
mod moves;
mod priced_gateways;
mod program;
mod reserve;
mod rules;
mod search;
mod solution;
mod stages;
mod state;
#[cfg(test)]
mod testing;

#[cfg(test)]
mod tests;
mod trees;
mod tuning;
mod unfed;

pub use earlier::Earlier;
pub use exact::Proof;
pub use priced_gateways::solve;
pub use solution::Solution;

use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::base::wording::counted;
use crate::model::{Algorithm, DemandId, Plan};
use crate::network::Network;
use stages::Solver;
use unfed::Unfed;

#[derive(Debug, Clone)]
pub struct Options {
    pub algorithm: Algorithm,
    pub earlier: Option<Earlier>,
    pub seed: u64,
    /// Give the integer program no plan to start from.
    pub is_cold: bool,
    /// Search for this long, and not for the default amount of work.
    pub seconds: Option<f64>,
}

fn solve_with_all_gateways(network: &Network, options: &Options, observer: &dyn Observer) -> Result<Solution> {
    if options.algorithm == Algorithm::Exact {
        exact::refuse_unless_modelled(network, options.earlier.is_some())?;
    }
    if network.problem.instance.budget_beside_gateways().is_some_and(|left| left < 0.0) {
        let gateways = counted(network.problem.instance.gateway_costs.len(), "gateway");
        let remedy = "raise it, or leave some out with --reject-gateway.";
        return Err(Error::new(format!("--budget does not cover the --gateway-cost of {gateways}"), remedy));
    }
    let (instance, mut unfed) = (&network.problem.instance, Unfed::of(network, options, observer));
    let mut attempt =
        |searched: &Network, options: &Options| search(network, searched, options, observer, unfed.as_mut());
    let solution = match instance.limits.protection {
        Some(_) => reserve::with_or_without(network, options, &|| observer.should_stop(), attempt)?,
        None => attempt(network, options)?,
    };
    match unfed {
        Some(unfed) => unfed.or(instance, solution),
        None => Ok(solution),
    }
}

/// `searched` is the job's `network`, or that with a reserve.
fn search(
    network: &Network,
    searched: &Network,
    options: &Options,
    observer: &dyn Observer,
    unfed: Option<&mut Unfed>,
) -> Result<Solution> {
    let mut solver = Solver::new(searched, options, observer);
    solver.start();
    solver.repair();
    if let Some(unfed) = unfed {
        unfed.rival_of(&network.problem.instance, &solver.plan())?.inspect(|plan| solver.consider(plan));
    }
    if solver.must_choose_whom_to_serve() {
        solver.design();
    } else {
        solver.serve_again();
        solver.choose_gateways();
        solver.improve();
        solver.fit_limits();
    }
    solver.make_up_for_losses();
    solver.serve_districts();
    solver.solve_exactly();
    Ok(solver.finish(network))
}

/// A valid `plan`, with as many of these points added, in this order, as fit without a search. It has no backups.
pub fn extended(network: &Network, plan: &Plan, points: Vec<DemandId>) -> Plan {
    stages::extend(network, plan, &points)
}
