//! The paper's rule: the loads of the links in each link's interference set fit its rate.

use super::air::overloaded_link;
use super::{Facts, Gauge, Rule};
use crate::check::{Evaluation, Link, Topic};
use crate::model::NodeId;
use crate::radio::Sharing;

pub struct InterferenceSets;

/// Whether `other` is on the channel of `link`, with an end within `rho` of that link's lengths of one of its ends.
fn is_in_set(facts: &Facts, link: &Link, other: &Link) -> bool {
    let Sharing::ByLevel { rho } = facts.problem.profile.backhaul.sharing else { return false };
    let at = |node: NodeId| facts.problem.instance.nodes[node].at;
    let is_near = |end: NodeId| {
        [other.child, other.parent].iter().any(|&other_end| at(end).distance_m(at(other_end)) <= rho * link.length_m)
    };
    link.channel == other.channel && (is_near(link.child) || is_near(link.parent))
}

/// The node's uplink and the links about it. It is `None` where the rule does not apply, or the link is out of range.
fn neighbourhood<'f>(facts: &'f Facts, node: NodeId) -> Option<(&'f Link, impl Iterator<Item = &'f Link>)> {
    if facts.problem.profile.backhaul.airtime().is_some() {
        return None;
    }
    let link = facts.evaluation.links.get(&node).filter(|link| link.rate_mbps > 0.0)?;
    let children = facts.index.links_near(link, facts.retuned);
    Some((link, children.into_iter().filter_map(|child| facts.evaluation.links.get(&child))))
}

impl Rule for InterferenceSets {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let (link, near) = neighbourhood(facts, node)?;
        let members = near.filter(|other| is_in_set(facts, link, other));
        Some(Gauge { amount: members.map(|member| member.load_mbps / link.rate_mbps).sum(), limit: 1.0 })
    }

    fn fault(&self, facts: &Facts, node: NodeId, gauge: Gauge) -> (Topic, String) {
        overloaded_link(&facts.evaluation.links[&node], gauge)
    }

    fn sharers(&self, facts: &Facts, node: NodeId) -> Vec<NodeId> {
        let Some((link, near)) = neighbourhood(facts, node) else { return Vec::new() };
        near.filter(|other| is_in_set(facts, other, link)).map(|other| other.child).collect()
    }

    fn record(&self, evaluation: &mut Evaluation, node: NodeId, gauge: Gauge) {
        evaluation.links.entry(node).and_modify(|link| link.utilisation = gauge.amount);
    }
}
