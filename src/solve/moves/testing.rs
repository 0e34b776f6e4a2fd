//! Trying one move on one small plan.

pub use crate::model::Role;
pub use crate::testing::{NONE, offer_fibre, plan, problem, with_gateways, with_wifi};

use super::Move;
use crate::check::{Evaluation, Topic};
use crate::model::Plan;
use crate::network::Network;
use crate::radio::Problem;
use crate::solve::Earlier;
use crate::solve::testing::{state_of, with_annealer};

/// Every other plan that the move makes of `start`, however much it loses. Each is audited and checked.
pub fn outcomes(tried: &Move, problem: &Problem, start: &Plan) -> Vec<Plan> {
    outcomes_of(tried, problem, start, None, false)
}

pub fn outcomes_after(tried: &Move, problem: &Problem, start: &Plan, earlier: Option<&Plan>) -> Vec<Plan> {
    outcomes_of(tried, problem, start, earlier, false)
}

pub fn outcomes_while_cooling(tried: &Move, problem: &Problem, start: &Plan) -> Vec<Plan> {
    outcomes_of(tried, problem, start, None, true)
}

fn outcomes_of(tried: &Move, problem: &Problem, start: &Plan, earlier: Option<&Plan>, is_cooling: bool) -> Vec<Plan> {
    let (network, mut plans) = (Network::build(problem), Vec::new());
    let earlier = earlier.map(|plan| Earlier::new(problem, plan.clone(), true, Vec::new()));
    for seed in 0..300 {
        let mut state = state_of(&network, start, earlier.as_ref()).unwrap();
        with_annealer(&mut state, seed, is_cooling, |annealer| _ = annealer.try_move(tried, 1e9));
        let plan = state.to_plan();
        let violations = Evaluation::of(problem, &plan).violations;
        let is_overload = |topic| matches!(topic, Topic::Capacity | Topic::Protection);
        assert!(violations.iter().all(|fault| is_overload(fault.topic)), "{violations:?}");
        assert_eq!(violations.is_empty(), state.is_valid());
        if plan != *start && !plans.contains(&plan) {
            plans.push(plan);
        }
    }
    plans
}
