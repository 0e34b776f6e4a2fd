//! An access radio takes only so many clients, and so much demand and airtime.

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

/// One radio's own clients have a lower ceiling than its channel has.
pub struct OwnAirtime;

impl Rule for OwnAirtime {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let own_ceiling = facts.device(node).access?.air.as_ref()?.own_ceiling;
        let radios = &facts.evaluation.stations[&node].access;
        let airtime = radios.iter().map(|radio| radio.airtime).fold(0.0, f64::max);
        Some(Gauge { amount: airtime / own_ceiling, limit: 1.0 })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        let percent = 100.0 * gauge.amount;
        (Topic::Capacity, format!("has clients that take {percent:.1}% of the airtime that one radio may"))
    }

    fn depends_on_routes(&self) -> bool {
        false
    }
}
