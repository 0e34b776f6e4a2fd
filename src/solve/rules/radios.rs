//! A station's children use no more channels than it has downlink radios, and none that is too weak to reach them.
//! With a kit, `equipment` has the last word on both.

use super::{Rule, Tolerance};
use crate::model::{NodeId, Uplink};
use crate::network::{Network, Weight};
use crate::solve::trees::{Edit, Trees};

#[derive(Clone)]
pub struct Radios;

fn radios(trees: &Trees, node: NodeId) -> usize {
    trees.downlink_radios(node, trees.fit(node).device)
}

impl Rule<'_> for Radios {
    fn new(_: &Network) -> Self {
        Self
    }

    fn appraise(&mut self, trees: &Trees, _: Tolerance) -> Option<Weight> {
        let affected = |edit: &Edit| match *edit {
            Edit::Opened(site, _) => Some(site),
            Edit::Linked(child, _) => trees.parent(child),
            Edit::Backed(router, _) => trees.backup(router).map(|backup| backup.parent),
            _ => None,
        };
        let has_enough = |node: NodeId| {
            trees.children(node).len() + trees.dependants(node).len() < 2
                || trees.downlink_channels(node, None).len() <= radios(trees, node)
        };
        let reaches = |edit: &Edit| match *edit {
            Edit::Linked(child, _) => {
                trees.uplink(child).is_none_or(|uplink| trees.network.problem.suits_channel(child, uplink))
            }
            _ => true,
        };
        (!trees.assigns_channels()
            || trees.network.has_given_devices()
            || trees.journal().iter().all(|edit| affected(edit).is_none_or(has_enough) && reaches(edit)))
        .then_some(Weight::ZERO)
    }

    fn allows(&self, trees: &Trees, child: NodeId, uplink: Uplink) -> bool {
        !trees.assigns_channels() || uplink.aim.is_some() || {
            let in_use = trees.downlink_channels(uplink.parent, Some(child));
            (in_use.contains(&uplink.channel) || in_use.len() < radios(trees, uplink.parent))
                && trees.suits_channel(child, uplink)
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{plan, problem, profile_with, with_wifi};

    #[test]
    fn children_need_a_radio_for_each_channel() {
        let mut problem = with_wifi(problem(&[(0.0, 0.0)], &[(50.0, 0.0), (100.0, 0.0), (150.0, 0.0)], &[], 1.0));
        let two_channels = plan(&[(1, 0, 102), (2, 0, 110), (3, 0, 110)], &[]);
        assert_eq!(verdict(&problem, &two_channels), None);
        problem.instance.nodes[0].connection.as_mut().unwrap().radios = 2;
        assert_eq!(verdict(&problem, &two_channels), Some(vec![]));
        assert_eq!(verdict(&problem, &plan(&[(1, 0, 102), (2, 1, 110), (3, 1, 118)], &[])), None);
    }

    #[test]
    fn a_channel_of_low_power_carries_only_short_links() {
        let mut problem = problem(&[(0.0, 0.0)], &[(50.0, 0.0), (150.0, 0.0)], &[], 1.0);
        problem.profile = profile_with(&[("region", "de")]).unwrap();
        let verdicts =
            [(1, 151), (2, 151), (2, 102)].map(|(site, channel)| verdict(&problem, &plan(&[(site, 0, channel)], &[])));
        assert_eq!(verdicts, [Some(vec![]), None, Some(vec![])]);
    }
}
