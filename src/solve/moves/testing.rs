//! Trying one move on one small plan.

pub use crate::model::Role;
pub use crate::testing::{NONE, offer_fibre, plan, problem, with_gateways, with_wifi};

use super::{MoveCounts, MoveKind};
use crate::check::{Evaluation, Topic};
use crate::model::{Plan, Xy};
use crate::network::Network;
use crate::radio::Problem;
use crate::solve::Earlier;
use crate::solve::search::{Annealer, Goal, Window, Workbench};
use crate::solve::testing::state_of;

/// Every other plan that one move of this kind makes of `start`, however much it loses. Each is audited and checked.
pub fn outcomes(kind: MoveKind, problem: &Problem, start: &Plan) -> Vec<Plan> {
    outcomes_after(kind, problem, start, None)
}

pub fn outcomes_after(kind: MoveKind, problem: &Problem, start: &Plan, earlier: Option<&Plan>) -> Vec<Plan> {
    let network = Network::build(problem);
    let earlier = earlier.map(|plan| Earlier { plan: plan.clone(), is_same_job: true, is_given_up: Vec::new() });
    let (window, mut plans) = (Window::around([Xy::default()].into_iter(), 1e5, &[]), Vec::new());
    for seed in 0..300 {
        let mut state = state_of(&network, start, earlier.as_ref()).unwrap();
        let (goal, mut prices, mut counts) =
            (Goal::serve_most(&state), vec![0.0; network.clients.len()], MoveCounts::default());
        let mut annealer = Annealer::new(Workbench::new(&mut state, &goal, &window, seed, &mut prices), &mut counts);
        annealer.audit_every = 1;
        annealer.step(kind, 1e9);
        let (state, plan) = (annealer.bench.state(), annealer.bench.state().to_plan());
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
