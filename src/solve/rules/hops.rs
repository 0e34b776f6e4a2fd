//! No router is more hops from its gateway than the profile allows. Where there are feeders, see `trees/hops.rs`.

use super::{Rule, Tolerance};
use crate::network::{Network, Weight};
use crate::solve::trees::{Edit, Trees};

#[derive(Clone)]
pub struct Hops {
    most: Option<u32>,
}

impl Rule<'_> for Hops {
    fn new(network: &Network) -> Self {
        Self { most: network.problem.profile.max_hops.map(|hops| hops as u32) }
    }

    fn appraise(&mut self, trees: &Trees, _: Tolerance) -> Option<Weight> {
        if trees.network.has_feeders() {
            let is_within = |edit: &Edit| match *edit {
                Edit::Linked(child, _) => {
                    trees.uplink(child).is_none_or(|uplink| trees.hops_allow(child, uplink, trees.hops(uplink.parent)))
                }
                _ => true,
            };
            return trees.journal().iter().all(is_within).then_some(Weight::ZERO);
        }
        let is_within = |most| trees.changed().iter().all(|&node| trees.depth(node) <= most);
        self.most.is_none_or(is_within).then_some(Weight::ZERO)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{plan, problem};

    #[test]
    fn a_tree_may_be_as_deep_as_the_limit_and_no_deeper() {
        let mut problem = problem(&[(0.0, 0.0)], &[(50.0, 0.0), (100.0, 0.0), (150.0, 0.0)], &[], 1.0);
        problem.profile.max_hops = Some(2);
        assert_eq!(verdict(&problem, &plan(&[(1, 0, 0), (2, 1, 0), (3, 1, 0)], &[])), Some(vec![]));
        assert_eq!(verdict(&problem, &plan(&[(1, 0, 0), (2, 1, 0), (3, 2, 0)], &[])), None);
    }
}
