//! Sites, trees, associations and links; and the hops and loads that follow from them.

use super::{AccessRadio, Evaluation, Link, Station, Subject, Topic, Violation, violation};
use crate::model::{AccessBand, Channel, Equipment, NodeId, Plan, Role, Uplink};
use crate::radio::sight::Sight;
use crate::radio::{Problem, channel_number};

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
        let ends = [child, uplink.parent].map(|end| &evaluation.stations[&end]);
        let link = link(problem, child, ends, uplink, problem.sight_of(child, uplink));
        evaluation.stations.entry(link.parent).and_modify(|parent| parent.load_mbps += link.load_mbps);
        evaluation.violations.extend(link_faults(problem, &link));
        evaluation.links.insert(child, link);
    }
    for (&router, &backup) in plan.backups.iter().filter(|(router, _)| evaluation.links.contains_key(router)) {
        if let Some(parent) = evaluation.stations.get(&backup.parent) {
            let turned = Station { hops: parent.hops + 1, ..evaluation.stations[&router].clone() };
            evaluation
                .backups
                .insert(router, link(problem, router, [&turned, parent], backup, problem.sight_of(router, backup)));
        }
    }
}

/// With its utilisation still to be worked out.
pub fn link(problem: &Problem, child: NodeId, [station, parent]: [&Station; 2], uplink: Uplink, sight: Sight) -> Link {
    let devices = [station.choice.device, parent.choice.device];
    let hop = problem.hop(child, uplink, devices);
    Link {
        child,
        parent: uplink.parent,
        length_m: problem.link_length_m(child, uplink.parent),
        rate_mbps: hop.map_or(0.0, |hop| hop.rate_mbps),
        throughput_mbps: hop.map_or(0.0, |hop| hop.throughput_mbps),
        signal: hop.and_then(|hop| hop.signal),
        load_mbps: station.load_mbps,
        channel: if problem.profile.backhaul.airtime().is_some() { uplink.channel } else { station.hops as Channel },
        aim: uplink.aim,
        ends: hop.and(problem.link_ends(child, uplink, devices)).map(Box::new),
        sight,
        utilisation: 0.0,
    }
}

fn place_stations(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) {
    for (id, node) in problem.instance.node_ids().zip(&problem.instance.nodes) {
        let (equipment, has_router) = (plan.equipment(&problem.instance, id), plan.routers.contains_key(&id));
        if let Some(equipment) = equipment {
            let gateway = (equipment == Equipment::Gateway).then_some(id);
            let choice = plan.device_choice(&problem.instance, id);
            let access = AccessBand::ALL.map(|band| {
                let end = problem.access_end(id, choice, band);
                let channel = match band {
                    AccessBand::Ghz2_4 => plan.access_channels.get(&id).copied(),
                    AccessBand::Ghz5 => end.and(choice.channel_5ghz),
                };
                AccessRadio { channel, end, ..AccessRadio::default() }
            });
            evaluation.stations.insert(id, Station { equipment, gateway, choice, access, ..Station::default() });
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
        for (child, uplink) in parent.children.iter().filter_map(|&child| Some((child, plan.uplink(child)?))) {
            evaluation.stations.entry(child).and_modify(|child| child.hang_on(&parent, uplink));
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
        station.places += f64::from(demand.places);
        station.access_mbps += demand.mbps;
        station.load_mbps += demand.mbps;
        if problem.device(node, station.equipment).access.is_none() {
            fault("is served by a gateway, and gateways serve no clients in this profile".into());
        } else if !problem.reaches(node, point) {
            fault(format!(
                "is out of reach of its router, {:.1} m away",
                demand.at.distance_m(problem.instance.nodes[node].at)
            ));
        } else {
            match problem.reception(node, station.choice, point, problem.is_walled(node, point)) {
                Some(reception) => station.access[reception.band].airtime += demand.mbps / reception.rate_mbps,
                None => fault("is out of reach of the device that its router is".into()),
            }
        }
    }
}

/// Where airtime is counted, an access radio's channel is a decision like any other.
fn access_channel_faults(problem: &Problem, evaluation: &mut Evaluation) {
    for (&node, station) in &evaluation.stations {
        let access = problem.device(node, station.equipment).access.filter(|access| access.air.is_some());
        let is_tuned = |channels: &[Channel]| {
            let radio = &station.access[AccessBand::Ghz2_4];
            radio.channel.map_or(radio.airtime == 0.0, |channel| channels.contains(&channel))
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
    let is_lawful = match link.aim.and(problem.profile.given_devices()) {
        Some(catalogue) => catalogue.carrier(link.channel).is_some(),
        None => problem.profile.backhaul.has_channel(link.channel),
    };
    let channel_fault = (!is_lawful).then(|| {
        format!("has an uplink on channel {}, which is not in the region's list", channel_number(link.channel))
    });
    let faults = [(Topic::Link, path_fault(problem, link)), (Topic::Channel, channel_fault)];
    faults.into_iter().filter_map(|(topic, detail)| Some(violation(topic, link.child, detail?)))
}

fn path_fault(problem: &Problem, link: &Link) -> Option<String> {
    if link.rate_mbps == 0.0 && link.aim.is_some() {
        Some(format!(
            "has a feeder of {:.1} m that is too long for its radios, or that its parent's does not face",
            link.length_m
        ))
    } else if link.rate_mbps == 0.0
        && problem.profile.given_devices().is_some_and(|catalogue| catalogue.lists_routers())
    {
        Some(format!("has an uplink of {:.1} m, which the mesh radios of the two devices do not span", link.length_m))
    } else if link.rate_mbps == 0.0 {
        let longest_m = problem.profile.backhaul.steps_on(link.channel).last().map_or(0.0, |step| step.reach_m);
        Some(format!("has an uplink of {:.1} m, and the longest possible is {longest_m:.1} m", link.length_m))
    } else if problem.instance.is_rejected(link.child, link.parent) {
        Some("uses a link that was rejected".into())
    } else {
        (link.sight == Sight::Blocked).then(|| "has an uplink that an obstacle blocks".into())
    }
}
