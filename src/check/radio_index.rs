//! Finding the radios near a radio.

use std::collections::BTreeMap;

use super::{Evaluation, Link};
use crate::model::{AccessBand, Channel, NodeId, PointIndex, Xy};
use crate::radio::Problem;

pub struct RadioIndex<'a> {
    problem: &'a Problem,
    /// For each channel, its links by the place of their child ends.
    links: BTreeMap<Channel, PointIndex<NodeId>>,
    /// For each channel, its access radios whose clients take airtime.
    access_radios: BTreeMap<Channel, PointIndex<(NodeId, AccessBand)>>,
}

fn by_channel<T: Copy>(items: impl Iterator<Item = (Channel, Xy, T)>) -> BTreeMap<Channel, PointIndex<T>> {
    let mut lists = BTreeMap::<_, Vec<_>>::new();
    for (channel, at, item) in items {
        lists.entry(channel).or_default().push((at, item));
    }
    lists.into_iter().map(|(channel, items)| (channel, PointIndex::new(items))).collect()
}

impl<'a> RadioIndex<'a> {
    pub fn new(problem: &'a Problem, evaluation: &Evaluation) -> Self {
        let at = |node: NodeId| problem.instance.nodes[node].at;
        let links = evaluation.links.values().filter(|link| link.rate_mbps > 0.0);
        let access_radios = evaluation.stations.iter().flat_map(|(&node, station)| {
            let busy = AccessBand::ALL.into_iter().filter(|&band| station.access[band].airtime > 0.0);
            busy.filter_map(move |band| Some((station.access[band].channel?, at(node), (node, band))))
        });
        Self {
            problem,
            links: by_channel(links.map(|link| (Self::key(problem, link), at(link.child), link.child))),
            access_radios: by_channel(access_radios),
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

    /// The child ends of all links on a channel that have an end so near a place, and those in `retuned`, sorted.
    pub fn links_within(&self, channel: Channel, at: Xy, reach_m: f64, retuned: &[NodeId]) -> Vec<NodeId> {
        let reach_m = reach_m + self.problem.profile.longest_link_m();
        let near = self.links.get(&channel).into_iter().flat_map(|links| links.within(at, reach_m));
        let mut children = Vec::from_iter(near.chain(retuned.iter().copied()));
        children.sort_unstable();
        children.dedup();
        children
    }

    pub fn has_access_radios_on(&self, channel: Channel) -> bool {
        self.access_radios.contains_key(&channel)
    }

    /// The busy access radios on a channel that are so near a place, sorted.
    pub fn access_radios_within(&self, channel: Channel, at: Xy, reach_m: f64) -> Vec<(NodeId, AccessBand)> {
        let on_channel = self.access_radios.get(&channel);
        let mut radios = Vec::from_iter(on_channel.into_iter().flat_map(|radios| radios.within(at, reach_m)));
        radios.sort_unstable();
        radios
    }
}
