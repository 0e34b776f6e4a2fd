//! Finding the links near a link.

use super::{Evaluation, Link};
use crate::model::{NodeId, PointIndex};
use crate::radio::Problem;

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
        let reach_m = link.length_m + profile.backhaul.interference_reach_m() + profile.backhaul.longest_link_m();
        let mut children: Vec<_> = self.index.within(self.problem.instance.nodes[link.child].at, reach_m).collect();
        children.sort_unstable();
        children
    }
}
