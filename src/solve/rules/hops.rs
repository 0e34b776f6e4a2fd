//! No router is more hops of the mesh from its gateway or its last aimed link than the profile allows, and no aimed
//! link ends further from the gateway than its radios allow.

use crate::solve::trees::Trees;

pub fn holds(trees: &Trees) -> bool {
    let most_in_mesh = trees.network.max_mesh_hops();
    trees.changed().iter().all(|&node| {
        let Some(uplink) = trees.uplink(node) else { return true };
        let hops = trees.route(node).hops;
        match trees.aimed_limit(uplink) {
            Some(limit) => hops.from_gateway as u32 <= limit,
            None => hops.in_mesh as u32 <= most_in_mesh,
        }
    })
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
