//! No router is more hops of the mesh from its gateway, or from the last feeder, than the profile allows; and no feeder
//! ends more hops from the gateway than its radios allow.

use super::{Facts, Gauge, Rule};
use crate::check::Topic;
use crate::model::NodeId;

pub struct Hops;

impl Rule for Hops {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let (station, aim) = (&facts.evaluation.stations[&node], facts.evaluation.links.get(&node)?.aim);
        let (hops, most) = match aim {
            Some(aim) => (station.hops, facts.problem.feeders_of(aim)?.iter().map(|feeder| feeder.max_hops).min()?),
            None => (station.mesh_hops, facts.problem.profile.max_hops?),
        };
        Some(Gauge { amount: hops as f64, limit: most as f64 })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        gauge.over_limit_on("hops")
    }
}
