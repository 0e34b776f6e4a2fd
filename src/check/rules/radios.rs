//! A station's children use no more channels than it has downlink radios.

use std::collections::BTreeSet;

use super::{Facts, Gauge, Rule};
use crate::check::{Station, Topic};
use crate::model::NodeId;

pub struct Radios;

impl Rule for Radios {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        facts.device(node).backhaul.airtime()?;
        let (Station { equipment, choice, children, .. }, links) =
            (&facts.evaluation.stations[&node], &facts.evaluation.links);
        let of_mesh = |child: &NodeId| links.get(child).filter(|link| link.aim.is_none());
        let channels: BTreeSet<_> = children.iter().filter_map(of_mesh).map(|link| link.channel).collect();
        let radios = facts.problem.downlink_radios(node, *equipment, choice.device, of_mesh(&node).is_some());
        Some(Gauge { amount: channels.len() as f64, limit: radios as f64 })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        (Topic::Channel, format!("has children on {} channels but radios for {}", gauge.amount, gauge.limit))
    }
}
