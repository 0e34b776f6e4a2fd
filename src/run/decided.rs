//! Decisions on single poles and links, from settings and back to settings.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::naming::Names;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::input::Job;
use crate::model::{Built, Decisions, Fate, NodeId, pair};
use crate::project::{DecidedSettings, Setting, Settings};

pub const POSSIBLE_HEIGHTS_M: RangeInclusive<f64> = 0.5..=350.0;
/// In place of a device, for a fibre point that has become one.
const GATEWAY: &str = "(gateway)";

fn unknown(setting: &Setting<Vec<String>>, name: &str) -> Error {
    Error::new(
        format!("{} \"{name}\" names nothing in this job", setting.flag()),
        "use site ids, or router ids of the --from plan. A link is two of them, as R4:R7. Give each as a value of its own.",
    )
}

/// Adds what the settings decide, in place of what was decided before.
pub fn take(
    decisions: &mut Decisions,
    decided: &DecidedSettings,
    names: &Names,
    observer: &dyn Observer,
) -> Result<()> {
    decisions.fates.extend(fates(decided, names)?);
    for text in decided.site_heights.get() {
        let parts = text.rsplit_once('=').and_then(|(name, height)| Some((name, height.trim().parse().ok()?)));
        let (name, height_m) =
            parts.filter(|(_, height_m)| POSSIBLE_HEIGHTS_M.contains(height_m)).ok_or_else(|| {
                Error::new(
                    format!("{} \"{text}\" is not a site and a height", decided.site_heights.flag()),
                    "write it in metres, as R4=7.5.",
                )
            })?;
        let nodes = names.poles(name).ok_or_else(|| unknown(&decided.site_heights, name))?;
        decisions.heights_m.extend(nodes.into_iter().map(|node| (node, height_m)));
    }
    for (setting, is_clear) in [(&decided.confirmed_links, true), (&decided.rejected_links, false)] {
        for ends in setting.get() {
            let links = names.links(&ends).ok_or_else(|| unknown(setting, &ends))?;
            let is_new = names.earlier.is_some_and(|old| {
                let parents = |child| old.plan.uplink(child).into_iter().chain(old.plan.backups.get(&child).copied());
                let hangs_on = |child, parent| parents(child).any(|uplink| uplink.parent == parent);
                !links.iter().any(|&(a, b)| hangs_on(a, b) || hangs_on(b, a))
            });
            if is_new && !ends.starts_with('@') {
                observer.warning(&format!(
                    "{} {ends} is not a link of the earlier plan. Check the two ids.",
                    setting.flag()
                ));
            }
            decisions.links.extend(links.into_iter().map(|(a, b)| (pair(a, b), is_clear)));
        }
    }
    Ok(())
}

fn fates(decided: &DecidedSettings, names: &Names) -> Result<BTreeMap<NodeId, Fate>> {
    let mut fates = BTreeMap::new();
    let poles = |setting, name: &str| names.poles(name).ok_or_else(|| unknown(setting, name));
    for name in decided.required_sites.get() {
        fates.extend(poles(&decided.required_sites, &name)?.into_iter().map(|node| (node, Fate::Required)));
    }
    for text in decided.built_sites.get() {
        let (name, what) = text.split_once('=').filter(|_| names.poles(&text).is_none()).unzip();
        for node in poles(&decided.built_sites, name.unwrap_or(&text))? {
            fates.insert(node, Fate::Built(what.map_or(Ok(names.built_as_planned(node)), |what| built(what, names))?));
        }
    }
    for (setting, wants_gateways) in [(&decided.rejected_sites, false), (&decided.rejected_gateways, true)] {
        for name in setting.get() {
            let (meant, others): (Vec<_>, Vec<_>) =
                poles(setting, &name)?.into_iter().partition(|&node| names.is_gateway(node) == wants_gateways);
            if !others.is_empty() && !name.starts_with('@') {
                let (what, right) = if wants_gateways {
                    ("no gateway that exists", &decided.rejected_sites)
                } else {
                    ("a gateway", &decided.rejected_gateways)
                };
                return Err(Error::new(
                    format!("{} {name} is {what}", setting.flag()),
                    format!("name it with {}.", right.flag()),
                ));
            }
            if meant
                .into_iter()
                .any(|node| fates.insert(node, Fate::Rejected).is_some_and(|fate| fate != Fate::Rejected))
            {
                return Err(Error::new(
                    format!("{} {name} is also named as required or built", setting.flag()),
                    "name it once.",
                ));
            }
        }
    }
    Ok(fates)
}

fn built(what: &str, names: &Names) -> Result<Built> {
    let catalogue = names.job.problem.profile.given_devices().filter(|catalogue| catalogue.lists_routers());
    match catalogue.map(|catalogue| catalogue.named(what.trim()).filter(|&device| catalogue.model(device).is_router()))
    {
        _ if what == GATEWAY => Ok(Built::Gateway),
        Some(None) => Err(Error::new(
            format!("a router is built as \"{what}\", which is not in --devices"),
            "put it back in the catalogue, or drop --built-site with --forget.",
        )),
        device => Ok(Built::Router(device.flatten())),
    }
}

/// Writes the decisions into `settings` by position. They must not have been applied to the job yet.
pub fn record(decisions: &Decisions, job: &Job, decided: &DecidedSettings, settings: &mut Settings) -> Result<()> {
    let place = |node: NodeId| job.catalogue.place_name(node);
    let fates = decisions.fates.iter().map(|(&node, fate)| match (fate, job.problem.profile.given_devices()) {
        (Fate::Rejected, _) if job.problem.instance.nodes[node].is_existing_gateway() => {
            (&decided.rejected_gateways, place(node))
        }
        (Fate::Rejected, _) => (&decided.rejected_sites, place(node)),
        (Fate::Required, _) => (&decided.required_sites, place(node)),
        (Fate::Built(Built::Gateway), _) => (&decided.built_sites, format!("{}={GATEWAY}", place(node))),
        (Fate::Built(Built::Router(Some(device))), Some(catalogue)) => {
            (&decided.built_sites, format!("{}={}", place(node), catalogue.model(*device).name))
        }
        (Fate::Built(_), _) => (&decided.built_sites, place(node)),
    });
    let heights = decisions
        .heights_m
        .iter()
        .map(|(&node, height_m)| (&decided.site_heights, format!("{}={height_m}", place(node))));
    let links = decisions.links.iter().map(|(&(a, b), &is_clear)| {
        (
            if is_clear { &decided.confirmed_links } else { &decided.rejected_links },
            format!("{}:{}", place(a), place(b)),
        )
    });
    let entries = Vec::from_iter(fates.chain(heights).chain(links));
    for list in decided.lists() {
        let mut values =
            Vec::from_iter(entries.iter().filter(|(own, _)| own.name() == list.name()).map(|(_, value)| value));
        values.sort();
        settings.set_all(list.name(), &values)?;
    }
    Ok(())
}

pub fn apply(decisions: Decisions, job: &mut Job) {
    decisions.apply_to(&mut job.problem.instance);
    job.catalogue.decisions = decisions;
}
