//! No more fibre points become gateways than the planner allows. Its twin is among the checker's `limits`.

use crate::solve::trees::Trees;

pub fn holds(trees: &Trees) -> bool {
    let has_new_gateway = trees.edited().iter().any(|&(node, _)| trees.is_gateway(node));
    !has_new_gateway || trees.totals().new_gateways <= trees.network.problem.instance.limits.max_new_gateways as i64
}

#[cfg(test)]
mod tests {
    use crate::model::{NodeId, Plan};
    use crate::solve::testing::verdict;
    use crate::testing::{offer_fibre, problem};

    #[test]
    fn only_so_many_fibre_points_are_connected() {
        let mut problem = problem(&[(0.0, 0.0)], &[(500.0, 0.0), (900.0, 0.0)], &[], 1.0);
        offer_fibre(&mut problem, &[(1, 5.0), (2, 5.0)], 1);
        let with =
            |sites: &[u32]| Plan { new_gateways: sites.iter().copied().map(NodeId).collect(), ..Plan::default() };
        assert_eq!(verdict(&problem, &with(&[2])), Some(vec![]));
        assert_eq!(verdict(&problem, &with(&[1, 2])), None);
    }
}
