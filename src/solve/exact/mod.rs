//! `--algorithm exact`: the paper's integer program on HiGHS, for small districts.

mod formulation;
#[cfg(test)]
mod tests;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::program::{Attempt, Outcome, Program};
use crate::base::error::{Error, Result};
use crate::base::wording::counted;
use crate::model::Plan;
use crate::network::{Network, Tier};
use formulation::Formulation;

pub const MAX_SITES: usize = 60;
pub const MAX_POINTS: usize = 300;
/// The program grows with the square of this.
pub const MAX_LINKS: usize = 600;
const DEFAULT_SECONDS: f64 = 60.0;

/// What the integer program proved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Proof {
    pub is_optimal: bool,
    /// No plan that serves as much costs less.
    pub least_cost: f64,
}

pub fn refuse_unless_modelled(network: &Network, plans_again: bool) -> Result<()> {
    let remedy = "use --algorithm improve, the default.";
    if plans_again || !network.fibre_points.is_empty() {
        return Err(Error::new("--algorithm exact models neither --from nor --fibre", remedy));
    }
    if network.problem.instance.limits.protection.is_some() {
        return Err(Error::new("--algorithm exact does not model --protect-mbps", remedy));
    }
    if !network.problem.instance.gateway_costs.is_empty() || network.has_quotas(Tier::District) {
        return Err(Error::new("--algorithm exact models neither --gateway-cost nor --district-coverage", remedy));
    }
    if network.problem.profile.backhaul.airtime().is_some() {
        let cause = "--algorithm exact models the paper's capacity rule, and not airtime or channel plans";
        return Err(Error::new(cause, format!("add --profile paper, or {remedy}")));
    }
    let sites: Vec<_> = network.router_sites().collect();
    let links = sites.iter().map(|&site| network.neighbours[site].len()).sum();
    let points = network.client_ids().filter(|&client| network.is_wanted(client)).count();
    for (count, most, noun) in [
        (sites.len(), MAX_SITES, "usable site"),
        (links, MAX_LINKS, "possible uplink"),
        (points, MAX_POINTS, "servable point"),
    ] {
        if count > most {
            let cause = format!("--algorithm exact takes at most {}, and this job has {count}", counted(most, noun));
            return Err(Error::new(cause, format!("plan a smaller district with --area, or {remedy}")));
        }
    }
    Ok(())
}

/// First the most worth that can be served, then the least cost of serving it. Never worse than `start`.
pub fn solve(
    network: &Network,
    start: Plan,
    deadline: Option<Instant>,
    should_stop: &dyn Fn() -> bool,
) -> (Plan, Proof) {
    let deadline = deadline.unwrap_or_else(|| Instant::now() + Duration::from_secs_f64(DEFAULT_SECONDS));
    let instance = &network.problem.instance;
    let mut plan = start;
    let run = |formulation: &Formulation, plan: &mut Plan, share_of_time: f64| {
        let seconds = share_of_time * deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        let attempt =
            Attempt { seconds: Some(seconds), start: Some(formulation.values_of(plan)), ..Attempt::default() };
        let outcome = solve_until_stopped(formulation.program.clone(), attempt, should_stop)?;
        outcome.values.as_ref().inspect(|values| *plan = formulation.plan_of(values));
        Some(outcome)
    };

    let meets_target = |plan: &Plan| instance.target_mbps().filter(|_| plan.meets_target(instance));
    let could_serve_more = instance.demand_ids().any(|point| plan.serving[point].is_none() && network.is_wanted(point));
    let mut serves_most = true;
    if could_serve_more && meets_target(&plan).is_none() {
        let mut formulation = Formulation::new(network, usize::MAX);
        formulation.serve_most();
        serves_most = run(&formulation, &mut plan, 0.5).is_some_and(|outcome| outcome.is_optimal);
    }

    // A plan that costs no more has no more routers than this, and so no deeper tree.
    let cheapest = network.router_sites().map(|site| instance.nodes[site].router_cost).fold(f64::MAX, f64::min);
    let most_routers = if cheapest > 0.0 { (plan.cost(instance) / cheapest + 1e-6) as usize } else { usize::MAX };
    let mut formulation = Formulation::new(network, most_routers);
    formulation.cost_least(&plan, meets_target(&plan));
    if formulation.program.width() == 0 || plan.routers.is_empty() {
        return (plan, Proof { is_optimal: serves_most, least_cost: 0.0 });
    }
    let outcome = run(&formulation, &mut plan, 1.0);
    // The program leaves out plans that cost more than this one, so its bound speaks only of the rest.
    let least_cost = outcome.as_ref().map_or(0.0, |outcome| outcome.bound.clamp(0.0, plan.cost(instance)));
    (plan, Proof { is_optimal: serves_most && outcome.is_some_and(|outcome| outcome.is_optimal), least_cost })
}

/// HiGHS runs on a thread of its own, which is left to reach its time limit if the planner stops the run.
fn solve_until_stopped(program: Program, attempt: Attempt, should_stop: &dyn Fn() -> bool) -> Option<Outcome> {
    if should_stop() {
        return None;
    }
    let (sender, receiver) = channel();
    std::thread::spawn(move || sender.send(program.solve(&attempt)).is_ok());
    loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Err(RecvTimeoutError::Timeout) if !should_stop() => {}
            outcome => return outcome.ok().flatten(),
        }
    }
}
