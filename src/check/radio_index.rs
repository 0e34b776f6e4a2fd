//! Finding the radios near a radio.

use std::collections::BTreeMap;

use super::{Evaluation, Link, Station};
use crate::model::{Channel, NodeId, PointIndex, Xy};
use crate::radio::Problem;

pub struct RadioIndex<'a> {
    problem: &'a Problem,
    /// For each channel, its links by the place of their child ends.
    links: BTreeMap<Channel, PointIndex<NodeId>>,
    /// Those whose clients take airtime.
    access_radios: PointIndex<NodeId>,
    /// The same at 5 GHz; `None` if there is none.
    upper_bands: Option<PointIndex<NodeId>>,
}

impl<'a> RadioIndex<'a> {
    pub fn new(problem: &'a Problem, evaluation: &Evaluation) -> Self {
        let placed = |node: NodeId| (problem.instance.nodes[node].at, node);
        let mut on_channel = BTreeMap::<_, Vec<_>>::new();
        for link in evaluation.links.values().filter(|link| link.rate_mbps > 0.0) {
            on_channel.entry(Self::key(problem, link)).or_default().push(placed(link.child));
        }
        let busy = evaluation.stations.iter().filter(|(_, station)| station.access_airtime > 0.0);
        let is_busy_above =
            |(_, station): &(&NodeId, &Station)| station.at_5_ghz.is_some_and(|band| band.airtime > 0.0);
        let upper_bands =
            Vec::from_iter(evaluation.stations.iter().filter(is_busy_above).map(|(&node, _)| placed(node)));
        Self {
            problem,
            upper_bands: (!upper_bands.is_empty()).then(|| PointIndex::new(upper_bands)),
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
        self.links_within(Self::key(self.problem, link), at, link.length_m + radio.interference_reach_m(), retuned)
    }

    /// The same, of all links on a channel with an end so near a place.
    pub fn links_within(&self, channel: Channel, at: Xy, reach_m: f64, retuned: &[NodeId]) -> Vec<NodeId> {
        let reach_m = reach_m + self.problem.profile.longest_link_m();
        let near = self.links.get(&channel).into_iter().flat_map(|links| links.within(at, reach_m));
        let mut children = Vec::from_iter(near.chain(retuned.iter().copied()));
        children.sort_unstable();
        children.dedup();
        children
    }

    pub fn has_upper_bands(&self) -> bool {
        self.upper_bands.is_some()
    }

    /// The stations with clients at 5 GHz, sorted.
    pub fn upper_bands_within(&self, at: Xy, reach_m: f64) -> Vec<NodeId> {
        let mut stations = Vec::from_iter(self.upper_bands.iter().flat_map(|index| index.within(at, reach_m)));
        stations.sort_unstable();
        stations
    }

    /// Sorted.
    pub fn access_radios_near(&self, node: NodeId, reach_m: f64) -> Vec<NodeId> {
        let mut radios = Vec::from_iter(self.access_radios.within(self.problem.instance.nodes[node].at, reach_m));
        radios.sort_unstable();
        radios
    }
}
