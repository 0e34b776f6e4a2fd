//! Finding the poles that a planner names.

use std::collections::BTreeMap;

use super::matching::Matched;
use crate::base::error::Result;
use crate::gis::{LonLat, Projection};
use crate::input::{Job, SAME_POLE_M};
use crate::model::{Built, DeviceId, Equipment, NodeId, PointIndex, Xy};

pub struct Names<'a> {
    pub job: &'a Job,
    pub earlier: Option<&'a Matched>,
    projection: Projection,
    index: std::cell::OnceCell<PointIndex<NodeId>>,
}

impl<'a> Names<'a> {
    pub fn new(job: &'a Job, earlier: Option<&'a Matched>) -> Result<Self> {
        Ok(Self { job, earlier, projection: Projection::centred_on(job.catalogue.centre)?, index: Default::default() })
    }

    /// The poles within `radius_m`, the nearest first.
    pub fn near(&self, position: LonLat, radius_m: f64) -> Vec<NodeId> {
        let (instance, Ok(at)) = (&self.job.problem.instance, self.projection.to_metres(position)) else {
            return Vec::new();
        };
        let place = |node: NodeId| -> Xy { instance.nodes[node].at };
        let index = self.index.get_or_init(|| PointIndex::new(instance.node_ids().map(|node| (place(node), node))));
        index.nearest_first(at).take_while(|&node| place(node).distance_m(at) <= radius_m).collect()
    }

    /// By a position, a router id of the earlier plan, or a site id. Where a site id repeats, the poles with a router are
    /// meant. A position with no pole gives an empty list: that a pole has left the inventory since is no fault.
    pub fn poles(&self, name: &str) -> Option<Vec<NodeId>> {
        let (name, catalogue, no_names) = (name.trim(), &self.job.catalogue, BTreeMap::new());
        let degrees = name.strip_prefix('@').and_then(|at| at.split_once(' '));
        if let Some(position) = degrees.and_then(|(x, y)| Some(LonLat { x: x.parse().ok()?, y: y.parse().ok()? })) {
            return Some(self.near(position, SAME_POLE_M));
        }
        let names = self.earlier.map_or(&no_names, |earlier| &earlier.names);
        let is_meant = |id: &String| {
            id.eq_ignore_ascii_case(name) && (id == name || catalogue.nodes.iter().all(|label| label.id != name))
        };
        if let Some((&node, _)) = names.iter().find(|(_, id)| is_meant(id)) {
            return Some(vec![node]);
        }
        let (used, unused): (Vec<_>, Vec<_>) =
            catalogue.nodes_with_id(name).into_iter().partition(|n| names.contains_key(n));
        let (gateways, sites): (Vec<_>, Vec<_>) =
            if used.is_empty() { unused } else { used }.into_iter().partition(|&node| self.is_gateway(node));
        [sites, gateways].into_iter().find(|nodes| !nodes.is_empty())
    }

    /// From two names with a colon or a comma between them, which a name may itself hold.
    pub fn links(&self, ends: &str) -> Option<Vec<(NodeId, NodeId)>> {
        let mut splits = ends.match_indices([':', ',']).map(|(place, _)| (&ends[..place], &ends[place + 1..]));
        let (ones, others) = splits.find_map(|(a, b)| self.poles(a).zip(self.poles(b)))?;
        Some(ones.into_iter().flat_map(|a| others.iter().map(move |&b| (a, b))).collect())
    }

    pub fn is_gateway(&self, node: NodeId) -> bool {
        self.job.problem.instance.nodes[node].is_existing_gateway()
    }

    /// What stands on the pole, if it was built as the earlier plan has it.
    pub fn built_as_planned(&self, node: NodeId) -> Built {
        let (instance, plan) = (&self.job.problem.instance, self.earlier.map(|earlier| &earlier.plan));
        if self.is_gateway(node) || plan.is_some_and(|plan| plan.equipment(instance, node) == Some(Equipment::Gateway))
        {
            return Built::Gateway;
        }
        Built::Router(
            plan.and_then(|plan| plan.device_choices.get(&node))
                .map(|choice| choice.device)
                .filter(|&device| device != DeviceId::PROFILE),
        )
    }
}
