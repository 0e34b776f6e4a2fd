//! Putting a plan that is written out by hand to the solver's rules.

use super::Earlier;
use super::rules::Tolerance;
use super::state::{Patch, State};
use crate::check::Evaluation;
use crate::model::Plan;
use crate::network::Network;
use crate::radio::Problem;

/// `None` if the plan breaks a hard rule.
pub fn state_of<'a>(network: &'a Network<'a>, plan: &Plan, earlier: Option<&'a Earlier>) -> Option<State<'a>> {
    let mut state = State::new(network, earlier);
    let is_built = state.apply(&Patch::building(plan));
    for anchor in network.client_ids().skip(network.problem.instance.demand.len()) {
        let site = network.covered_by[anchor].iter().copied().find(|&site| state.is_open(site));
        state.serve(anchor, site);
    }
    state.keep_if(is_built, Tolerance::ANY).then_some(state)
}

/// The overloaded stations, or `None` if a hard rule is broken. The checker must agree on whether the plan is valid.
pub fn verdict(problem: &Problem, plan: &Plan) -> Option<Vec<u32>> {
    let network = Network::build(problem);
    let verdict = state_of(&network, plan, None).map(|state| Vec::from_iter(state.overloaded().map(|node| node.0)));
    assert_eq!(Evaluation::of(problem, plan).violations.is_empty(), verdict == Some(Vec::new()));
    verdict
}
