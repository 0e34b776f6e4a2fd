//! Poles and links that a survey has rejected.

use std::collections::BTreeMap;

use super::matching::Matched;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::gis::{LonLat, Projection};
use crate::input::{Job, SAME_POLE_M};
use crate::model::{NodeId, Plan};
use crate::project::{DecidedSettings, Settings};

/// Applies the rejections to the job, and rewrites them in `settings` as positions, which keep their meaning
/// when the earlier plan is gone.
pub fn apply(
    job: &mut Job,
    decided: &DecidedSettings,
    settings: &mut Settings,
    earlier: Option<&Matched>,
    observer: &dyn Observer,
) -> Result<()> {
    let no_names = BTreeMap::new();
    let names = earlier.map_or(&no_names, |earlier| &earlier.names);
    let position = |job: &Job, node: NodeId| {
        format!("@{:.8} {:.8}", job.catalogue.nodes[node].position.x, job.catalogue.nodes[node].position.y)
    };
    let (mut sites, mut links) = (Vec::new(), Vec::new());
    for name in &decided.rejected_sites.get() {
        for node in nodes_named(job, names, name).ok_or_else(|| unknown("--reject-site", name))? {
            let site = &mut job.problem.instance.nodes[node];
            if site.is_existing_gateway() && !name.starts_with('@') {
                return Err(Error::new(
                    format!("--reject-site {name} is a gateway"),
                    "leave it out with --gateways-where.",
                ));
            } else if !site.is_existing_gateway() {
                site.exclude();
                sites.push(position(job, node));
            }
        }
    }
    for pair in &decided.rejected_links.get() {
        // An id may itself hold the separator.
        let mut splits = pair.match_indices([':', ',']).map(|(place, _)| (&pair[..place], &pair[place + 1..]));
        let ends = splits.find_map(|(a, b)| nodes_named(job, names, a).zip(nodes_named(job, names, b)));
        let (ones, others) = ends.ok_or_else(|| unknown("--reject-link", pair))?;
        let joins = |plan: &Plan, children: &[NodeId], parents: &[NodeId]| {
            children
                .iter()
                .flat_map(|child| plan.uplink(*child).into_iter().chain(plan.backups.get(child).copied()))
                .any(|uplink| parents.contains(&uplink.parent))
        };
        if !pair.starts_with('@')
            && earlier.is_some_and(|old| !joins(&old.plan, &ones, &others) && !joins(&old.plan, &others, &ones))
        {
            observer.warning(&format!("--reject-link {pair} is not a link of the earlier plan. Check the two ids."));
        }
        for (a, b) in ones.into_iter().flat_map(|a| others.iter().map(move |&b| (a, b))) {
            job.problem.instance.rejected_links.insert((a.min(b), a.max(b)));
            links.push(format!("{}:{}", position(job, a), position(job, b)));
        }
    }
    for (name, mut values) in [(decided.rejected_sites.name(), sites), (decided.rejected_links.name(), links)] {
        values.sort();
        values.dedup();
        settings.set_all(name, &values)?;
    }
    Ok(())
}

fn unknown(flag: &str, name: &str) -> Error {
    Error::new(
        format!("{flag} \"{name}\" names nothing in this job"),
        "use site ids, or router ids of the --from plan. A link is two of them, as R4:R7. For several, repeat the flag.",
    )
}

/// A position, a router id of the earlier plan, or a site id. Where a site id repeats, the poles with a router are meant.
fn nodes_named(job: &Job, names: &BTreeMap<NodeId, String>, name: &str) -> Option<Vec<NodeId>> {
    let (instance, name) = (&job.problem.instance, name.trim());
    let parsed = name
        .strip_prefix('@')
        .and_then(|at| at.split_once(' '))
        .and_then(|(x, y)| Some(LonLat { x: x.parse().ok()?, y: y.parse().ok()? }));
    let at = match (
        parsed,
        names.iter().find(|(_, id)| {
            id.eq_ignore_ascii_case(name) && (*id == name || job.catalogue.nodes.iter().all(|label| label.id != name))
        }),
    ) {
        (Some(position), _) => Projection::centred_on(job.catalogue.centre).ok()?.to_metres(position).ok()?,
        (None, Some((&node, _))) => instance.nodes[node].at,
        (None, None) => {
            let (used, unused): (Vec<_>, Vec<_>) =
                job.catalogue.nodes_with_id(name).into_iter().partition(|n| names.contains_key(n));
            let (sites, gateways): (Vec<_>, Vec<_>) = if used.is_empty() { unused } else { used }
                .into_iter()
                .partition(|&n| !instance.nodes[n].is_existing_gateway());
            return [sites, gateways].into_iter().find(|nodes| !nodes.is_empty());
        }
    };
    // A rejected pole that has since left the inventory is no fault.
    Some(instance.node_ids().filter(|&node| instance.nodes[node].at.distance_m(at) <= SAME_POLE_M).collect())
}
