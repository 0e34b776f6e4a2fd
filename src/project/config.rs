//! The settings of one run, parsed once into a typed group for each stage.

use std::path::PathBuf;
use std::sync::Arc;

use super::EquipmentSettings;
use super::groups::{
    CostSettings, DecidedSettings, DemandSettings, MainSettings, ObstacleSettings, OutputSettings, ProtectionSettings,
    RadioSettings, SearchSettings,
};
use super::lookup::Lookup;
use super::setting::Usage;
use super::{ProfileText, Setting, Settings, Source};
use crate::base::error::{Error, Result};
use crate::radio::Profile;

pub struct Config {
    pub main: MainSettings,
    pub demand: DemandSettings,
    pub radios: RadioSettings,
    pub equipment: EquipmentSettings,
    pub obstacles: ObstacleSettings,
    pub costs: CostSettings,
    pub protection: ProtectionSettings,
    pub decided: DecidedSettings,
    pub output: OutputSettings,
    pub search: SearchSettings,
    /// Whether costs are money, and not just a count of routers.
    pub has_costs: bool,
    usages: Vec<Arc<Usage>>,
}

impl Config {
    pub fn of(settings: &Settings) -> Result<Self> {
        let mut lookup = Lookup::new(settings);
        Ok(Self {
            main: MainSettings::read(&mut lookup)?,
            demand: DemandSettings::read(&mut lookup)?,
            radios: RadioSettings::read(&mut lookup)?,
            equipment: EquipmentSettings::read(&mut lookup)?,
            obstacles: ObstacleSettings::read(&mut lookup)?,
            costs: CostSettings::read(&mut lookup)?,
            protection: ProtectionSettings::read(&mut lookup)?,
            decided: DecidedSettings::read(&mut lookup)?,
            output: OutputSettings::read(&mut lookup)?,
            search: SearchSettings::read(&mut lookup)?,
            has_costs: settings.names_a_cost() || settings.gives("devices"),
            usages: lookup.into_usages(),
        })
    }

    pub fn out(&self) -> Result<PathBuf> {
        self.main.out.get().ok_or_else(|| Error::new("no output folder is named", "add --out FOLDER."))
    }

    pub fn profile_text(&self) -> Result<ProfileText> {
        ProfileText::find(&self.main.profile.get())
    }

    pub fn profile(&self) -> Result<Profile> {
        self.equip(self.profile_text()?.parse(&self.radios)?)
    }

    /// Equipment: 1 a router where no cost of any kind is given, so that cost counts routers.
    pub fn router_cost(&self) -> f64 {
        self.costs.router_cost.get().unwrap_or(if self.has_costs { 0.0 } else { 1.0 })
    }

    /// `None` where there is no money to show it with.
    pub fn currency(&self) -> Option<String> {
        let runs_at_a_cost = self.costs.router_yearly.peek().or(*self.costs.gateway_yearly.peek()).is_some();
        (self.has_costs || runs_at_a_cost).then(|| self.costs.currency.get()).flatten()
    }

    /// A warning for each setting that the planner gave and that nothing has used so far.
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        self.unused_among(|_| true)
    }

    pub fn unused_among(&self, is_meant: impl Fn(&str) -> bool) -> impl Iterator<Item = &str> {
        let unused = self.usages.iter().filter(move |usage| !usage.is_used() && is_meant(&usage.name));
        unused.filter_map(|usage| usage.if_unused.as_deref())
    }

    /// The first file of the layer of this name.
    pub fn source(&self, layer: &str) -> Option<Source> {
        let Self { main, obstacles, costs, decided, .. } = self;
        let layers = [
            &main.sites,
            &main.gateways,
            &main.demand,
            &main.area,
            &main.districts,
            &obstacles.buildings,
            &costs.fibre,
            &decided.existing,
            &decided.required,
            &decided.excluded,
        ];
        layers.into_iter().find(|setting| setting.name() == layer)?.get().into_iter().next()
    }
}

impl DecidedSettings {
    /// Those that name single poles and links.
    pub fn lists(&self) -> [&Setting<Vec<String>>; 7] {
        [
            &self.rejected_sites,
            &self.rejected_gateways,
            &self.required_sites,
            &self.built_sites,
            &self.site_heights,
            &self.rejected_links,
            &self.confirmed_links,
        ]
    }
}
