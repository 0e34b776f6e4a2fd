//! No router is more hops from its gateway than the profile allows.

use super::{Facts, Gauge, Rule};
use crate::check::Topic;
use crate::model::NodeId;

pub struct Hops;

impl Rule for Hops {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        Some(Gauge {
            amount: facts.evaluation.stations[&node].hops as f64,
            limit: facts.problem.profile.max_hops? as f64,
        })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        gauge.over_limit_on("hops")
    }
}
