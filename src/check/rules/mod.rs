//! The capacity rules, a file each. Every one has a twin in `solve/rules`, and shares no code with it.

mod access_radio;
mod air;
mod gateway_uplink;
mod hops;
mod interference_sets;
mod radios;

use rayon::prelude::*;

use super::radio_index::RadioIndex;
use super::{Evaluation, Topic, violation};
use crate::base::wording::grouped;
use crate::model::{AccessBand, NodeId, RadioUse};
use crate::radio::{Device, Problem};

pub const RULES: [&dyn Rule; 10] = [
    &interference_sets::InterferenceSets,
    &air::Air(RadioUse::Uplink),
    &air::Air(RadioUse::Access(AccessBand::Ghz5)),
    &hops::Hops,
    &access_radio::AccessClients,
    &access_radio::AccessLoad,
    &air::Air(RadioUse::Access(AccessBand::Ghz2_4)),
    &access_radio::OwnAirtime,
    &gateway_uplink::GatewayUplink,
    &radios::Radios,
];

/// Allows for rounding in sums, and nothing more.
const TOLERANCE: f64 = 1e-9;

pub trait Rule: Sync {
    /// What the station uses and what it may use; `None` where the rule does not apply to it.
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge>;

    /// What to say of a station that is over its limit.
    fn fault(&self, facts: &Facts, node: NodeId, gauge: Gauge) -> (Topic, String);

    /// The other stations whose gauges this one's load or uplink counts against.
    fn sharers(&self, _facts: &Facts, _node: NodeId) -> Vec<NodeId> {
        Vec::new()
    }

    /// Whether a router that turns to another parent can change a gauge.
    fn depends_on_routes(&self) -> bool {
        true
    }

    /// Keeps the gauge, where the plan publishes it.
    fn record(&self, _evaluation: &mut Evaluation, _node: NodeId, _gauge: Gauge) {}
}

/// A plan's stations, links and loads.
pub struct Facts<'a> {
    pub problem: &'a Problem,
    pub evaluation: &'a Evaluation,
    pub index: &'a RadioIndex<'a>,
    /// The routers whose uplinks have changed channel since the index was made.
    pub retuned: &'a [NodeId],
}

impl Facts<'_> {
    pub fn device(&self, node: NodeId) -> Device<'_> {
        self.problem.device(node, self.evaluation.stations[&node].equipment)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Gauge {
    pub amount: f64,
    pub limit: f64,
}

impl Gauge {
    pub fn is_over(self) -> bool {
        self.amount > self.limit * (1.0 + TOLERANCE) + TOLERANCE
    }

    pub fn over_limit_on(self, what: &str) -> (Topic, String) {
        (Topic::Limit, format!("is over its limit on {what}: {} against {}", grouped(self.amount), grouped(self.limit)))
    }
}

pub fn evaluate(problem: &Problem, index: &RadioIndex, evaluation: &mut Evaluation) {
    let nodes = Vec::from_iter(evaluation.stations.keys().copied());
    for rule in RULES {
        let facts = Facts { problem, evaluation, index, retuned: &[] };
        let read = |&node: &NodeId| {
            let gauge = rule.gauge(&facts, node)?;
            Some((node, gauge, gauge.is_over().then(|| rule.fault(&facts, node, gauge))))
        };
        let readings: Vec<_> = nodes.par_iter().with_min_len(16).filter_map(read).collect();
        for (node, gauge, fault) in readings {
            rule.record(evaluation, node, gauge);
            evaluation.violations.extend(fault.map(|(topic, detail)| violation(topic, node, detail)));
        }
    }
}
