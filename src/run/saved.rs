//! Reading a plan folder back, edits and all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::gis::{Datums, Projection};
use crate::input::{Inputs, Job, Label};
use crate::model::{Channel, DemandId, NodeId, Plan, PointIndex, Role, Uplink, Xy};
use crate::output::{
    Manifest, SETTINGS_FILE, SUMMARY_FILE, SavedFeature, Summary, SummaryFile, TRANSFORMATIONS_FILE,
    finish_interrupted_write, read_layer,
};
use crate::project::{Settings, check_version};

/// A feature this near an input's position is that input.
const SAME_PLACE_M: f64 = 0.5;

pub struct SavedPlan {
    pub summary: Summary,
    manifest: Manifest,
    pub routers: Vec<SavedFeature>,
    pub links: Vec<SavedFeature>,
    pub demand: Vec<SavedFeature>,
}

/// A saved plan's decisions, in terms of a job's nodes and points.
pub struct Matched {
    pub plan: Plan,
    pub names: BTreeMap<NodeId, String>,
    pub access_channels: BTreeMap<NodeId, Channel>,
    /// The input point of each feature of the demand layer.
    pub points: Vec<Option<DemandId>>,
    /// What could not be matched, worded for the planner.
    pub faults: Vec<String>,
}

impl SavedPlan {
    pub fn read(folder: &Path) -> Result<Self> {
        finish_interrupted_write(folder)?;
        let path = folder.join(SUMMARY_FILE);
        let remedy = "name a folder that `meshplan plan` wrote.";
        let bytes =
            std::fs::read(&path).map_err(|cause| Error::in_file(&path, format!("cannot be read: {cause}"), remedy))?;
        let SummaryFile::<Summary> { summary, manifest } = serde_json::from_slice(&bytes)
            .map_err(|cause| Error::in_file(&path, format!("it is not a plan's summary: {cause}"), remedy))?;
        check_version(Some(summary.format_version)).map_err(|error| error.within(path.display()))?;
        let layer = |name: &str| read_layer(&folder.join(format!("{name}.geojson")));
        Ok(Self { summary, manifest, routers: layer("routers")?, links: layer("links")?, demand: layer("demand")? })
    }

    /// The settings that made it. If the folder has moved without its inputs, they are sought where they were.
    pub fn settings(&self, folder: &Path) -> Result<Settings> {
        let path = folder.join(SETTINGS_FILE);
        let mut settings = Settings::from_file(&path)?;
        settings.fall_back_on(&Settings::from_file_in(&path, Path::new(&self.manifest.written_to))?);
        Ok(settings)
    }

    /// A reader that places the inputs as they were placed for this plan.
    pub fn inputs(folder: &Path) -> Result<Inputs> {
        let path = folder.join(TRANSFORMATIONS_FILE);
        let datums = match std::fs::read_to_string(&path) {
            Ok(text) => Datums::from_json(&text).map_err(|cause| {
                Error::in_file(
                    &path,
                    format!("it is damaged: {cause}"),
                    "restore it, or delete it to use this machine's own.",
                )
            })?,
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Datums::default(),
            Err(cause) => return Err(Error::unreadable(&path, &cause)),
        };
        Ok(Inputs::on(datums))
    }

    /// The fibre points that the saved plan has as gateways become the job's too.
    pub fn match_to(&self, job: &mut Job) -> Result<Matched> {
        let (nodes, projection) = (&mut job.problem.instance.nodes, Projection::centred_on(job.catalogue.centre)?);
        let mut places = Places::new(&projection, nodes.iter().map(|node| node.at).collect(), &job.catalogue.nodes);
        for feature in self.routers.iter().filter(|feature| feature.text("role").as_deref() == Some("gateway")) {
            let can_be_gateway = |index: usize| matches!(nodes[index].role, Role::Gateway { .. } | Role::Fibre { .. });
            places.take(feature, "site_id", can_be_gateway).inspect(|&index| nodes[index as usize].connect());
        }
        self.match_decisions(job)
    }

