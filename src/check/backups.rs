//! Whether the plan would still be valid if one router turned to its backup parent.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::capacity::{LinkIndex, is_in_set, utilisation};
use super::{Evaluation, Link, Rule, exceeds, structure, violation};
use crate::model::{Channel, NodeId, Plan, Uplink};
use crate::radio::Problem;

pub fn evaluate(problem: &Problem, plan: &Plan, index: &LinkIndex, evaluation: &mut Evaluation) {
    let fails = |(&router, &backup): (&NodeId, &Uplink)| {
        let is_valid = changed_links(problem, evaluation, router, backup)
            .is_some_and(|changed| all_fit(problem, evaluation, index, &changed));
        (!is_valid)
            .then(|| violation(Rule::Backup, router, "has a backup parent with which the plan would not be valid"))
    };
    let violations: Vec<_> = plan.backups.par_iter().filter_map(fails).collect();
    evaluation.violations.extend(violations);
}

/// The links that the switch alters, by child; `None` if it breaks a rule other than that of interference.
fn changed_links(
    problem: &Problem,
    evaluation: &Evaluation,
    router: NodeId,
    backup: Uplink,
) -> Option<BTreeMap<NodeId, Link>> {
    let (old, parent) = (evaluation.links.get(&router)?, evaluation.stations.get(&backup.parent)?);
    let gateway = parent
        .gateway
        .filter(|_| backup.parent != old.parent && evaluation.path(backup.parent).all(|link| link.child != router))?;
    let new = structure::link(problem, router, backup, parent.hops + 1, old.load_mbps);
    let channels =
        parent.children.iter().filter_map(|child| evaluation.links.get(child)).chain([&new]).map(|link| link.channel);
    let has_radio = problem.profile.airtime().is_none_or(|airtime| {
        airtime.channels.contains(&new.channel)
            && BTreeSet::from_iter(channels).len() <= problem.instance.nodes[backup.parent].downlink_radios()
    });
    let gateway_mbps = evaluation.stations[&gateway].load_mbps
        + if evaluation.stations[&router].gateway == Some(gateway) { 0.0 } else { old.load_mbps };
    if !has_radio
        || structure::link_fault(problem, &new).is_some()
        || problem.instance.nodes[gateway].uplink_mbps().is_some_and(|most| exceeds(gateway_mbps, most))
    {
        return None;
    }

    let mut changed = BTreeMap::new();
    for (start, change_mbps) in [(old.parent, -old.load_mbps), (backup.parent, old.load_mbps)] {
        evaluation
            .path(start)
            .for_each(|link| changed.entry(link.child).or_insert_with(|| link.clone()).load_mbps += change_mbps);
    }
    let mut below = vec![(router, parent.hops + 1)];
    while let Some((node, hops)) = below.pop() {
        if problem.profile.max_hops.is_some_and(|most| hops > most) {
            return None;
        } else if problem.profile.airtime().is_none() {
            changed.insert(node, Link { channel: hops as Channel, ..evaluation.links[&node].clone() });
        }
        below.extend(evaluation.stations[&node].children.iter().map(|&child| (child, hops + 1)));
    }
    changed.insert(router, new);
    Some(changed)
}

/// Only the sets that hold a link which is new, retuned or heavier can have grown.
fn all_fit(problem: &Problem, evaluation: &Evaluation, index: &LinkIndex, changed: &BTreeMap<NodeId, Link>) -> bool {
    let near = |link: &Link| {
        index.near(link).into_iter().map(|child| changed.get(&child).unwrap_or(&evaluation.links[&child]))
    };
    let has_grown = |link: &&Link| {
        let old = &evaluation.links[&link.child];
        (link.parent, link.channel) != (old.parent, old.channel) || link.load_mbps > old.load_mbps
    };
    let grown = changed.values().filter(has_grown);
    let affected: BTreeMap<_, _> = grown
        .flat_map(|link| near(link).filter(|other| is_in_set(problem, other, link)))
        .map(|link| (link.child, link))
        .collect();
    affected.into_values().all(|link| !exceeds(utilisation(problem, link, near(link)), 1.0))
}
