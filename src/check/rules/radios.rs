//! A station's children use no more channels than it has downlink radios.

use std::collections::BTreeSet;

use super::{Facts, Gauge, Rule};
use crate::check::Topic;
use crate::model::NodeId;

pub struct Radios;

impl Rule for Radios {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let (device, children) = (facts.device(node), &facts.evaluation.stations[&node].children);
        device.backhaul.airtime()?;
        let downlinks = children.iter().filter_map(|child| facts.evaluation.links.get(child));
        let channels: BTreeSet<_> = downlinks.map(|link| link.channel).collect();
        Some(Gauge { amount: channels.len() as f64, limit: device.downlink_radios as f64 })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        (Topic::Channel, format!("has children on {} channels but radios for {}", gauge.amount, gauge.limit))
    }
}
