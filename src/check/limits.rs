//! The limits of the equipment and of the planner.

use std::collections::BTreeSet;

use super::{Evaluation, Rule, Subject, Violation, exceeds, violation};
use crate::base::wording::grouped;
use crate::model::Plan;
use crate::radio::Problem;

pub fn evaluate(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) {
    let (profile, instance) = (&problem.profile, &problem.instance);
    let mut limit = |subject, what: &str, amount: f64, most: Option<f64>| {
        if let Some(most) = most.filter(|&most| exceeds(amount, most)) {
            let detail = format!("is over its limit on {what}: {} against {}", grouped(amount), grouped(most));
            evaluation.violations.push(Violation { rule: Rule::Limit, subject, detail });
        }
    };
    let whole = |count: Option<usize>| count.map(|count| count as f64);
    for (&id, station) in &evaluation.stations {
        let subject = Subject::Node(id);
        limit(subject, "hops", station.hops as f64, whole(profile.max_hops));
        limit(subject, "clients", station.clients as f64, whole(profile.access.max_clients));
        limit(subject, "access Mbps", station.access_mbps, profile.access.capacity_mbps);
        limit(subject, "uplink Mbps", station.load_mbps, instance.nodes[id].uplink_mbps());
    }
    limit(Subject::Plan, "cost", plan.cost(instance), instance.limits.budget);
    limit(Subject::Plan, "routers", plan.routers.len() as f64, whole(instance.limits.max_routers));

    let new_gateways = instance.gateways().filter(|&gateway| !instance.nodes[gateway].is_existing_gateway()).count();
    limit(Subject::Plan, "new gateways", new_gateways as f64, Some(instance.limits.max_new_gateways as f64));

    let Some(airtime) = profile.airtime() else { return };
    for (&id, station) in &evaluation.stations {
        let downlinks = station.children.iter().filter_map(|child| evaluation.links.get(child));
        let channels: BTreeSet<_> = downlinks.map(|link| link.channel).collect();
        let radios = instance.nodes[id].downlink_radios();
        if channels.len() > radios {
            let detail = format!("has children on {} channels but radios for {radios}", channels.len());
            evaluation.violations.push(violation(Rule::Channel, id, detail));
        }
    }
    for link in evaluation.links.values().filter(|link| !airtime.channels.contains(&link.channel)) {
        let detail = format!("has an uplink on channel {}, which is not in the region's list", link.channel);
        evaluation.violations.push(violation(Rule::Channel, link.child, detail));
    }
}
