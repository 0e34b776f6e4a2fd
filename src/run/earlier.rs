//! The plan that `--from` names, and what has changed since.

use std::collections::{BTreeMap, BTreeSet};

use super::hand_edits::{self, Deleted, Move};
use super::matching::Matched;
use super::saved::SavedPlan;
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::input::Job;
use crate::model::Uplink;
use crate::model::{DemandId, FeederRadio, Instance, NodeId, Plan, Reason};
use crate::output::{Change, Design, Fingerprint, SETTINGS_FILE, last_numbers};
use crate::project::{Config, OutputSettings, SearchSettings, Setting, Settings, specs};
use crate::radio::channel_number;
use crate::solve;

pub struct EarlierPlan {
    saved: SavedPlan,
    pub matched: Matched,
    pub moves: Vec<Move>,
    deleted: Deleted,
    /// Apart from sites and links ruled out since, which make room for no one.
    is_same_job: bool,
}

impl EarlierPlan {
    pub fn new(
        mut saved: SavedPlan,
        job: &mut Job,
        fingerprint: &Fingerprint,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let is_same_job = match &saved.summary.job {
            Some(old) => old.digest == fingerprint.digest && old.excluded_sites <= fingerprint.excluded_sites,
            None => seems_the_same_job(&saved, settings)?,
        };
        let (moves, deleted) = hand_edits::snap(&mut saved, job, observer)?;
        Ok(Self { matched: saved.match_to(job)?, moves, deleted, saved, is_same_job })
    }

    pub fn for_solver(&self) -> solve::Earlier {
        let is_given_up = |reason: &Option<Reason>| {
            self.is_same_job
                && matches!(
                    reason,
                    Some(Reason::NoCapacity | Reason::NotProtected | Reason::OverBudget | Reason::BeyondTarget)
                )
        };
        let is_given_up = self.matched.reasons.iter().map(is_given_up).collect();
        solve::Earlier { plan: self.matched.plan.clone(), is_same_job: self.is_same_job, is_given_up }
    }

    /// Whether the same limits held the point back before.
    pub fn held_back(&self, point: DemandId) -> bool {
        self.is_same_job && self.matched.is_held_back(point)
    }

    pub fn lacked_protection(&self, point: DemandId) -> bool {
        self.is_same_job && self.matched.reasons[point] == Some(Reason::NotProtected)
    }

    /// The ids of the stations that stay what they were.
    pub fn kept_names(&self, instance: &Instance, plan: &Plan) -> BTreeMap<NodeId, String> {
        let mut names = self.matched.names.clone();
        names.retain(|&node, _| self.matched.plan.equipment(instance, node) == plan.equipment(instance, node));
        names
    }

    /// The highest numbers that gateways and routers have had, in that plan or one before it.
    pub fn last_numbers(&self) -> [usize; 2] {
        let listed = self.saved.routers.iter().filter_map(|feature| feature.text("router_id"));
        let before = self.saved.summary.job.as_ref().map_or([0, 0], |job| job.last_numbers);
        last_numbers(before, listed.chain(self.deleted.iter().map(|(name, _)| name.clone())))
    }

    /// What is other than it was among the station's device and its aimed radios, a phrase each.
    fn refits(&self, design: &Design, node: NodeId, old_radios: &[FeederRadio]) -> Vec<String> {
        let (station, old) = (
            &design.evaluation.stations[&node],
            self.matched.plan.device_choices.get(&node).copied().unwrap_or_default(),
        );
        let [was, is] = [old, station.choice].map(|choice| {
            (
                design.device_name(choice.device),
                choice.channel_5ghz.map_or("none".into(), |channel| channel.to_string()),
            )
        });
        let is_alike = |a: &FeederRadio, b: &FeederRadio| {
            (a.device, a.channel, a.sector) == (b.device, b.channel, b.sector)
                && (a.sector.is_some() || (&a.peers, &a.standby_peers) == (&b.peers, &b.standby_peers))
        };
        let kept =
            station.feeder_radios.iter().filter(|radio| old_radios.iter().any(|old| is_alike(old, radio))).count();
        let radios = [old_radios.len(), station.feeder_radios.len()];
        let phrases = [
            (was.0 != is.0).then(|| format!("device from {} to {}", was.0, is.0)),
            (was.1 != is.1).then(|| format!("access at 5 GHz from {} to {}", was.1, is.1)),
            (radios != [kept; 2])
                .then(|| format!("aimed radios from {} to {}, with {kept} left as they were", radios[0], radios[1])),
        ];
        phrases.into_iter().flatten().collect()
    }

