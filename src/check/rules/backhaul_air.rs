//! Every link's interference set fits its capacity, by the paper's rule or by airtime. With a kit, see `shared_air`.

use super::{Facts, Gauge, Rule};
use crate::check::{Evaluation, Link, Topic};
use crate::model::NodeId;
use crate::radio::{Share, Sharing, channel_number};

pub struct BackhaulAir;

/// How far `other` counts in the interference set of `link`: as much as the two ends that hear each other best.
fn part_in_set(facts: &Facts, link: &Link, other: &Link) -> Share {
    let at = |node: NodeId| facts.problem.instance.nodes[node].at;
    let heard = |a: NodeId, b: NodeId| match &facts.problem.profile.backhaul.sharing {
        Sharing::ByLevel { rho } => Share::whole_if(at(a).distance_m(at(b)) <= rho * link.length_m),
        Sharing::Airtime(airtime) => facts.problem.heard_share(&airtime.on(link.channel).hearing, a, b),
    };
    let pairs = [link.child, link.parent].into_iter().flat_map(|a| [other.child, other.parent].map(|b| (a, b)));
    let louder = |most: Share, (a, b)| if most == Share::WHOLE { most } else { most.max(heard(a, b)) };
    if link.channel == other.channel { pairs.fold(Share::NONE, louder) } else { Share::NONE }
}

/// The node's uplink, if it is within range, and the links about it.
fn neighbourhood<'f>(facts: &'f Facts, node: NodeId) -> Option<(&'f Link, impl Iterator<Item = &'f Link>)> {
    let link =
        facts.evaluation.links.get(&node).filter(|link| link.rate_mbps > 0.0 && facts.problem.profile.kit.is_none())?;
    Some((
        link,
        facts.index.links_near(link, facts.retuned).into_iter().filter_map(|child| facts.evaluation.links.get(&child)),
    ))
}

pub(super) fn overload(link: &Link, gauge: Gauge) -> (Topic, String) {
    let fullness = format!(
        "{:.1}% full, at {} Mbps on channel {}",
        100.0 * gauge.amount,
        link.rate_mbps,
        channel_number(link.channel)
    );
    (Topic::Capacity, format!("has an uplink whose interference set is over capacity ({fullness})"))
}

impl Rule for BackhaulAir {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let (link, near) = neighbourhood(facts, node)?;
        let share = |member: &Link| match &facts.device(node).backhaul.sharing {
            Sharing::ByLevel { .. } => member.load_mbps / link.rate_mbps,
            Sharing::Airtime(airtime) => member.load_mbps / (member.rate_mbps * airtime.efficiency) / airtime.ceiling,
        };
        Some(Gauge {
            amount: near.map(|other| share(other) * part_in_set(facts, link, other).as_f64()).sum(),
            limit: 1.0,
        })
    }

    fn fault(&self, facts: &Facts, node: NodeId, gauge: Gauge) -> (Topic, String) {
        overload(&facts.evaluation.links[&node], gauge)
    }

    fn sharers(&self, facts: &Facts, node: NodeId) -> Vec<NodeId> {
        let Some((link, near)) = neighbourhood(facts, node) else { return Vec::new() };
        near.filter(|other| part_in_set(facts, other, link) > Share::NONE).map(|other| other.child).collect()
    }

    fn record(&self, evaluation: &mut Evaluation, node: NodeId, gauge: Gauge) {
        evaluation.links.entry(node).and_modify(|link| link.utilisation = gauge.amount);
    }
}
