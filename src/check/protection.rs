//! No failure of one link or one station cuts off more than the planner allows.

use super::rules::Gauge;
use super::{Evaluation, Failover, Link, Subject, Topic, Violation, violation};
use crate::base::wording::grouped;
use crate::model::{NodeId, Plan};
use crate::radio::Problem;

/// Of a plan that is valid while nothing has failed. `spoilt` are the backups that fail even on their own.
pub fn faults(problem: &Problem, plan: &Plan, intact: &Evaluation, spoilt: &[Violation]) -> Vec<Violation> {
    let Some(protection) = problem.instance.limits.protection else { return Vec::new() };
    let fault = |node: NodeId, lost_mbps: f64, what: &str| {
        Gauge { amount: lost_mbps, limit: protection.most_lost_mbps }.is_over().then(|| {
            let [lost, most] = [lost_mbps, protection.most_lost_mbps].map(grouped);
            violation(Topic::Protection, node, format!("cuts off {lost} Mbps if {what} fails, and the limit is {most}"))
        })
    };
    let lacks_backup = |link: &&Link| {
        !plan.backups.contains_key(&link.child) || spoilt.iter().any(|fault| fault.subject == Subject::Node(link.child))
    };
    let of_links =
        intact.links.values().filter(lacks_backup).map(|link| fault(link.child, link.load_mbps, "its uplink"));
    let can_fail = |node: &NodeId| protection.covers(intact.stations[node].equipment);
    let stations = Vec::from_iter(intact.stations.keys().copied().filter(can_fail));
    let of_stations = Failover::each(problem, intact, &stations, |failover, &station| {
        fault(station, failover.fail(station).iter().map(|child| intact.stations[child].load_mbps).sum(), "it")
    });
    of_links.chain(of_stations).flatten().collect()
}
