//! Interference sets, under either capacity rule.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Evaluation, Link, Rule, exceeds, violation};
use crate::model::{Channel, NodeId};
use crate::radio::{Problem, Sharing};
use crate::spatial::PointIndex;

pub fn evaluate(problem: &Problem, evaluation: &mut Evaluation) {
    let links: Vec<_> = evaluation.links.values().filter(|link| link.rate_mbps > 0.0).cloned().collect();
    let mut ends: BTreeMap<Channel, Vec<_>> = BTreeMap::new();
    for (index, link) in links.iter().enumerate() {
        let both = [link.child, link.parent].map(|end| (problem.instance.nodes[end].at, (end, index)));
        ends.entry(link.channel).or_default().extend(both);
    }
    let ends: BTreeMap<_, _> = ends.into_iter().map(|(channel, ends)| (channel, PointIndex::new(ends))).collect();
    let utilisations: Vec<_> =
        links.par_iter().map(|link| utilisation(problem, link, &links, &ends[&link.channel])).collect();
    for (link, utilisation) in links.iter().zip(utilisations) {
        evaluation.links.entry(link.child).and_modify(|link| link.utilisation = utilisation);
        if exceeds(utilisation, 1.0) {
            let detail = format!(
                "has an uplink whose interference set is over capacity ({:.1}% full, at {} Mbps on channel {})",
                100.0 * utilisation,
                link.rate_mbps,
                link.channel
            );
            evaluation.violations.push(violation(Rule::Capacity, link.child, detail));
        }
    }
}

fn utilisation(problem: &Problem, link: &Link, links: &[Link], ends_on_channel: &PointIndex<(NodeId, usize)>) -> f64 {
    let at = |node: NodeId| problem.instance.nodes[node].at;
    let sharing = &problem.profile.sharing;
    let reach_m = match sharing {
        Sharing::ByLevel { rho } => rho * link.length_m,
        Sharing::Airtime(airtime) => airtime.hearing_m,
    };
    let disturbs = |a: NodeId, b: NodeId| match sharing {
        Sharing::ByLevel { .. } => at(a).distance_m(at(b)) <= reach_m,
        Sharing::Airtime(airtime) => problem.hears(airtime, a, b),
    };
    let mut set = Vec::new();
    for end in [link.child, link.parent] {
        set.extend(
            ends_on_channel.within(at(end), reach_m).filter(|&(other, _)| disturbs(end, other)).map(|(_, index)| index),
        );
    }
    set.sort_unstable();
    set.dedup();
    let share = |member: &Link| match sharing {
        Sharing::ByLevel { .. } => member.load_mbps / link.rate_mbps,
        Sharing::Airtime(airtime) => member.load_mbps / (member.rate_mbps * airtime.efficiency) / airtime.ceiling,
    };
    set.into_iter().map(|index| share(&links[index])).sum()
}
