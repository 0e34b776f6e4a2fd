//! What is lost when a router or a link fails.

use std::collections::BTreeMap;

use crate::check::{Evaluation, Failover};
use crate::model::{NodeId, Plan};
use crate::radio::Problem;

/// A failure first cuts off the station's whole load. These are what stays lost once backup parents are in use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exposure {
    /// If the station fails: its own clients, and the children that cannot turn to their backups.
    pub station_mbps: f64,
    /// If its uplink fails.
    pub uplink_mbps: f64,
    /// Whether others than its own clients depend on it alone.
    pub is_single_point: bool,
}

pub type Exposures = BTreeMap<NodeId, Exposure>;

/// See `Failover::fail`.
pub fn exposures(problem: &Problem, plan: &Plan, evaluation: &Evaluation) -> Exposures {
    if !evaluation.is_valid() {
        return exposures_one_backup_at_a_time(plan, evaluation);
    }
    let stations = Vec::from_iter(evaluation.stations.keys().copied());
    let fail =
        |failover: &mut Failover, &node: &NodeId| (node, exposure(plan, evaluation, node, failover.fail(node).iter()));
    Failover::each(problem, evaluation, &stations, fail).into_iter().collect()
}

/// As if each backup had the rest of the plan to itself. Folders without a maker's mark hold these figures.
pub fn exposures_one_backup_at_a_time(plan: &Plan, evaluation: &Evaluation) -> Exposures {
    let fail = |&node: &NodeId| {
        let survives = |child: &&NodeId| {
            plan.backups.get(child).is_some_and(|backup| evaluation.path(backup.parent).all(|link| link.parent != node))
        };
        (
            node,
            exposure(
                plan,
                evaluation,
                node,
                evaluation.stations[&node].children.iter().filter(|child| !survives(child)),
            ),
        )
    };
    evaluation.stations.keys().map(fail).collect()
}

fn exposure<'n>(
    plan: &Plan,
    evaluation: &Evaluation,
    node: NodeId,
    stranded: impl Iterator<Item = &'n NodeId>,
) -> Exposure {
    let station = &evaluation.stations[&node];
    let stranded_mbps = stranded.fold(0.0, |sum, child| sum + evaluation.stations[child].load_mbps);
    Exposure {
        station_mbps: station.access_mbps + stranded_mbps,
        uplink_mbps: if plan.backups.contains_key(&node) { 0.0 } else { station.load_mbps },
        is_single_point: stranded_mbps > 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Uplink;
    use crate::testing::{plan, problem, with_wifi};

    /// What gateway 0 loses for good. Routers 2 and 3 hang on it with 4 and 3 Mbps, and gateway 1 is in their range.
    fn lost_mbps(backups: [(u32, u16); 2], change: impl Fn(&mut Problem)) -> f64 {
        let sites = [(-90.0, 20.0), (90.0, 20.0)];
        let mut problem = with_wifi(problem(&[(0.0, 0.0), (0.0, 200.0)], &sites, &sites, 4.0));
        problem.instance.demand[1].mbps = 3.0;
        change(&mut problem);
        let mut plan = plan(&[(2, 0, 102), (3, 0, 102)], &[2, 3]);
        let backups = backups.map(|(parent, channel)| Uplink::mesh(NodeId(parent), channel));
        plan.backups = [NodeId(2), NodeId(3)].into_iter().zip(backups).collect();
        let evaluation = Evaluation::of(&problem, &plan);
        assert_eq!(evaluation.violations, [], "each backup is valid alone");
        exposures(&problem, &plan, &evaluation)[&NodeId(0)].station_mbps
    }

    #[test]
    fn backups_are_counted_together_under_every_rule() {
        let alike = [(1, 110), (1, 110)];
        assert_eq!(lost_mbps(alike, |_| {}), 0.0);
        assert_eq!(lost_mbps(alike, |problem| crate::testing::limit_uplink(problem, 1, 5.0)), 3.0);
        // One radio cannot be on both channels.
        assert_eq!(lost_mbps([(1, 110), (1, 118)], |_| {}), 3.0);
        // Each link carries 13.76 Mbps alone, and they share the air.
        let heavy =
            |problem: &mut Problem| (problem.instance.demand[0].mbps, problem.instance.demand[1].mbps) = (10.0, 8.0);
        assert_eq!(lost_mbps(alike, heavy), 8.0);
    }

    #[test]
    fn a_backup_through_a_sibling_counts_only_once_the_sibling_is_back() {
        assert_eq!(lost_mbps([(3, 118), (1, 110)], |_| {}), 0.0);
        assert_eq!(lost_mbps([(3, 118), (2, 110)], |_| {}), 7.0);
    }
}
