//! Interference sets, under either capacity rule.

use rayon::prelude::*;

use super::{Evaluation, Link, Rule, exceeds, violation};
use crate::model::{NodeId, PointIndex};
use crate::radio::{Problem, Sharing};

/// A plan's links, by the place of their child ends.
pub struct LinkIndex<'a> {
    problem: &'a Problem,
    index: PointIndex<NodeId>,
}

impl<'a> LinkIndex<'a> {
    pub fn new(problem: &'a Problem, evaluation: &Evaluation) -> Self {
        let in_range = evaluation.links.values().filter(|link| link.rate_mbps > 0.0);
        Self {
            problem,
            index: PointIndex::new(in_range.map(|link| (problem.instance.nodes[link.child].at, link.child))),
        }
    }

    /// The child ends of all links that could share a set with this one, sorted.
    pub fn near(&self, link: &Link) -> Vec<NodeId> {
        let profile = &self.problem.profile;
        let reach_m = link.length_m + profile.interference_reach_m() + profile.longest_link_m();
        let mut children: Vec<_> = self.index.within(self.problem.instance.nodes[link.child].at, reach_m).collect();
        children.sort_unstable();
        children
    }
}

/// Whether `other` is in the interference set of `link`.
pub fn is_in_set(problem: &Problem, link: &Link, other: &Link) -> bool {
    let at = |node: NodeId| problem.instance.nodes[node].at;
    let disturbs = |a: NodeId, b: NodeId| match &problem.profile.sharing {
        Sharing::ByLevel { rho } => at(a).distance_m(at(b)) <= rho * link.length_m,
        Sharing::Airtime(airtime) => problem.hears(airtime, a, b),
    };
    link.channel == other.channel
        && [link.child, link.parent].iter().any(|&a| [other.child, other.parent].iter().any(|&b| disturbs(a, b)))
}

/// How full the set of `link` is. `near` must hold all its members, itself included.
pub fn utilisation<'l>(problem: &Problem, link: &Link, near: impl Iterator<Item = &'l Link>) -> f64 {
    let share = |member: &Link| match &problem.profile.sharing {
        Sharing::ByLevel { .. } => member.load_mbps / link.rate_mbps,
        Sharing::Airtime(airtime) => member.load_mbps / (member.rate_mbps * airtime.efficiency) / airtime.ceiling,
    };
    near.filter(|other| is_in_set(problem, link, other)).map(share).sum()
}

pub fn evaluate(problem: &Problem, index: &LinkIndex, evaluation: &mut Evaluation) {
    let (links, in_range) = (&evaluation.links, evaluation.links.par_iter().filter(|(_, link)| link.rate_mbps > 0.0));
    let utilisations: Vec<_> = in_range
        .map(|(&child, link)| (child, utilisation(problem, link, index.near(link).iter().map(|c| &links[c]))))
        .collect();
    for (child, utilisation) in utilisations {
        let Some(link) = evaluation.links.get_mut(&child) else { continue };
        link.utilisation = utilisation;
        if exceeds(utilisation, 1.0) {
            let detail = format!(
                "has an uplink whose interference set is over capacity ({:.1}% full, at {} Mbps on channel {})",
                100.0 * utilisation,
                link.rate_mbps,
                link.channel
            );
            evaluation.violations.push(violation(Rule::Capacity, child, detail));
        }
    }
}
