//! The settings that `--from` takes over from the earlier plan.

use super::saved::SavedPlan;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::model::Algorithm;
use crate::project::{Config, DecidedSettings, Settings, spec_named};

pub struct Inheritance<'a> {
    own: &'a Settings,
    /// The run's own, over the earlier plan's.
    pub merged: Settings,
    /// What the earlier plan had decided of single poles and links. It is not among the `merged`.
    pub decided: Option<DecidedSettings>,
}

impl<'a> Inheritance<'a> {
    /// Unless all three main layers are named without `inherit`, the earlier plan's settings stand in for the project file.
    pub fn of(own: &'a Settings, earlier: Option<&SavedPlan>, observer: &dyn Observer) -> Result<Self> {
        let Some(earlier) = earlier else { return Ok(Self { own, merged: own.clone(), decided: None }) };
        let (new, mut kept) = (Config::of(own)?, earlier.settings.clone());
        for name in new.decided.forgotten.peek() {
            let name = &spec_named(name).map_err(|error| error.within(new.decided.forgotten.flag()))?.name;
            if !kept.gives(name) {
                observer.warning(&format!(
                    "{} {name} changes nothing, as the earlier plan has no --{name}.",
                    new.decided.forgotten.flag()
                ));
            }
            kept.unset(name);
        }
        let old = Config::of(&kept)?;
        let has_layers =
            [&new.main.sites, &new.main.gateways, &new.main.demand].iter().all(|layer| !layer.peek().is_empty())
                && *new.decided.inherits.peek() != Some(true);
        let mut inherited = if has_layers { Settings::new() } else { kept.clone() };
        if *old.search.algorithm.peek() == Algorithm::Exact && !has_layers {
            observer.note(
                "the earlier plan's --algorithm exact cannot plan again, so its search settings are not taken over.",
            );
            for name in [old.search.algorithm.name(), old.search.exact_start.name(), old.search.time_limit_s.name()] {
                inherited.unset(name);
            }
        }
        old.decided.lists().into_iter().for_each(|list| inherited.unset(list.name()));
        let mut merged = inherited.overridden_by(own);
        // They have done their work, and must not pass to the next plan.
        [new.decided.inherits.name(), new.decided.forgotten.name()].into_iter().for_each(|name| merged.unset(name));
        let limits = [
            old.costs.budget.name(),
            old.costs.max_routers.name(),
            old.costs.coverage_percent.name(),
            old.costs.district_percent.name(),
            old.protection.most_lost_mbps.name(),
        ];
        let radios = [old.radios.region.name(), old.radios.channels.name(), old.radios.headroom_percent.name()];
        for limit in
            limits.into_iter().chain(radios).chain([old.equipment.devices.name(), old.equipment.feeders.name()])
        {
            if kept.gives(limit) && !merged.gives(limit) {
                observer.warning(&format!(
                    "the earlier plan's --{limit} is not in force, as all three layers are named anew. To keep it, add --inherit."
                ));
            }
        }
        let (profile, default) = (&old.main.profile, new.main.profile.peek());
        if !merged.gives(profile.name()) && profile.peek() != default {
            let (now, before) = (default.display(), profile.peek().display());
            observer.warning(&format!(
                "the radios are now {now}, as all three layers are named anew. To keep the earlier plan's, add --profile {before}."
            ));
        }
        Ok(Self { own, merged, decided: Some(old.decided) })
    }

    /// Gives up an inherited setting that does not suit a file or a profile named anew. Any other error stands.
    pub fn give_up_for(&mut self, error: Error, observer: &dyn Observer) -> Result<()> {
        let is_inherited = |name: &&str| self.merged.gives(name) && !self.own.gives(name);
        let has_lost_its_reason =
            |name: &&str| self.own.gives(made_for(name)) || *name == "channels" && self.own.gives("region");
        let Some(name) = error.blamed_setting().filter(is_inherited).filter(has_lost_its_reason) else {
            return Err(error);
        };
        observer.warning(&format!("the earlier plan's --{name} is not taken over: {}.", error.cause()));
        self.merged.unset(name);
        Ok(())
    }
}

/// The setting whose value this one was chosen to suit.
fn made_for(name: &str) -> &str {
    match name.split('-').next().unwrap_or(name) {
        "region" | "channels" | "devices" | "feeders" => "profile",
        "priority" => "demand",
        "gateway" => "gateways",
        layer => layer,
    }
}
