//! The plan that `--from` names, and whether it was made for the same job.

use std::collections::{BTreeMap, BTreeSet};

use super::hand_edits::{self, Deleted, Move};
use super::matching::Matched;
use super::saved::SavedPlan;
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::input::Job;
use crate::model::{DemandId, Instance, Limits, NodeId, Plan, Reason};
use crate::network::Hindrance;
use crate::output::{Fingerprint, SETTINGS_FILE, last_numbers};
use crate::project::{Config, OutputSettings, SearchSettings, Setting, Settings, specs};
use crate::radio::Problem;
use crate::solve;

pub struct EarlierPlan {
    pub saved: SavedPlan,
    pub matched: Matched,
    pub moves: Vec<Move>,
    pub deleted: Deleted,
    /// Whether the job is the same, apart from sites and links ruled out since, which make room for no one.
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
            Some(old) => fingerprint.has_no_more_room_than(old),
            None => seems_the_same_job(&saved, settings)?,
        };
        let (moves, deleted) = hand_edits::snap(&mut saved, job, observer)?;
        Ok(Self { matched: saved.match_to(job)?, moves, deleted, saved, is_same_job })
    }

    /// Takes the job for a new one if the decisions on single poles and links, as `settings` now record them, make room.
    pub fn notice_decisions(&mut self, settings: &Settings, limits: &Limits) -> Result<()> {
        let (old, new) = (Config::of(&self.saved.settings)?.decided, Config::of(settings)?.decided);
        let has_more = |these: &Setting<Vec<String>>, those: &Setting<Vec<String>>| {
            let those = BTreeSet::from_iter(those.get());
            these.get().iter().any(|decision| !those.contains(decision))
        };
        // A router that is built costs nothing more, which matters only where money or routers are counted.
        let frees_money =
            (limits.budget.is_some() || limits.max_routers.is_some()) && has_more(&new.built_sites, &old.built_sites);
        let is_withdrawn = has_more(&old.rejected_sites, &new.rejected_sites)
            || has_more(&old.rejected_links, &new.rejected_links)
            || has_more(&old.rejected_gateways, &new.rejected_gateways)
            || has_more(&old.site_heights, &new.site_heights);
        let sees_more =
            has_more(&new.confirmed_links, &old.confirmed_links) || has_more(&new.site_heights, &old.site_heights);
        self.is_same_job &= !(frees_money || is_withdrawn || sees_more);
        Ok(())
    }

    pub fn for_solver(&self, problem: &Problem) -> solve::Earlier {
        let is_given_up = |reason: &Option<Reason>| {
            self.is_same_job
                && matches!(
                    reason,
                    Some(
                        Reason::NoCapacity
                            | Reason::NoWayFound
                            | Reason::NotProtected
                            | Reason::OverBudget
                            | Reason::BeyondTarget
                    )
                )
        };
        let is_given_up = self.matched.reasons.iter().map(is_given_up).collect();
        solve::Earlier::new(problem, self.matched.plan.clone(), self.is_same_job, is_given_up)
    }

    /// What kept the point unserved before, if the job is the same.
    pub fn hindrance(&self, point: DemandId) -> Option<Hindrance> {
        self.matched.hindrance(point).filter(|_| self.is_same_job)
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
