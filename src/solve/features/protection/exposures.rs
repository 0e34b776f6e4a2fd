//! The quick rule of protection, as accounts of what each failure would cut off. Its twin is `check/protection.rs`.

use rustc_hash::FxHashMap;

use super::ways::{Exposure, exposure, families_touched};
use crate::model::NodeId;
use crate::network::{Load, Weight};
use crate::solve::trees::Trees;

#[derive(Clone, Default)]
pub struct Exposures {
    /// Only the stations whose failure would cut off too much have an entry.
    of_station: FxHashMap<NodeId, Exposure>,
    /// Their children that would be cut off, sorted.
    exposed: Vec<NodeId>,
    overload: Weight,
    staged: Vec<(NodeId, Exposure)>,
}

impl Exposures {
    pub fn overload(&self) -> Weight {
        self.overload
    }

    pub fn exposed(&self) -> &[NodeId] {
        &self.exposed
    }

    pub fn is_exposed(&self, router: NodeId) -> bool {
        self.exposed.binary_search(&router).is_ok()
    }

    /// The excess of the failures that the edits could mend: those about a changed station, or within a link of one.
    pub fn near_edits(&self, trees: &Trees) -> Weight {
        let (sites, reach_m) = (&trees.network.sites, trees.network.problem.profile.backhaul.longest_link_m());
        let is_near = |&router: &NodeId| {
            trees.changed().contains(&router)
                || trees
                    .edited()
                    .iter()
                    .any(|&(node, _)| sites[node].at.distance_sq(sites[router].at) <= reach_m * reach_m)
        };
        let near = self.of_station.values().filter(|exposure| exposure.stranded.iter().any(is_near));
        Weight::of(near.map(|exposure| exposure.excess).sum())
    }

    /// Stages the exposures that the edits leave, and gives the overload that they add.
    pub fn appraise(&mut self, trees: &mut Trees) -> Weight {
        let mut added = Load::ZERO;
        for station in families_touched(trees) {
            let (old, new) =
                (self.of_station.get(&station).map_or(Load::ZERO, |old| old.excess), exposure(trees, station));
            trees.work += 2 + 8 * trees.children(station).len() as u64;
            if old.max(new.excess) > Load::ZERO {
                added += new.excess - old;
                self.staged.push((station, new));
            }
        }
        Weight::of(added)
    }

    pub fn commit(&mut self) {
        for (station, _) in &self.staged {
            if let Some(old) = self.of_station.remove(station) {
                self.overload = self.overload - Weight::of(old.excess);
                self.exposed.retain(|router| !old.stranded.contains(router));
            }
        }
        for (station, exposure) in self.staged.drain(..).filter(|(_, exposure)| exposure.excess > Load::ZERO) {
            self.overload += Weight::of(exposure.excess);
            for &child in &exposure.stranded {
                self.exposed.insert(self.exposed.partition_point(|&other| other < child), child);
            }
            self.of_station.insert(station, exposure);
        }
    }

    pub fn discard(&mut self) {
        self.staged.clear();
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
