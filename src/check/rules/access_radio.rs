//! An access radio takes only so many clients, and so much demand.

use super::{Facts, Gauge, Rule};
use crate::check::Topic;
use crate::model::NodeId;

pub struct AccessClients;

impl Rule for AccessClients {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        Some(Gauge {
            amount: facts.evaluation.stations[&node].places,
            limit: facts.device(node).access?.max_clients? as f64,
        })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        gauge.over_limit_on("clients")
    }
}

pub struct AccessLoad;

impl Rule for AccessLoad {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        Some(Gauge {
            amount: facts.evaluation.stations[&node].access_mbps,
            limit: facts.device(node).access?.capacity_mbps?,
        })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        gauge.over_limit_on("access Mbps")
    }
}
