//! Putting it to the test why a finished plan leaves points out, and what more money would buy.

use super::repair::{self, Prospects};
use super::search::{Clock, Search, serve_again};
use super::state::State;
use crate::model::{DemandId, Plan};
use crate::network::{Hindrance, Network};

/// The same plan must get the same reasons, whichever seed found it.
const SEED: u64 = 0;
/// The plan without limits is only a witness, so it gets the first and shortest rounds of search.
const ROUNDS_WITHOUT_LIMITS: usize = 2;

/// Gives the plan with what more would buy, if a limit holds it back, and each point's hindrance. A hindrance is named
/// only where the point has been served without it.
pub fn explain(search: &Search) -> (Option<Plan>, Vec<Option<Hindrance>>) {
    let (plan, instance) = (search.state.to_plan(), &search.state.network.problem.instance);
    let (has_limit, is_protected) = (plan.may_be_held_back(instance), instance.limits.protection.is_some());
    let mut hindrances = vec![None; instance.demand.len()];
    if !has_limit && !is_protected {
        return (None, hindrances);
    }
    let as_built = || Search::new(search.state.without_history(), SEED, Clock { deadline: None, ..search.clock });
    let mut probe = as_built();
    let unlimited = has_limit.then(|| without_limits(as_built()));

    let mut unserved = probe.objective.unserved(&probe.state);
    unserved.retain(|point| point.index() < hindrances.len());
    let (mut editor, mut prospects) = (probe.editor(), Prospects::default());
    for point in unserved {
        if unlimited.as_ref().is_some_and(|plan| plan.serving[point].is_some()) {
            hindrances[point] = Some(Hindrance::Limit);
        } else if (has_limit || is_protected) && prospects.has_capacity_for(&mut editor, point) {
            hindrances[point] = Some(if is_protected { Hindrance::Protection } else { Hindrance::Limit });
        }
    }
    (unlimited.filter(|unlimited| unlimited.served_points() > plan.served_points()), hindrances)
}

fn without_limits(mut search: Search) -> Plan {
    search.objective = search.objective.without_limits();
    repair::serve_what_fits(&mut search);
    serve_again(&mut search, ROUNDS_WITHOUT_LIMITS);
    search.state.to_plan()
}

/// A valid `plan`, with as many of these points added, in this order, as fit without a search.
pub fn extended(network: &Network, plan: &Plan, points: Vec<DemandId>) -> Plan {
    let mut search = Search::new(State::new(network, None), SEED, Clock { observer: &(), deadline: None });
    repair::adopt(&mut search.editor(), plan);
    repair::shed(&mut search.state);
    let objective = search.objective;
    repair::fill(&mut search.editor(), &objective, &points);
    search.state.to_plan()
}
