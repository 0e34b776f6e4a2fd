//! The plan that `--from` names, and what has changed since.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::saved::{Matched, SavedPlan};
use crate::base::error::Result;
use crate::input::Job;
use crate::model::{DemandId, NodeId, Reason};
use crate::output::{Change, Design};
use crate::project::{Config, Settings, specs};

/// A change of any other setting could make room for points that were left unserved.
const MAKING_NO_ROOM: [&str; 13] = [
    "out",
    "from",
    "reject-site",
    "reject-link",
    "excluded",
    "algorithm",
    "seed",
    "time-limit",
    "threads",
    "phases",
    "output-crs",
    "basemap",
    "alpha",
];

pub struct Earlier {
    saved: SavedPlan,
    settings: Settings,
    pub matched: Matched,
}

/// With no layers named, the earlier plan's settings stand in for the project file. Its rejections always carry over.
pub fn inherit(settings: &Settings) -> Result<Settings> {
    let own = Config::of(settings)?;
    let Some(folder) = &own.decided.from.get() else { return Ok(settings.clone()) };
    let earlier = SavedPlan::read(folder)?.settings(folder)?;
    let has_layers =
        [&own.main.sites, &own.main.gateways, &own.main.demand].iter().all(|layer| !layer.peek().is_empty());
    let mut merged = if has_layers { settings.clone() } else { earlier.overridden_by(settings) };
    let (old, new) = (Config::of(&earlier)?.decided, own.decided);
    for (old, new) in [(old.rejected_sites, new.rejected_sites), (old.rejected_links, new.rejected_links)] {
        merged.set_all(new.name(), &[old.get(), new.get()].concat())?;
    }
    Ok(merged)
}

impl Earlier {
    pub fn read(folder: &Path, job: &mut Job) -> Result<Self> {
        let saved = SavedPlan::read(folder)?;
        Ok(Self { settings: saved.settings(folder)?, matched: saved.match_to(job)?, saved })
    }

    /// No id of the earlier plan may go to another pole.
    pub fn retired_names(&self) -> BTreeSet<String> {
        self.saved.routers.iter().filter_map(|feature| feature.text("router_id")).collect()
    }

    /// The points that it gave up on for a reason that still holds. Chasing them again would only churn the plan.
    pub fn given_up(&self, job: &Job, settings: &Settings) -> BTreeMap<DemandId, Reason> {
        let is_same_job = specs()
            .iter()
            .all(|spec| MAKING_NO_ROOM.contains(&spec.name.as_str()) || settings.means_the_same(&self.settings, spec))
            && job.problem.instance.gateways().all(|gateway| self.matched.names.contains_key(&gateway));
        let still_holds = |reason: &Reason| {
            is_same_job && [Reason::NoCapacity, Reason::OverBudget, Reason::BeyondTarget].contains(reason)
        };
        let reason = |code: String| Reason::ALL.into_iter().find(|reason| reason.code() == code).filter(still_holds);
        let points = self
            .saved
            .demand
            .iter()
            .zip(&self.matched.points)
            .filter(|(feature, _)| feature.text("router_id").is_none());
        points.filter_map(|(feature, point)| Some(((*point)?, reason(feature.text("reason")?)?))).collect()
    }

    /// One entry for each router or gateway that a crew must visit.
    pub fn changes(&self, design: &Design) -> Vec<Change> {
        let kept: BTreeSet<_> = design.names.values().collect();
        let removed = self.saved.routers.iter().filter_map(|feature| {
            let router_id = feature.text("router_id").filter(|name| !kept.contains(name))?;
            Some(Change {
                router_id,
                site_id: feature.cell("site_id").to_string(),
                kind: "removed",
                detail: String::new(),
            })
        });
        let altered = |node: NodeId| {
            let (old, new) = (self.matched.plan.uplink(node), design.plan.uplink(node));
            let (kind, detail) = match (old, new) {
                _ if !self.matched.names.contains_key(&node) => {
                    ("added", new.map_or(String::new(), |new| format!("parent {}", design.name(new.parent))))
                }
                (_, Some(new)) if old.is_none_or(|old| old.parent != new.parent) => {
                    let before = old.and_then(|old| self.matched.names.get(&old.parent)).map_or("none", String::as_str);
                    ("new_parent", format!("from {before} to {}", design.name(new.parent)))
                }
                (Some(old), Some(new)) if old.channel != new.channel => {
                    ("new_channel", format!("from {} to {}", old.channel, new.channel))
                }
                _ => return None,
            };
            Some(Change {
                router_id: design.name(node).into(),
                site_id: design.catalogue.nodes[node].id.clone(),
                kind,
                detail,
            })
        };
        removed.chain(design.stations().into_iter().filter_map(|(node, _)| altered(node))).collect()
    }
}
