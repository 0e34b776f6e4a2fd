//! The planner's limits on the plan as a whole.

use super::rules::Gauge;
use super::{Evaluation, Subject, Violation};
use crate::model::{Instance, Plan};

pub fn evaluate(instance: &Instance, plan: &Plan, evaluation: &mut Evaluation) {
    let limits = instance.limits;
    let new_gateways = plan.new_gateways.len();
    for (what, amount, limit) in [
        ("cost", plan.cost(instance), limits.budget),
        ("routers", plan.routers.len() as f64, limits.max_routers.map(|count| count as f64)),
        ("new gateways", new_gateways as f64, Some(limits.max_new_gateways as f64)),
    ] {
        if let Some(gauge) = limit.map(|limit| Gauge { amount, limit }).filter(|gauge| gauge.is_over()) {
            let (topic, detail) = gauge.over_limit_on(what);
            evaluation.violations.push(Violation { topic, subject: Subject::Plan, detail });
        }
    }
}
