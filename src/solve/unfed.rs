//! The plan that the job would have without feeders. Allowing them must never give a worse one.

use super::solution::merit;
use super::tuning::TUNING;
use super::{Options, Solution, bound, solve_with_all_gateways};
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::model::{Instance, Plan};
use crate::network::Network;
use crate::radio::Problem;

pub struct Unfed<'a> {
    problem: Problem,
    options: &'a Options,
    observer: &'a dyn Observer,
    /// No plan without feeders is worth more.
    most_value: f64,
    solution: Option<Solution>,
}

/// Passes on all but the names of the stages.
struct Aside<'a>(&'a dyn Observer);

impl Observer for Aside<'_> {
    fn progress(&self, share: f64) {
        self.0.progress(share);
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

impl<'a> Unfed<'a> {
    /// `None` if the job has no feeders, or is to stay near an earlier plan.
    pub fn of(network: &Network, options: &'a Options, observer: &'a dyn Observer) -> Option<Self> {
        let problem =
            (network.has_feeders() && options.earlier.is_none()).then(|| network.problem.without_feeders())?;
        observer.stage("Proving how much the mesh alone could serve");
        let instance = &problem.instance;
        let most_mbps =
            bound::service_bound(&Network::build(&problem), &Plan::empty(instance), &|| observer.should_stop())
                .most_mbps;
        let most_value = match instance.target_mbps() {
            Some(target_mbps) if most_mbps >= target_mbps * (1.0 - 1e-6) => f64::MAX,
            Some(_) => most_mbps,
            None => most_mbps * instance.demand.iter().map(|point| point.priority).fold(0.0, f64::max),
        };
        Some(Self { problem, options, observer, most_value, solution: None })
    }

    /// Plans without feeders, unless that has been done, or cannot match this plan, which has them.
    pub fn rival_of(&mut self, instance: &Instance, plan: &Plan) -> Result<Option<&Plan>> {
        let ((anchors, shortfall), value, _) = merit(instance, plan);
        let limits = instance.limits;
        let is_allowed = anchors == instance.nodes.iter().filter(|node| node.must_have_station()).count()
            && shortfall == 0.0
            && limits.budget.is_none_or(|budget| plan.cost(instance) <= budget)
            && limits.max_routers.is_none_or(|most| plan.routers.len() <= most);
        if self.solution.is_none() && !(is_allowed && value > self.most_value * (1.0 + 1e-6) + 1e-6) {
            self.observer.stage("Planning without feeders");
            let seconds = self.options.seconds.map(|seconds| seconds * TUNING.feeders.time_without);
            let options = Options { seconds, ..self.options.clone() };
            self.solution =
                Some(solve_with_all_gateways(&Network::build(&self.problem), &options, &Aside(self.observer))?);
        }
        Ok(self.solution.as_ref().map(|solution| &solution.plan))
    }

    /// The better of the two.
    pub fn or(mut self, instance: &Instance, fed: Solution) -> Result<Solution> {
        self.rival_of(instance, &fed.plan)?;
        let is_better = |own: &Solution| merit(instance, &own.plan) >= merit(instance, &fed.plan);
        Ok(match self.solution.filter(is_better) {
            Some(own) => fed.replaced_by(own),
            None => fed,
        })
    }
}
