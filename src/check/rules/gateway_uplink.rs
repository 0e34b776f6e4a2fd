//! A gateway's wired connection carries all that is served below it.

use super::{Facts, Gauge, Rule};
use crate::check::Topic;
use crate::model::NodeId;

pub struct GatewayUplink;

impl Rule for GatewayUplink {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        Some(Gauge { amount: facts.evaluation.stations[&node].load_mbps, limit: facts.device(node).uplink_mbps? })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        gauge.over_limit_on("uplink Mbps")
    }
}