    /// Where the plan is protected: what a crew must set for a failure, a phrase each.
    fn standby_changes(&self, design: &Design, node: NodeId) -> Vec<String> {
        if design.problem.instance.limits.protection.is_none() {
            return Vec::new();
        }
        let old = &self.matched.plan;
        let is_new = |backup: &&Uplink| {
            old.backups.get(&node).is_none_or(|was| (was.parent, was.channel) != (backup.parent, backup.channel))
        };
        let backup = design.plan.backups.get(&node).filter(is_new);
        let backup =
            backup.map(|new| format!("backup {} on channel {}", design.name(new.parent), channel_number(new.channel)));
        let was_tuned = |channel| {
            old.routers.values().flatten().chain(old.backups.values()).any(|&way| way == Uplink::mesh(node, channel))
        };
        let radios = design
            .downlink_radios(node)
            .into_iter()
            .filter(|(channel, links)| links.iter().all(|link| design.is_standby(link)) && !was_tuned(*channel));
        backup.into_iter().chain(radios.map(|(channel, _)| format!("a standby radio on channel {channel}"))).collect()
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
                position: feature.positions.first().copied().unwrap_or(design.catalogue.centre),
            })
        });
        let deleted = self.deleted.iter().map(|(name, site)| Change {
            router_id: name.clone(),
            site_id: design.catalogue.nodes[*site].id.clone(),
            kind: "removed",
            detail: "by hand".into(),
            position: design.position(*site),
        });
        let parents = self.saved.routers.iter().filter_map(|it| it.text("router_id").zip(it.text("parent_id")));
        let parents = BTreeMap::from_iter(parents);
        let old_radios = self.matched.plan.feeder_radios();
        let altered = |node: NodeId| {
            let (old, new) = (self.matched.plan.uplink(node), design.plan.uplink(node));
            let (kind, detail) = match (old, new) {
                _ if self.matched.names.get(&node) != design.names.get(&node) => {
                    ("added", new.map_or(String::new(), |new| format!("parent {}", design.name(new.parent))))
                }
                _ if let Some(from) = self.moves.iter().find(|it| it.to == Some(node)).and_then(|it| it.from) => {
                    ("moved", format!("from site {}", design.catalogue.nodes[from].id))
                }
                (_, Some(new)) if old.is_none_or(|old| old.parent != new.parent) => {
                    let before = parents.get(design.name(node)).map_or("none", String::as_str);
                    ("new_parent", format!("from {before} to {}", design.name(new.parent)))
                }
                (Some(old), Some(new)) if old.channel != new.channel => {
                    ("new_channel", format!("from {} to {}", channel_number(old.channel), channel_number(new.channel)))
                }
                _ => ("new_channel", String::new()),
            };
            let refits = if kind == "added" {
                Vec::new()
            } else {
                self.refits(design, node, old_radios.get(&node).map_or(&[], Vec::as_slice))
            };
            let kind = if kind == "new_channel" && !refits.is_empty() { "new_equipment" } else { kind };
            let standby = if kind == "added" { Vec::new() } else { self.standby_changes(design, node) };
            let kind =
                if kind == "new_channel" && detail.is_empty() && !standby.is_empty() { "new_backup" } else { kind };
            let detail =
                Vec::from_iter([detail].into_iter().chain(refits).chain(standby).filter(|part| !part.is_empty()))
                    .join(", and ");
            let access = [&self.matched.plan, design.plan].map(|plan| plan.access_channels.get(&node));
            let detail = match access {
                [Some(old), Some(new)] if old != new && kind != "added" => {
                    format!("{detail}{}access from {old} to {new}", if detail.is_empty() { "" } else { ", and " })
                }
                _ if detail.is_empty() && kind != "added" => return None,
                _ => detail,
            };
            Some(Change {
                router_id: design.name(node).into(),
                site_id: design.catalogue.nodes[node].id.clone(),
                kind,
                detail,
                position: design.position(node),
            })
        };
        removed.chain(deleted).chain(design.stations().into_iter().filter_map(|(node, _)| altered(node))).collect()
    }
}

/// For a folder without a fingerprint: the settings that shape the job are the same, and no input is newer than the plan.
fn seems_the_same_job(saved: &SavedPlan, settings: &Settings) -> Result<bool> {
    let Config { main, costs, decided, .. } = Config::of(settings)?;
    let of_search_and_output = [SearchSettings::specs(), OutputSettings::specs()].concat();
    let others = [main.out.name(), costs.phases.name(), decided.from.name(), decided.excluded.name()];
    let others = others.into_iter().chain(decided.lists().map(Setting::name));
    let mut shaping = settings.clone();
    let making_no_room = Vec::from_iter(of_search_and_output.iter().map(|spec| spec.name.as_str()).chain(others));
    making_no_room.iter().chain([&main.profile.name()]).for_each(|name| shaping.unset(name));
    let modified = |path: &std::path::Path| std::fs::metadata(path).and_then(|file| file.modified()).ok();
    let written = modified(&saved.folder.join(SETTINGS_FILE));
    Ok(specs()
        .iter()
        .all(|spec| making_no_room.contains(&spec.name.as_str()) || settings.means_the_same(&saved.settings, spec))
        && shaping.input_paths().iter().all(|input| modified(input) <= written))
}
