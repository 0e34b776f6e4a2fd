//! No failure of one link or one station cuts off more than the planner allows. Its twin is `check/protection.rs`.
//!
//! Here a backup counts if it gives a way at all. `stages/backups.rs` then rehearses each failure under all the rules.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Rule, Tolerance};
use crate::model::NodeId;
use crate::network::{Load, Network, Weight};
use crate::solve::trees::Trees;

/// See `Trees::exposure`.
type Exposure = (Load, SmallVec<[NodeId; 4]>);

#[derive(Clone, Default)]
pub struct Protection {
    pub is_in_force: bool,
    /// Of the stations that have any.
    exposures: FxHashMap<NodeId, Exposure>,
    /// Their children that are cut off, sorted.
    exposed: Vec<NodeId>,
    overload: Weight,
    staged: Vec<(NodeId, Exposure)>,
    work: u64,
}

impl Protection {
    pub fn exposes(&self, router: NodeId) -> bool {
        self.exposed.binary_search(&router).is_ok()
    }
}

impl Rule<'_> for Protection {
    fn new(network: &Network) -> Self {
        Self { is_in_force: network.problem.instance.limits.protection.is_some(), ..Self::default() }
    }

    #[inline]
    fn appraise(&mut self, trees: &Trees, tolerance: Tolerance) -> Option<Weight> {
        if !self.is_in_force {
            return Some(Weight::ZERO);
        }
        let dangles = |&node: &NodeId| {
            !trees.is_open(node) && !trees.dependants(node).is_empty()
                || trees.backup(node).is_some_and(|backup| !trees.is_router(node) || !trees.is_open(backup.parent))
        };
        if trees.changed().iter().any(dangles) {
            return None;
        }
        let mut change = Weight::ZERO;
        for station in trees.families_touched() {
            let (old, new) = (self.exposures.get(&station).map_or(Load::ZERO, |old| old.0), trees.exposure(station));
            self.work += 2 + 3 * trees.children(station).len() as u64;
            if old.max(new.0) > Load::ZERO {
                change += Weight::of(new.0 - old);
                self.staged.push((station, new));
            }
        }
        tolerance.of_total(self.overload, change)
    }

    #[inline]
    fn commit(&mut self) {
        for (station, _) in &self.staged {
            let Some((excess, children)) = self.exposures.remove(station) else { continue };
            self.overload = self.overload - Weight::of(excess);
            self.exposed.retain(|router| !children.contains(router));
        }
        for (station, exposure) in self.staged.drain(..).filter(|(_, exposure)| exposure.0 > Load::ZERO) {
            self.overload += Weight::of(exposure.0);
            for &child in &exposure.1 {
                self.exposed.insert(self.exposed.partition_point(|&other| other < child), child);
            }
            self.exposures.insert(station, exposure);
        }
    }

    #[inline]
    fn discard(&mut self) {
        self.staged.clear();
    }

    fn overload(&self) -> Weight {
        self.overload
    }

    fn overloaded(&self) -> &[NodeId] {
        &self.exposed
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{plan, problem, protected, with_backups};

    /// Routers 1 and 2 hang on the gateway, and 3 and 4 on router 1, with 1 Mbps each. Both are in range of router 2.
    fn exposed(most_mbps: f64, max_hops: usize, backups: &[(u32, u32, u16)]) -> Vec<u32> {
        let sites = [(90.0, 20.0), (90.0, -20.0), (200.0, 20.0), (200.0, -20.0)];
        let mut problem = protected(problem(&[(0.0, 0.0)], &sites, &sites[2..], 1.0), most_mbps, false);
        problem.profile.max_hops = Some(max_hops);
        let plan = plan(&[(1, 0, 0), (2, 0, 0), (3, 1, 0), (4, 1, 0)], &[3, 4]);
        verdict(&problem, &with_backups(plan, backups)).unwrap()
    }

    #[test]
    fn the_children_of_a_router_are_lost_together_and_a_gateways_one_by_one() {
        assert!(exposed(2.0, 4, &[]).is_empty());
        assert_eq!(exposed(1.0, 4, &[]), [1, 3, 4]);
        assert!(exposed(1.0, 4, &[(1, 2, 0), (3, 2, 0)]).is_empty());
        assert_eq!(exposed(0.0, 4, &[(1, 2, 0), (3, 2, 0)]), [4]);
    }

    #[test]
    fn a_backup_through_a_sibling_needs_the_siblings_own() {
        assert!(exposed(0.0, 4, &[(1, 2, 0), (3, 2, 0), (4, 3, 0)]).is_empty());
        assert_eq!(exposed(0.0, 4, &[(1, 2, 0), (3, 4, 0), (4, 3, 0)]), [3, 4]);
    }

    #[test]
    fn a_backup_must_keep_the_whole_tree_within_the_hop_limit() {
        let backups = [(1, 2, 0), (3, 2, 0), (4, 2, 0)];
        assert_eq!((exposed(0.0, 3, &backups), exposed(0.0, 2, &backups)), (vec![], vec![1]));
    }

    #[test]
    fn a_gateway_fails_only_on_request() {
        let exposed = |covers_gateways, backup| {
            let town = problem(&[(0.0, 0.0), (200.0, 0.0)], &[(100.0, 20.0), (100.0, -20.0)], &[(100.0, 30.0)], 1.0);
            let plan = with_backups(plan(&[(2, 0, 0), (3, 0, 0)], &[2]), &[(2, backup, 0)]);
            verdict(&protected(town, 0.0, covers_gateways), &plan).unwrap()
        };
        assert_eq!([exposed(false, 3), exposed(true, 3), exposed(true, 1)], [vec![], vec![2], vec![]]);
    }
}
