//! Gateways that exist, but cost something to equip.
//!
//! The search takes existing gateways as given, and so uses any that helps a little. It does weigh fibre points, so the
//! job is planned a second time with the gateways as those.

use std::collections::BTreeSet;

use super::solution::merit;
use super::{Options, Solution, solve_with_all_gateways};
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::model::{Algorithm, Instance, NodeId, Plan, Role};
use crate::network::Network;
use crate::radio::Problem;

pub fn solve(network: &Network, options: &Options, observer: &dyn Observer) -> Result<Solution> {
    let (problem, instance) = (network.problem, &network.problem.instance);
    let with_all = |options: &Options| solve_with_all_gateways(network, options, observer);
    match &options.earlier {
        _ if instance.gateway_costs.is_empty() || options.algorithm == Algorithm::Exact => with_all(options),
        // Few changes count for more than the cost.
        Some(_) if instance.limits.budget.is_none() => with_all(options),
        Some(earlier) => {
            let used = earlier.plan.stations_relied_on(instance);
            let is_whole = earlier.is_same_job && used.iter().all(|&station| instance.nodes[station].is_usable());
            if is_whole {
                return solve_with_all_gateways(&Network::build(&with_only(problem, &used)), options, observer);
            }
            let mut earlier = earlier.clone();
            earlier.plan.new_gateways.extend(used.into_iter().filter(|node| instance.gateway_costs.contains_key(node)));
            let weighed = weighed(problem, &Options { earlier: Some(earlier), ..options.clone() }, observer)?;
            weighed.map_or_else(|| with_all(options), Ok)
        }
        None if options.algorithm == Algorithm::IlSearch => with_all(options),
        None => {
            let options = Options { seconds: options.seconds.map(|seconds| seconds / 2.0), ..options.clone() };
            let given = with_all(&options);
            observer.stage("Weighing what the gateways cost");
            match (given, weighed(problem, &options, observer)?) {
                (Ok(given), Some(own)) if merit(instance, &own.plan) > merit(instance, &given.plan) => {
                    Ok(given.replaced_by(own))
                }
                (Err(_), Some(own)) => Ok(own),
                (given, _) => given,
            }
        }
    }
}

/// So that a budget sets nothing aside for the others.
fn with_only(problem: &Problem, used: &BTreeSet<NodeId>) -> Problem {
    let mut fewer = problem.clone();
    let Instance { gateway_costs, nodes, .. } = &mut fewer.instance;
    gateway_costs
        .extract_if(.., |gateway, _| !used.contains(gateway))
        .for_each(|(gateway, _)| nodes[gateway].exclude());
    fewer
}

/// `None` if it takes more of the real fibre points than the planner allows.
fn weighed(problem: &Problem, options: &Options, observer: &dyn Observer) -> Result<Option<Solution>> {
    let (instance, mut as_fibre) = (&problem.instance, problem.clone());
    as_fibre.instance.limits.max_new_gateways += instance.gateway_costs.len();
    for (gateway, cost) in std::mem::take(&mut as_fibre.instance.gateway_costs) {
        let node = &mut as_fibre.instance.nodes[gateway];
        node.role = Role::Excluded;
        node.connection.iter_mut().for_each(|connection| connection.cost = cost);
    }
    let mut solution = solve_with_all_gateways(&Network::build(&as_fibre), options, observer)?;
    let is_allowed = |plan: &mut Plan| {
        plan.new_gateways.retain(|gateway| !instance.gateway_costs.contains_key(gateway));
        plan.new_gateways.len() <= instance.limits.max_new_gateways
    };
    solution.unlimited.retain_mut(is_allowed);
    solution.unprotected.retain_mut(is_allowed);
    Ok(is_allowed(&mut solution.plan).then_some(solution))
}
