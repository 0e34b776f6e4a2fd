//! Finding a saved plan's features among a job's sites and points.

use std::collections::{BTreeMap, BTreeSet};

use super::places::{Places, stand_on_own_rows};
use super::saved::{SavedPlan, stated_reason};
use super::saved_links::SavedLinks;
use crate::base::error::Result;
use crate::gis::Projection;
use crate::input::Job;
use crate::model::{DemandId, DeviceChoice, Equipment, NodeId, Plan, Reason};
use crate::network::Hindrance;
use crate::output::SavedFeature;

/// A saved plan's decisions, in terms of a job's nodes and points.
pub struct Matched {
    pub plan: Plan,
    pub names: BTreeMap<NodeId, String>,
    /// The input point of each feature of the demand layer.
    pub points: Vec<Option<DemandId>>,
    /// Why each point is said to be unserved.
    pub reasons: Vec<Option<Reason>>,
    /// What could not be matched, worded for the planner.
    pub faults: Vec<String>,
}

impl Matched {
    /// What the plan says that the planner has asked for which keeps the point unserved.
    pub fn hindrance(&self, point: DemandId) -> Option<Hindrance> {
        match self.reasons[point]? {
            Reason::OverBudget | Reason::BeyondTarget => Some(Hindrance::Limit),
            Reason::NotProtected => Some(Hindrance::Protection),
            _ => None,
        }
    }
}

impl SavedPlan {
    pub fn match_to(&self, job: &mut Job) -> Result<Matched> {
        stand_on_own_rows(&self.routers, job)?;
        let (instance, projection) = (&job.problem.instance, Projection::centred_on(job.catalogue.centre)?);
        let mut matched = Matched {
            plan: Plan::empty(instance),
            names: BTreeMap::new(),
            points: Vec::new(),
            reasons: vec![None; instance.demand.len()],
            faults: Vec::new(),
        };
        let listed_names: BTreeSet<_> = self.routers.iter().filter_map(|feature| feature.text("router_id")).collect();
        let mut by_name = BTreeMap::new();
        let mut places = Places::new(&projection, instance.nodes.iter().map(|node| node.at), &job.catalogue.nodes);
        for (number, feature) in (1..).zip(&self.routers) {
            let Some(name) = feature.text("router_id") else {
                matched.faults.push(format!("[site] feature {number} of routers.geojson has no router_id"));
                continue;
            };
            let is_gateway = feature.text("role").as_deref() == Some("gateway");
            let equipment = if is_gateway { Equipment::Gateway } else { Equipment::Router };
            // An excluded site is taken, for the checker to say what is wrong with it.
            let fits = |index: usize| {
                instance.nodes[index].can_hold(equipment) || !is_gateway && !instance.nodes[index].is_usable()
            };
            let node = places.take(feature, "site_id", fits).map(NodeId);
            match node {
                _ if by_name.contains_key(&name) => {
                    matched.faults.push(format!("[site] the router_id {name} is used twice"))
                }
                None if is_gateway => matched.faults.push(format!("[site] {name} is not one of the input's gateways")),
                None => matched.faults.push(format!("[site] {name} does not stand on a candidate site of its own")),
                Some(node) => {
                    matched.names.insert(node, name.clone());
                    matched
                        .plan
                        .new_gateways
                        .extend((is_gateway && instance.nodes[node].is_fibre_point()).then_some(node));
                    let (access, channel) =
                        (&job.problem.profile.access, feature.text("access_channel").and_then(|c| c.parse().ok()));
                    match_device(job, node, &name, feature, &mut matched);
                    // Where airtime is counted, this is for the checker to find.
                    if job.problem.has_access_radio(node, equipment)
                        && job.problem.profile.has_access_at_2_4_ghz(matched.plan.device_choice(instance, node).device)
                        && access.air.is_none()
                        && !access.channels.is_empty()
                        && channel.is_none_or(|c| !access.channels.contains(&c))
                    {
                        matched
                            .faults
                            .push(format!("[channel] {name} has an access channel that is not in the profile's list"));
                    }
                    matched.plan.access_channels.extend(channel.map(|channel| (node, channel)));
                    by_name.insert(name, (node, feature));
                }
            }
        }
        self.match_parents(job, &by_name, &mut matched);

        let mut places = Places::new(&projection, instance.demand.iter().map(|point| point.at), &job.catalogue.demand);
        for feature in &self.demand {
            let (point, id) = (places.take(feature, "demand_id", |_| true).map(DemandId), feature.cell("demand_id"));
            matched.points.push(point);
            point.inspect(|&point| matched.reasons[point] = stated_reason(feature));
            match (point, feature.text("router_id")) {
                (None, _) => matched
                    .faults
                    .push(format!("[association] demand point {id} is not in the input, or is listed twice")),
                (Some(point), Some(name)) => match by_name.get(&name) {
                    Some(&(node, _)) => matched.plan.serving[point] = Some(node),
                    // Its one fault has been listed already.
                    None if listed_names.contains(&name) => {}
                    None => matched
                        .faults
                        .push(format!("[association] demand point {id} is served by {name}, which is not in the plan")),
                },
                (Some(_), None) if feature.text("reason").is_none() => {
                    matched.faults.push(format!("[association] demand point {id} is unserved but has no reason"));
                }
                _ => {}
            }
        }
        let missing = (0..).zip(&job.catalogue.demand).filter(|(index, _)| !places.taken.contains(index));
        matched.faults.extend(
            missing.map(|(_, label)| format!("[association] demand point {} is missing from demand.geojson", label.id)),
        );
        Ok(matched)
    }

