//! What a search ends with, and which of two is the better.

use super::Proof;
use super::moves::MoveCounts;
use crate::model::{Instance, Plan};

pub struct Solution {
    /// Valid, unless the required sites cannot all be connected within the limits.
    pub plan: Plan,
    /// Plans without the planner's budget or target, if one held this plan back. The fullest is first.
    pub unlimited: Vec<Plan>,
    /// Under protection: plans that serve more for doing without it.
    pub unprotected: Vec<Plan>,
    /// The share of the value served that had to go, for the rest to survive each failure.
    pub(super) lost_in_rehearsal: f64,
    pub proof: Option<Proof>,
    pub move_counts: MoveCounts,
}

impl Solution {
    /// With the other's plan. What the limits and the protection hold back is what either has found.
    pub(super) fn replaced_by(self, other: Self) -> Self {
        let mut unlimited = [self.unlimited, other.unlimited].concat();
        unlimited.sort_by_key(|plan| std::cmp::Reverse(plan.served_points()));
        Self { plan: other.plan, unlimited, unprotected: [self.unprotected, other.unprotected].concat(), ..self }
    }
}

/// Higher is better: the sites that must have a station and do, how little the districts are short, the value served as far as it counts, and the cost.
pub(super) fn merit(instance: &Instance, plan: &Plan) -> ((usize, f64), f64, f64) {
    let anchors = plan.purchases().filter(|&(site, _)| instance.nodes[site].must_have_station()).count();
    let value: f64 =
        instance.demand_ids().filter(|&point| plan.serving[point].is_some()).map(|point| instance.value(point)).sum();
    // Two sums of the same amounts may differ in their last digits.
    let value = if plan.meets_target(instance) { f64::MAX } else { (value * 1e6).round() / 1e6 };
    ((anchors, -(plan.shortfalls_mbps(instance).iter().sum::<f64>() * 1e6).ceil()), value, -plan.cost(instance))
}
