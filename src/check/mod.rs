//! Recomputes a plan from its decisions alone and lists every violation. Shares no state with the solver.

mod equipment;
mod failover;
mod limits;
mod protection;
mod radio_index;
mod rules;
mod structure;
#[cfg(test)]
mod tests;

pub use failover::Failover;

use std::collections::BTreeMap;

use crate::model::{Aim, Channel, DemandId, DeviceChoice, Equipment, FeederRadio, NodeId, Plan, Uplink};
use crate::radio::sight::Sight;
use crate::radio::{End, Problem};

/// What a violation is about. The names appear in what `meshplan check` prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Site,
    Association,
    Connection,
    Link,
    Capacity,
    Channel,
    Limit,
    Backup,
    Protection,
    Device,
}

impl Topic {
    pub fn name(self) -> &'static str {
        match self {
            Self::Site => "site",
            Self::Association => "association",
            Self::Connection => "connection",
            Self::Link => "link",
            Self::Capacity => "capacity",
            Self::Channel => "channel",
            Self::Limit => "limit",
            Self::Backup => "backup",
            Self::Protection => "protection",
            Self::Device => "device",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Node(NodeId),
    Point(DemandId),
    Plan,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    pub topic: Topic,
    pub subject: Subject,
    pub detail: String,
}

/// A router or a gateway in the plan.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Station {
    pub equipment: Equipment,
    /// `None` for a router that reaches no gateway.
    pub gateway: Option<NodeId>,
    pub hops: usize,
    /// Since the last feeder.
    pub mesh_hops: usize,
    pub choice: DeviceChoice,
    pub feeder_radios: Vec<FeederRadio>,
    pub clients: usize,
    /// What they take of its access radio's places.
    pub places: f64,
    pub access_mbps: f64,
    /// By `AccessBand`.
    pub access: [AccessRadio; 2],
    /// All the demand served at or below it.
    pub load_mbps: f64,
    pub children: Vec<NodeId>,
}

/// One of a station's radios for clients.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct AccessRadio {
    pub channel: Option<Channel>,
    /// How the other radios hear it. It is `None` if the device has no such radio, or its airtime is not counted.
    pub end: Option<End>,
    /// The share of time that its own clients take at their rates.
    pub airtime: f64,
    /// How full they and its neighbours make the air, where that is counted. Above 1 is a violation.
    pub utilisation: Option<f64>,
}

impl Station {
    /// Its gateway and its hops, once it hangs on this parent.
    fn hang_on(&mut self, parent: &Station, uplink: Uplink) {
        (self.gateway, self.hops) = (parent.gateway, parent.hops + 1);
        self.mesh_hops = if uplink.aim.is_some() { 0 } else { parent.mesh_hops + 1 };
    }

    pub fn is_gateway(&self) -> bool {
        self.equipment == Equipment::Gateway
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    pub child: NodeId,
    pub parent: NodeId,
    pub length_m: f64,
    /// Zero when out of range.
    pub rate_mbps: f64,
    pub throughput_mbps: f64,
    /// See `Hop`.
    pub signal: Option<(f64, f64)>,
    pub load_mbps: f64,
    pub channel: Channel,
    pub aim: Option<Aim>,
    /// Its two radios, where airtime is counted.
    pub ends: Option<Box<[End; 2]>>,
    pub sight: Sight,
    /// How full its interference set is; above 1 is a violation.
    pub utilisation: f64,
}

impl Link {
    pub fn uplink(&self) -> Uplink {
        Uplink { parent: self.parent, channel: self.channel, aim: self.aim }
    }
}

/// Everything that follows from a plan's decisions.
#[derive(Debug, Clone, Default)]
pub struct Evaluation {
    pub stations: BTreeMap<NodeId, Station>,
    /// By child. Routers that reach no gateway have none.
    pub links: BTreeMap<NodeId, Link>,
    /// By router, as each would be if it alone were in use.
    pub backups: BTreeMap<NodeId, Link>,
    pub violations: Vec<Violation>,
}

impl Evaluation {
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        let mut evaluation = Self::default();
        structure::evaluate(problem, plan, &mut evaluation);
        equipment::evaluate(problem, plan, &mut evaluation);
        rules::evaluate(problem, &radio_index::RadioIndex::new(problem, &evaluation), &mut evaluation);
        limits::evaluate(&problem.instance, plan, &mut evaluation);
        // Beside a broken rule, every backup nearby would seem broken too.
        if evaluation.violations.is_empty() {
            let spoilt = evaluation.spoilt_backups(problem, plan);
            evaluation.violations = [protection::faults(problem, plan, &evaluation, &spoilt), spoilt].concat();
        }
        evaluation
    }

    fn spoilt_backups(&self, problem: &Problem, plan: &Plan) -> Vec<Violation> {
        let faults = Failover::each(problem, self, &Vec::from_iter(plan.backups.keys()), |failover, &&router| {
            failover.cut_off(router);
            (!failover.turn(router))
                .then(|| violation(Topic::Backup, router, "has a backup parent with which the plan would not be valid"))
        });
        faults.into_iter().flatten().collect()
    }

    /// Whether every rule holds while nothing has failed.
    pub fn is_valid(&self) -> bool {
        self.violations.iter().all(|violation| matches!(violation.topic, Topic::Backup | Topic::Protection))
    }

    pub fn gateways(&self) -> impl Iterator<Item = NodeId> {
        self.stations.iter().filter(|(_, station)| station.is_gateway()).map(|(&node, _)| node)
    }

    /// The links from a station to its gateway.
    pub fn path(&self, from: NodeId) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.links.get(&from), |link| self.links.get(&link.parent))
    }

    /// Equation 14: the share of all demand that survives the most overloaded link into a gateway.
    pub fn network_capacity(&self, problem: &Problem, alpha: f64) -> f64 {
        let first_level = self.links.values().filter(|link| self.stations[&link.child].hops == 1);
        let overflow_mbps = (first_level
            .filter(|link| rules::Gauge { amount: link.utilisation, limit: 1.0 }.is_over()))
        .map(|link| (link.utilisation - 1.0) * link.throughput_mbps * problem.profile.backhaul.ceiling())
        .reduce(f64::max);
        overflow_mbps.map_or(1.0, |mbps| (1.0 - mbps.powf(alpha) / problem.instance.demand_mbps()).max(0.0))
    }

    pub fn busiest_link(&self) -> Option<&Link> {
        self.links.values().max_by(|a, b| a.utilisation.total_cmp(&b.utilisation))
    }
}

fn violation(topic: Topic, node: NodeId, detail: impl Into<String>) -> Violation {
    Violation { topic, subject: Subject::Node(node), detail: detail.into() }
}
