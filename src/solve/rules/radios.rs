//! A station's children use no more channels than it has downlink radios.

use super::{Rule, Tolerance};
use crate::model::{NodeId, Uplink};
use crate::network::{Network, Weight};
use crate::solve::trees::{Edit, Trees};

#[derive(Clone)]
pub struct Radios;

fn radios(trees: &Trees, node: NodeId) -> usize {
    trees.network.problem.device(node, trees.equipment(node).unwrap_or_default()).downlink_radios
}

impl Rule<'_> for Radios {
    fn new(_: &Network) -> Self {
        Self
    }

    fn appraise(&mut self, trees: &Trees, _: Tolerance) -> Option<Weight> {
        let affected = |edit: &Edit| match *edit {
            Edit::Opened(site, _) => Some(site),
            Edit::Linked(child, _) => trees.parent(child),
            _ => None,
        };
        let has_enough = |node: NodeId| {
            trees.children(node).len() < 2 || trees.downlink_channels(node, None).len() <= radios(trees, node)
        };
        (!trees.assigns_channels() || trees.journal().iter().filter_map(affected).all(has_enough))
            .then_some(Weight::ZERO)
    }

    fn allows(&self, trees: &Trees, child: NodeId, uplink: Uplink) -> bool {
        !trees.assigns_channels() || {
            let in_use = trees.downlink_channels(uplink.parent, Some(child));
            in_use.contains(&uplink.channel) || in_use.len() < radios(trees, uplink.parent)
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{plan, problem, with_wifi};

    #[test]
    fn children_need_a_radio_for_each_channel() {
        let mut problem = with_wifi(problem(&[(0.0, 0.0)], &[(50.0, 0.0), (100.0, 0.0), (150.0, 0.0)], &[], 1.0));
        let two_channels = plan(&[(1, 0, 102), (2, 0, 110), (3, 0, 110)], &[]);
        assert_eq!(verdict(&problem, &two_channels), None);
        problem.instance.nodes[0].connection.as_mut().unwrap().radios = 2;
        assert_eq!(verdict(&problem, &two_channels), Some(vec![]));
        assert_eq!(verdict(&problem, &plan(&[(1, 0, 102), (2, 1, 110), (3, 1, 118)], &[])), None);
    }
}
