//! The airtime of an access radio's clients, and of those of the radios that it hears, fits its channel.

use super::{Facts, Gauge, Rule};
use crate::check::{Evaluation, Topic};
use crate::model::NodeId;

pub struct AccessAir;

/// One radio's own clients have a lower ceiling.
pub struct OwnAir;

impl Rule for AccessAir {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let (air, stations) = (facts.device(node).access?.air.as_ref()?, &facts.evaluation.stations);
        let channel = stations[&node].access_channel?;
        let near = facts.index.access_radios_near(node, facts.problem.access_earshot_m()).into_iter();
        let airtime = |other: NodeId| {
            let hearing = facts.problem.access_hearing([node, other].map(|end| stations[&end].choice.device));
            hearing.map_or(0.0, |hearing| {
                stations[&other].access_airtime * facts.problem.heard_share(hearing, node, other).as_f64()
            })
        };
        let amount =
            near.filter(|other| stations[other].access_channel == Some(channel)).map(airtime).fold(0.0, |a, b| a + b)
                / air.ceiling;
        // A radio with nothing to send loses nothing, however full the air about it.
        Some(Gauge { amount: if stations[&node].access_airtime > 0.0 { amount } else { amount.min(1.0) }, limit: 1.0 })
    }

    fn fault(&self, facts: &Facts, node: NodeId, gauge: Gauge) -> (Topic, String) {
        let channel = facts.evaluation.stations[&node].access_channel.unwrap_or_default();
        let fullness = format!("{:.1}% full, on channel {channel}", 100.0 * gauge.amount);
        (Topic::Capacity, format!("has an access radio whose air is over capacity ({fullness})"))
    }

    fn depends_on_routes(&self) -> bool {
        false
    }

    fn record(&self, evaluation: &mut Evaluation, node: NodeId, gauge: Gauge) {
        evaluation.stations.entry(node).and_modify(|station| station.access_utilisation = Some(gauge.amount));
    }
}

impl Rule for OwnAir {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let own_ceiling = facts.device(node).access?.air.as_ref()?.own_ceiling;
        let station = &facts.evaluation.stations[&node];
        let airtime = station.access_airtime.max(station.at_5_ghz.map_or(0.0, |band| band.airtime));
        Some(Gauge { amount: airtime / own_ceiling, limit: 1.0 })
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        (
            Topic::Capacity,
            format!("has clients that take {:.1}% of the airtime that one radio may", 100.0 * gauge.amount),
        )
    }

    fn depends_on_routes(&self) -> bool {
        false
    }
}
