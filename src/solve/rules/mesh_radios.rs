//! A new link has a free path, and a station's children use no more channels than it has downlink radios.
//!
//! Whether a link's radios span it is found when the air is appraised.

use crate::model::{NodeId, Uplink};
use crate::solve::trees::Trees;

fn has_enough_radios(trees: &Trees, station: NodeId) -> bool {
    let is_plain_to_see = trees.children(station).len() < 2 && !trees.network.picks_devices;
    is_plain_to_see
        || trees.network.problem.profile.backhaul.airtime().is_none()
        || trees.downlink_channels(station, None).len() <= trees.downlink_radios(station, trees.choice(station).device)
}

pub fn holds(trees: &Trees) -> bool {
    trees.edited().iter().all(|&(node, before)| {
        let new_uplink = trees.uplink(node).filter(|&uplink| Some(uplink) != before.uplink);
        let is_possible = |uplink| trees.network.is_open_to(node, uplink) && has_enough_radios(trees, uplink.parent);
        new_uplink.is_none_or(is_possible) && has_enough_radios(trees, node)
    })
}

/// Whether the parent has a radio for this link of the mesh, and the link is short enough for its channel.
pub fn allows(trees: &Trees, child: NodeId, uplink: Uplink) -> bool {
    let in_use = trees.downlink_channels(uplink.parent, Some(child));
    let radios = trees.downlink_radios(uplink.parent, trees.choice(uplink.parent).device);
    (in_use.contains(&uplink.channel) || in_use.len() < radios) && trees.link_capacity(child, uplink).is_some()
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
