//! Every link's interference set fits its capacity, by the paper's rule or by airtime.

use super::{Facts, Gauge, Rule};
use crate::check::{Evaluation, Link, Topic};
use crate::model::NodeId;
use crate::radio::Sharing;

pub struct BackhaulAir;

/// Whether `other` is in the interference set of `link`.
fn is_in_set(facts: &Facts, link: &Link, other: &Link) -> bool {
    let at = |node: NodeId| facts.problem.instance.nodes[node].at;
    let disturbs = |a: NodeId, b: NodeId| match &facts.problem.profile.backhaul.sharing {
        Sharing::ByLevel { rho } => at(a).distance_m(at(b)) <= rho * link.length_m,
        Sharing::Airtime(airtime) => facts.problem.hears(airtime, a, b),
    };
    link.channel == other.channel
        && [link.child, link.parent].iter().any(|&a| [other.child, other.parent].iter().any(|&b| disturbs(a, b)))
}

/// The node's uplink, if it is within range, and the links about it.
fn neighbourhood<'f>(facts: &'f Facts, node: NodeId) -> Option<(&'f Link, impl Iterator<Item = &'f Link>)> {
    let link = facts.evaluation.links.get(&node).filter(|link| link.rate_mbps > 0.0)?;
    Some((link, facts.index.near(link).into_iter().filter_map(|child| facts.evaluation.links.get(&child))))
}

impl Rule for BackhaulAir {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let (link, near) = neighbourhood(facts, node)?;
        let share = |member: &Link| match &facts.device(node).backhaul.sharing {
            Sharing::ByLevel { .. } => member.load_mbps / link.rate_mbps,
            Sharing::Airtime(airtime) => member.load_mbps / (member.rate_mbps * airtime.efficiency) / airtime.ceiling,
        };
        Some(Gauge { amount: near.filter(|other| is_in_set(facts, link, other)).map(share).sum(), limit: 1.0 })
    }

    fn fault(&self, facts: &Facts, node: NodeId, gauge: Gauge) -> (Topic, String) {
        let Link { rate_mbps, channel, .. } = facts.evaluation.links[&node];
        let fullness = format!("{:.1}% full, at {rate_mbps} Mbps on channel {channel}", 100.0 * gauge.amount);
        (Topic::Capacity, format!("has an uplink whose interference set is over capacity ({fullness})"))
    }

    fn sharers(&self, facts: &Facts, node: NodeId) -> Vec<NodeId> {
        let Some((link, near)) = neighbourhood(facts, node) else { return Vec::new() };
        near.filter(|other| is_in_set(facts, other, link)).map(|other| other.child).collect()
    }

    fn record(&self, evaluation: &mut Evaluation, node: NodeId, gauge: Gauge) {
        evaluation.links.entry(node).and_modify(|link| link.utilisation = gauge.amount);
    }
}
