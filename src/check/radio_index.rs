//! Finding the radios near a radio.

use std::collections::BTreeMap;

use super::{Evaluation, Link};
use crate::model::{Channel, NodeId, PointIndex};
use crate::radio::Problem;

pub struct RadioIndex<'a> {
    problem: &'a Problem,
    /// For each channel, its links by the place of their child ends.
    links: BTreeMap<Channel, PointIndex<NodeId>>,
    /// Those whose clients take airtime.
    access_radios: PointIndex<NodeId>,
}

impl<'a> RadioIndex<'a> {
    pub fn new(problem: &'a Problem, evaluation: &Evaluation) -> Self {
        let placed = |node: NodeId| (problem.instance.nodes[node].at, node);
        let mut on_channel = BTreeMap::<_, Vec<_>>::new();
        for link in evaluation.links.values().filter(|link| link.rate_mbps > 0.0) {
            on_channel.entry(Self::key(problem, link)).or_default().push(placed(link.child));
        }
        let busy = evaluation.stations.iter().filter(|(_, station)| station.access_airtime > 0.0);
        Self {
            problem,
            links: on_channel.into_iter().map(|(channel, links)| (channel, PointIndex::new(links))).collect(),
            access_radios: PointIndex::new(busy.map(|(&node, _)| placed(node))),
        }
    }

    /// Where levels are channels, a failure changes those of many links, so they are kept together.
    fn key(problem: &Problem, link: &Link) -> Channel {
        problem.profile.backhaul.airtime().map_or(0, |_| link.channel)
    }

    /// The child ends of all links that could share a set with this one, sorted. Those in `retuned` are always among them.
    pub fn links_near(&self, link: &Link, retuned: &[NodeId]) -> Vec<NodeId> {
        let (radio, at) = (&self.problem.profile.backhaul, self.problem.instance.nodes[link.child].at);
        let reach_m = link.length_m + radio.interference_reach_m() + radio.longest_link_m();
        let near =
            self.links.get(&Self::key(self.problem, link)).into_iter().flat_map(|links| links.within(at, reach_m));
        let mut children = Vec::from_iter(near.chain(retuned.iter().copied()));
        children.sort_unstable();
        children.dedup();
        children
    }

    /// Sorted.
    pub fn access_radios_near(&self, node: NodeId, reach_m: f64) -> Vec<NodeId> {
        let mut radios = Vec::from_iter(self.access_radios.within(self.problem.instance.nodes[node].at, reach_m));
        radios.sort_unstable();
        radios
    }
}
