//! What is lost when a router or a link fails.

use crate::check::Evaluation;
use crate::model::{NodeId, Plan};

/// A failure first cuts off the station's whole load. These are what stays lost once backup parents are in use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exposure {
    /// If the station fails: its own clients, and the children whose backup is missing or runs through it.
    pub station_mbps: f64,
    /// If its uplink fails.
    pub uplink_mbps: f64,
    /// Whether others than its own clients depend on it alone.
    pub is_single_point: bool,
}

pub fn exposure(plan: &Plan, evaluation: &Evaluation, node: NodeId) -> Exposure {
    let station = &evaluation.stations[&node];
    let survives = |child: &&NodeId| {
        plan.backups.get(child).is_some_and(|backup| evaluation.path(backup.parent).all(|link| link.parent != node))
    };
    let stranded = station.children.iter().filter(|child| !survives(child));
    let stranded_mbps = stranded.fold(0.0, |sum, child| sum + evaluation.stations[child].load_mbps);
    Exposure {
        station_mbps: station.access_mbps + stranded_mbps,
        uplink_mbps: if plan.backups.contains_key(&node) { 0.0 } else { station.load_mbps },
        is_single_point: stranded_mbps > 0.0,
    }
}