    fn match_decisions(&self, job: &Job) -> Result<Matched> {
        let (instance, projection) = (&job.problem.instance, Projection::centred_on(job.catalogue.centre)?);
        let mut matched = Matched {
            plan: Plan::empty(instance),
            names: BTreeMap::new(),
            access_channels: BTreeMap::new(),
            points: Vec::new(),
            faults: Vec::new(),
        };
        let listed_names: BTreeSet<_> = self.routers.iter().filter_map(|feature| feature.text("router_id")).collect();
        let mut by_name = BTreeMap::new();
        let mut places =
            Places::new(&projection, instance.nodes.iter().map(|node| node.at).collect(), &job.catalogue.nodes);
        for (number, feature) in (1..).zip(&self.routers) {
            let Some(name) = feature.text("router_id") else {
                matched.faults.push(format!("[site] feature {number} of routers.geojson has no router_id"));
                continue;
            };
            let is_gateway = feature.text("role").as_deref() == Some("gateway");
            let node = places
                .take(feature, "site_id", |index| {
                    instance.nodes[index].is_gateway() == is_gateway
                        && !matches!(instance.nodes[index].role, Role::Fibre { .. })
                })
                .map(NodeId);
            match node {
                _ if by_name.contains_key(&name) => {
                    matched.faults.push(format!("[site] the router_id {name} is used twice"))
                }
                None if is_gateway => matched.faults.push(format!("[site] {name} is not one of the input's gateways")),
                None => matched.faults.push(format!("[site] {name} does not stand on a candidate site of its own")),
                Some(node) => {
                    matched.names.insert(node, name.clone());
                    let (access, channel) =
                        (&job.problem.profile.access, feature.text("access_channel").and_then(|c| c.parse().ok()));
                    if job.problem.has_access_radio(node)
                        && !access.channels.is_empty()
                        && channel.is_none_or(|c| !access.channels.contains(&c))
                    {
                        matched
                            .faults
                            .push(format!("[channel] {name} has an access channel that is not in the profile's list"));
                    }
                    matched.access_channels.extend(channel.map(|channel| (node, channel)));
                    by_name.insert(name, (node, feature));
                }
            }
        }
        self.match_parents(job, &by_name, &mut matched);

        let mut places =
            Places::new(&projection, instance.demand.iter().map(|point| point.at).collect(), &job.catalogue.demand);
        for feature in &self.demand {
            let (point, id) = (places.take(feature, "demand_id", |_| true).map(DemandId), feature.cell("demand_id"));
            matched.points.push(point);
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

    /// Parents are the routers layer's; only channels come from the links layer.
    fn match_parents(&self, job: &Job, by_name: &BTreeMap<String, (NodeId, &SavedFeature)>, matched: &mut Matched) {
        let channel_of = |link: &SavedFeature| link.text("channel")?.parse::<Channel>().ok();
        let links: Vec<_> =
            self.links.iter().filter_map(|l| Some((l.text("from_id")?, l.text("to_id")?, channel_of(l)?))).collect();
        let own: BTreeMap<_, _> = links.iter().map(|(from, to, channel)| (from, (to, *channel))).collect();
        let downlink: BTreeMap<_, _> = links.iter().map(|(_, to, channel)| (to, *channel)).collect();
        // Where a link's level is its channel, the channel is no decision.
        let tuned = |channel: Option<Channel>| {
            job.problem.profile.backhaul.airtime().map_or(0, |airtime| channel.unwrap_or(airtime.channels[0]))
        };
        for (name, &(node, feature)) in by_name {
            let parent_name = feature.text("parent_id");
            if job.problem.instance.nodes[node].is_gateway() {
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
                // A router moved to another parent joins that parent's channel.
                let unchanged = own.get(name).filter(|(to, _)| **to == parent_name).map(|link| link.1);
                let channel = unchanged.or(downlink.get(&parent_name).copied()).or(own.get(name).map(|link| link.1));
                Some(Uplink { parent, channel: tuned(channel) })
            });
            matched.plan.routers.insert(node, uplink);
            if let Some(backup_name) = feature.text("backup_parent_id") {
                // An unknown backup is given as the router itself, which the checker then turns down.
                let parent = by_name.get(&backup_name).map_or(node, |entry| entry.0);
                matched.plan.backups.insert(
                    node,
                    Uplink { parent, channel: tuned(feature.text("backup_channel").and_then(|c| c.parse().ok())) },
                );
            }
        }
    }
}

/// Finds each feature an input of its own, by position. Ids may repeat, so they only break ties.
struct Places<'a> {
    projection: &'a Projection,
    positions: Vec<Xy>,
    labels: &'a [Label],
    index: PointIndex<u32>,
    taken: BTreeSet<u32>,
}

impl<'a> Places<'a> {
    fn new(projection: &'a Projection, positions: Vec<Xy>, labels: &'a [Label]) -> Self {
        Self {
            projection,
            index: PointIndex::new(positions.iter().copied().zip(0..)),
            positions,
            labels,
            taken: BTreeSet::new(),
        }
    }

    fn take(&mut self, feature: &SavedFeature, id_field: &str, fits: impl Fn(usize) -> bool) -> Option<u32> {
        let (at, id) = (
            self.projection
                .to_metres(*feature.positions.first().filter(|at| at.x.abs() <= 360.0 && at.y.abs() <= 90.0)?)
                .ok()?,
            feature.text(id_field),
        );
        let free =
            self.index.within(at, SAME_PLACE_M).filter(|index| !self.taken.contains(index) && fits(*index as usize));
        let best = free.min_by_key(|&index| {
            let distance_mm = (self.positions[index as usize].distance_m(at) * 1e3) as u32;
            (id.as_ref() != Some(&self.labels[index as usize].id), distance_mm, index)
        })?;
        self.taken.insert(best);
        Some(best)
    }
}
