//! The channels that each region allows outdoors, and channels for the access radios.

use std::collections::BTreeMap;

use super::Problem;
use crate::model::{Channel, NodeId, PointIndex};

pub const REGIONS: &[&str] = &["us-eu", "us", "us-no-dfs", "eu"];

/// A run of 20 MHz channels and its limit in dBm, from the band edges in wireless-regdb. Its US limits are taken
/// as radiated power, which is the cautious reading.
type Band = (Channel, Channel, f64);

fn bands(region: &str) -> &'static [Band] {
    match region {
        "us" => &[(36, 48, 23.0), (52, 64, 24.0), (100, 144, 24.0), (149, 165, 30.0)],
        "us-no-dfs" => &[(36, 48, 23.0), (149, 165, 30.0)],
        "eu" => &[(100, 140, 27.0)],
        _ => &[(100, 140, 24.0)],
    }
}

/// The region's channels at this width, and the power that is lawful on all of them.
pub fn regional_channels(region: &str, is_5_ghz: bool, width_mhz: u16) -> (Vec<Channel>, f64) {
    if !is_5_ghz {
        return (vec![1, 6, 11], if region == "us" || region == "us-no-dfs" { 36.0 } else { 20.0 });
    }
    // Channel numbers are 5 MHz apart, and a wide channel is known by its centre.
    let span = width_mhz / 5;
    let centres =
        |&(first, last, _): &Band| (first..=last + 4 - span).step_by(span.into()).map(move |low| low + span / 2 - 2);
    (bands(region).iter().flat_map(centres).collect(), bands(region).iter().map(|band| band.2).fold(f64::MAX, f64::min))
}

/// What the region allows outdoors on any one channel, planned with or not; `None` if it does not allow the channel.
pub fn outdoor_limit_dbm(region: &str, channel: Channel, width_mhz: u16) -> Option<f64> {
    if channel <= 13 {
        return (channel <= 11 || region == "eu").then(|| regional_channels(region, false, width_mhz).1);
    }
    // The EU opens these to short-range devices, at 25 mW.
    let low_power: &[Band] = match region {
        "eu" => &[(149, 173, 14.0)],
        "us-eu" => &[(149, 165, 14.0)],
        _ => &[],
    };
    let overhang = width_mhz / 10 - 2;
    let holds = |band: &&Band| band.0 + overhang <= channel && channel + overhang <= band.1;
    bands(region).iter().chain(low_power).find(holds).map(|band| band.2)
}

pub fn frequency_mhz(channel: Channel) -> f64 {
    5.0 * f64::from(channel) + if channel <= 13 { 2407.0 } else { 5000.0 }
}

/// Gives each access radio the channel on which it overlaps least with its neighbours. Those in `fixed` keep theirs.
pub fn spread_access_channels(
    problem: &Problem,
    radios: &[NodeId],
    fixed: &BTreeMap<NodeId, Channel>,
) -> BTreeMap<NodeId, Channel> {
    const ROUNDS: usize = 6;
    let (access, at) = (&problem.profile.access, |node: NodeId| problem.instance.nodes[node].at);

    let index = PointIndex::new(radios.iter().map(|&node| (at(node), node)));
    let keeps = |node: &NodeId| fixed.get(node).copied().filter(|channel| access.channels.contains(channel));
    let mut channels: BTreeMap<_, _> = radios.iter().filter_map(|node| Some((*node, keeps(node)?))).collect();
    // Radios disturb each other's clients well beyond the range at which they serve them.
    let reach_m = 4.0 * access.range_m;
    for &node in std::iter::repeat_n(radios, ROUNDS).flatten().filter(|node| keeps(node).is_none()) {
        let overlap = |channel: &&Channel| -> u64 {
            let sharing =
                index.within(at(node), reach_m).filter(|other| *other != node && channels.get(other) == Some(channel));
            sharing.map(|other| (reach_m - at(node).distance_m(at(other))).powi(3) as u64).sum()
        };
        if let Some(&channel) = access.channels.iter().min_by_key(overlap) {
            channels.insert(node, channel);
        }
    }
    channels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{problem, with_wifi};

    #[test]
    fn regions_have_their_published_channels() {
        let list = |region, width_mhz| regional_channels(region, true, width_mhz).0;
        assert_eq!(list("us-no-dfs", 20), [36, 40, 44, 48, 149, 153, 157, 161, 165]);
        assert_eq!(list("us", 40), [38, 46, 54, 62, 102, 110, 118, 126, 134, 142, 151, 159]);
        assert_eq!(list("us", 80), [42, 58, 106, 122, 138, 155]);
        assert_eq!((list("eu", 40), list("us-eu", 80)), (vec![102, 110, 118, 126, 134], vec![106, 122]));
    }

    #[test]
    fn neighbouring_access_radios_get_different_channels() {
        let problem = with_wifi(problem(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0), (450.0, 0.0)], &[], 1.0));
        let channels =
            spread_access_channels(&problem, &Vec::from_iter(NodeId::all(4)), &BTreeMap::from([(NodeId(0), 11)]));
        assert_eq!(Vec::from_iter(channels.into_values()), [11, 1, 6, 11]);
    }
}