    /// Parents are the routers layer's; only channels and aims come from the layers of links.
    fn match_parents(&self, job: &Job, by_name: &BTreeMap<String, (NodeId, &SavedFeature)>, matched: &mut Matched) {
        let [links, backups] = [&self.links, &self.backups].map(|layer| SavedLinks::of(job, layer));
        for (name, &(node, feature)) in by_name {
            let parent_name = feature.text("parent_id");
            if matched.plan.equipment(&job.problem.instance, node) == Some(Equipment::Gateway) {
                matched
                    .faults
                    .extend(parent_name.map(|_| format!("[connection] {name} is a gateway, but has a parent")));
                continue;
            }
            let uplink = parent_name.and_then(|parent_name| {
                let Some(&(parent, _)) = by_name.get(&parent_name) else {
                    matched
                        .faults
                        .push(format!("[connection] {name} names the parent {parent_name}, which is not in the plan"));
                    return None;
                };
                let (problem, plan) = (&job.problem, &matched.plan);
                let equipment = plan.equipment(&problem.instance, parent).unwrap_or(Equipment::Router);
                let radios = problem.downlink_radios(
                    parent,
                    equipment,
                    plan.device_choice(&problem.instance, parent).device,
                    true,
                );
                Some(links.uplink((node, name), (parent, &parent_name), radios))
            });
            matched.plan.routers.insert(node, uplink);
            if let Some(backup_name) = feature.text("backup_parent_id") {
                // An unknown backup is given as the router itself, which the checker then turns down.
                let parent = by_name.get(&backup_name).map_or(node, |entry| entry.0);
                let of_mesh =
                    backups.mesh(parent, feature.text("backup_channel").and_then(|channel| channel.parse().ok()));
                matched
                    .plan
                    .backups
                    .insert(node, backups.feeder((node, name), (parent, &backup_name)).unwrap_or(of_mesh));
            }
        }
    }
}

fn match_device(job: &Job, node: NodeId, name: &str, feature: &SavedFeature, matched: &mut Matched) {
    let Some((catalogue, device)) =
        job.problem.profile.given_devices().filter(|catalogue| catalogue.lists_routers()).zip(feature.text("device"))
    else {
        return;
    };
    let channel_5ghz = feature.text("access_channel_5ghz").and_then(|channel| channel.parse().ok());
    match catalogue.named(&device) {
        Some(device) => drop(matched.plan.device_choices.insert(node, DeviceChoice { device, channel_5ghz })),
        None => {
            matched.faults.push(format!("[device] {name} is the device \"{device}\", which is not in the catalogue"))
        }
    }
}
