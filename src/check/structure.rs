//! Sites, trees, associations and links; and the hops and loads that follow from them.

use super::{Evaluation, Link, Station, Subject, Topic, Violation, violation};
use crate::model::{Channel, Equipment, NodeId, Plan, Role, Uplink};
use crate::radio::Problem;
use crate::radio::sight::Sight;

pub fn evaluate(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) {
    place_stations(problem, plan, evaluation);
    let outwards = follow_trees(problem, plan, evaluation);
    associate(problem, plan, evaluation);
    access_channel_faults(problem, evaluation);
    for &child in outwards.iter().rev() {
        let Some(uplink) = plan.uplink(child).filter(|_| evaluation.stations[&child].equipment == Equipment::Router)
        else {
            continue;
        };
        let link = link(problem, child, &evaluation.stations[&child], uplink, problem.sight(child, uplink.parent));
        evaluation.stations.entry(link.parent).and_modify(|parent| parent.load_mbps += link.load_mbps);
        evaluation.violations.extend(link_faults(problem, &link));
        evaluation.links.insert(child, link);
    }
    for (&router, &backup) in plan.backups.iter().filter(|(router, _)| evaluation.links.contains_key(router)) {
        if let Some(parent) = evaluation.stations.get(&backup.parent) {
            let turned = Station { hops: parent.hops + 1, ..evaluation.stations[&router].clone() };
            evaluation
                .backups
                .insert(router, link(problem, router, &turned, backup, problem.sight(router, backup.parent)));
        }
    }
}

/// With its utilisation still to be worked out.
pub fn link(problem: &Problem, child: NodeId, station: &Station, uplink: Uplink, sight: Sight) -> Link {
    let (radio, length_m) =
        (problem.device(child, station.equipment).backhaul, problem.link_length_m(child, uplink.parent));
    Link {
        child,
        parent: uplink.parent,
        length_m,
        rate_mbps: radio.rate_on_mbps(uplink.channel, length_m).unwrap_or(0.0),
        load_mbps: station.load_mbps,
        channel: if radio.airtime().is_some() { uplink.channel } else { station.hops as Channel },
        sight,
        utilisation: 0.0,
    }
}

fn place_stations(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) {
    for (id, node) in problem.instance.node_ids().zip(&problem.instance.nodes) {
        let (equipment, has_router) = (plan.equipment(&problem.instance, id), plan.routers.contains_key(&id));
        if let Some(equipment) = equipment {
            let gateway = (equipment == Equipment::Gateway).then_some(id);
            let access_channel = plan.access_channels.get(&id).copied();
            evaluation.stations.insert(id, Station { equipment, gateway, access_channel, ..Station::default() });
        }
        let fault = match (node.role, equipment) {
            (_, Some(Equipment::Gateway)) if has_router => "is a gateway, so it cannot be a router too",
            _ if plan.new_gateways.contains(&id) && !node.is_fibre_point() => {
                "is a new gateway where no fibre is offered"
            }
            (Role::Excluded, Some(Equipment::Router)) => "stands on an excluded site",
            (Role::Required, None) => "is required but has no router",
            (Role::Existing, None) => "has an existing router that the plan leaves out",
            _ => continue,
        };
        evaluation.violations.push(violation(Topic::Site, id, fault));
    }
}

/// Returns the stations that reach a gateway, parents before their children.
fn follow_trees(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) -> Vec<NodeId> {
    for &router in
        plan.routers.keys().filter(|&&router| plan.equipment(&problem.instance, router) == Some(Equipment::Router))
    {
        if let Some(parent) = plan.uplink(router).and_then(|uplink| evaluation.stations.get_mut(&uplink.parent)) {
            parent.children.push(router);
        }
    }
    let mut outwards: Vec<_> = plan.gateways(&problem.instance).collect();
    let mut next = 0;
    while let Some(parent) = outwards.get(next).map(|node| evaluation.stations[node].clone()) {
        for &child in &parent.children {
            evaluation
                .stations
                .entry(child)
                .and_modify(|child| (child.gateway, child.hops) = (parent.gateway, parent.hops + 1));
        }
        outwards.extend(parent.children);
        next += 1;
    }
    for (&router, _) in evaluation.stations.iter().filter(|(_, station)| station.gateway.is_none()) {
        let detail = match plan.uplink(router) {
            None => "has no parent",
            Some(uplink) if !evaluation.stations.contains_key(&uplink.parent) => "has a parent that is not in the plan",
            Some(_) => "reaches no gateway: its parents end nowhere or run in a loop",
        };
        evaluation.violations.push(violation(Topic::Connection, router, detail));
    }
    outwards
}

fn associate(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) {
    for (point, &node) in problem.instance.demand_ids().zip(&plan.serving) {
        let Some(node) = node else { continue };
        let demand = &problem.instance.demand[point];
        let mut fault = |detail: String| {
            evaluation.violations.push(Violation { topic: Topic::Association, subject: Subject::Point(point), detail });
        };
        let Some(station) = evaluation.stations.get_mut(&node) else {
            fault("is served from a site that has no router".into());
            continue;
        };
        station.clients += 1;
        station.access_mbps += demand.mbps;
        station.load_mbps += demand.mbps;
        if problem.device(node, station.equipment).access.is_none() {
            fault("is served by a gateway, and gateways serve no clients in this profile".into());
        } else if !problem.reaches(node, point) {
            fault(format!(
                "is out of reach of its router, {:.1} m away",
                demand.at.distance_m(problem.instance.nodes[node].at)
            ));
        } else if problem.profile.access.air.is_some() {
            let rate_mbps = problem.access_rate_mbps(node, point, problem.is_walled(node, point));
            station.access_airtime += rate_mbps.map_or(0.0, |rate_mbps| demand.mbps / rate_mbps);
        }
    }
}

/// Where airtime is counted, an access radio's channel is a decision like any other.
fn access_channel_faults(problem: &Problem, evaluation: &mut Evaluation) {
    for (&node, station) in &evaluation.stations {
        let access = problem.device(node, station.equipment).access.filter(|access| access.air.is_some());
        let is_tuned = |channels: &[Channel]| {
            station.access_channel.map_or(station.access_airtime == 0.0, |channel| channels.contains(&channel))
        };
        if access.is_some_and(|access| !is_tuned(&access.channels)) {
            evaluation.violations.push(violation(
                Topic::Channel,
                node,
                "has no access channel, or one that is not in the profile's list",
            ));
        }
    }
}

pub fn link_faults(problem: &Problem, link: &Link) -> impl Iterator<Item = Violation> {
    let is_lawful = problem.profile.backhaul.has_channel(link.channel);
    let channel_fault =
        (!is_lawful).then(|| format!("has an uplink on channel {}, which is not in the region's list", link.channel));
    let faults = [(Topic::Link, path_fault(problem, link)), (Topic::Channel, channel_fault)];
    faults.into_iter().filter_map(|(topic, detail)| Some(violation(topic, link.child, detail?)))
}

fn path_fault(problem: &Problem, link: &Link) -> Option<String> {
    if link.rate_mbps == 0.0 {
        let longest_m = problem.profile.backhaul.steps_on(link.channel).last().map_or(0.0, |step| step.reach_m);
        Some(format!("has an uplink of {:.1} m, and the longest possible is {longest_m:.1} m", link.length_m))
    } else if problem.instance.is_rejected(link.child, link.parent) {
        Some("uses a link that was rejected".into())
    } else {
        (link.sight == Sight::Blocked).then(|| "has an uplink that an obstacle blocks".into())
    }
}
