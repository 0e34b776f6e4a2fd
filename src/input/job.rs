//! The layers of a run, put together as one problem.

use std::sync::Arc;

use super::area::Area;
use super::catalogue::Catalogue;
use super::costs::PriceList;
use super::demand_grid::sample_polygons;
use super::districts::Districts;
use super::nodes::Ground;
use super::obstacles::Survey;
use super::poles::Poles;
use super::read::{Inputs, refuse_if_empty};
use super::sheet::Sheet;
use super::{demand, obstacles, placement, status, status_field};
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::gis::{LonLat, Projection};
use crate::model::{Instance, Limits, Protection, Role};
use crate::project::{Config, DemandSettings, ObstacleSettings};
use crate::radio::Problem;
use crate::radio::sight::Scene;

pub struct Job {
    pub problem: Problem,
    pub catalogue: Catalogue,
    /// The datum transformations that placed the inputs, as JSON; `None` if all are on WGS 84.
    pub transformations: Option<String>,
}

/// The files of each layer.
struct LayerFiles {
    sites: Vec<Sheet>,
    gateways: Vec<Sheet>,
    demand: Vec<Sheet>,
    buildings: Vec<Sheet>,
    boundaries: Vec<Sheet>,
    districts: Vec<Sheet>,
    /// Existing, required and excluded sites, in that order.
    statuses: Vec<Sheet>,
}

impl Inputs {
    pub fn load(&mut self, config: &Config, observer: &dyn Observer) -> Result<Job> {
        let profile = config.profile()?;
        let mut layers = self.layers(config)?;
        let area = Area::of(&layers.boundaries)?;
        let centre = layers.settle_positions(&config.demand, &area)?;
        let projection = Projection::centred_on(centre)?;
        let mut survey = Survey {
            projection: &projection,
            datums: &mut self.datums,
            reach_m: profile.longest_link_m().max(profile.access.range_m),
            reads_as_first_release: self.reads_as_first_release,
            observer,
        };
        let scene = layers.raise_scene(&config.obstacles, &area, &mut survey)?;
        let catalogue = profile.given_devices();
        let prices = PriceList::of(config, catalogue)?;
        let ground = Ground {
            heights: &config.obstacles,
            prices: &prices,
            projection: &projection,
            scene: scene.as_ref(),
            catalogue,
        };

        let (mut poles, mut fibre) = (Poles::default(), Vec::new());
        for sheet in &mut layers.gateways {
            let rows = ground.gateways(sheet, &profile, &config.radios)?;
            if sheet.source.layer == config.costs.fibre.name() {
                fibre.push((sheet, rows))
            } else {
                poles.add_all(sheet, rows)
            }
        }
        for sheet in &mut layers.sites {
            let rows = ground.sites(sheet)?;
            poles.add_all(sheet, rows);
        }
        fibre.into_iter().for_each(|(sheet, rows)| poles.add_all(sheet, rows));
        for sheet in &mut layers.statuses {
            let role = status_field::role_named(&sheet.source.layer).unwrap_or(Role::Candidate);
            status::apply_layer(sheet, role, &ground, &mut poles)?;
        }
        let (mut instance, mut catalogue) = (
            Instance { limits: limits(config), offers: prices.offers.clone(), ..Instance::default() },
            Catalogue { centre, ..Catalogue::default() },
        );
        (instance.nodes, catalogue.nodes, catalogue.other_rows) =
            poles.finish().into_iter().map(|pole| (pole.row.node, pole.row.label, pole.others)).collect();
        price_gateways(&mut instance, config);
        catalogue.currency = config.currency();
        for sheet in &mut layers.demand {
            catalogue.households.extend(demand::households(sheet, &config.demand)?);
            for (point, label) in demand::points(sheet, &ground, &config.demand)? {
                instance.demand.push(point);
                catalogue.demand.push(label);
            }
        }
        catalogue.districts = Districts::of(&mut layers.districts)?;
        if let Some(sheet) = layers.districts.first_mut() {
            instance.districts =
                catalogue.districts.place_demand(catalogue.demand.iter().map(|label| label.position), sheet)?;
        }
        let LayerFiles { sites, gateways, demand, buildings, boundaries, districts, statuses } = layers;
        [sites, gateways, demand, buildings, boundaries, districts, statuses]
            .iter()
            .flatten()
            .for_each(|sheet| catalogue.account_for(sheet, observer));
        prices
            .unused_categories()
            .into_iter()
            .chain(self.datums.differences())
            .for_each(|warning| observer.warning(&warning));
        Ok(Job {
            problem: Problem { instance, profile, scene: scene.map(Arc::new) },
            catalogue,
            transformations: self.datums.to_json(),
        })
    }

    fn layers(&mut self, config: &Config) -> Result<LayerFiles> {
        let Config { main, obstacles, costs, decided, .. } = config;
        let sites = if obstacles.rooftops.peek().is_some() { &obstacles.buildings } else { &main.sites };
        let gateways = if costs.fibre.peek().is_empty() { &main.gateways } else { &costs.fibre };
        if let Some(layer) = [sites, gateways, &main.demand].into_iter().find(|layer| layer.peek().is_empty()) {
            return Err(Error::new(
                format!("no {} layer is named", layer.name()),
                format!("add {} FILE.", layer.flag()),
            ));
        }
        Ok(LayerFiles {
            sites: self.layer(&main.sites)?,
            gateways: [self.layer(&main.gateways)?, self.layer(&costs.fibre)?].concat(),
            demand: self.layer(&main.demand)?,
            buildings: self.layer(&obstacles.buildings)?,
            statuses: [self.layer(&decided.existing)?, self.layer(&decided.required)?, self.layer(&decided.excluded)?]
                .concat(),
            boundaries: self.layer(&main.area)?,
            districts: self.layer(&main.districts)?,
        })
    }
}

fn price_gateways(instance: &mut Instance, Config { costs, .. }: &Config) {
    let Some(cost) = costs.gateway_cost.get().filter(|&cost| cost > 0.0) else { return };
    instance.gateway_costs = instance.existing_gateways().map(|gateway| (gateway, cost)).collect();
    let fibre_points = instance.nodes.iter_mut().filter(|node| node.is_fibre_point());
    fibre_points.filter_map(|node| node.connection.as_mut()).for_each(|connection| connection.cost += cost);
}

fn limits(Config { main, costs: settings, protection, .. }: &Config) -> Limits {
    let protected =
        |most_lost_mbps| Protection { most_lost_mbps, covers_gateways: protection.covers_gateways.get() == Some(true) };
    Limits {
        budget: settings.budget.get(),
        protection: protection.most_lost_mbps.get().map(protected),
        max_routers: settings.max_routers.get(),
        district_share: main
            .districts
            .peek()
            .first()
            .and_then(|_| settings.district_percent.get())
            .map(|percent| percent / 100.0),
        coverage: settings.coverage_percent.get().map(|percent| percent / 100.0),
        max_new_gateways: if settings.fibre.peek().is_empty() { 0 } else { settings.max_new_gateways.get() },
    }
}

impl LayerFiles {
    /// Leaves out what does not belong, and returns the centre of the job.
    fn settle_positions(&mut self, settings: &DemandSettings, area: &Area) -> Result<LonLat> {
        let has_polygons = self.demand.iter().flat_map(|sheet| &sheet.records).any(|record| record.outline.is_some());
        if has_polygons && let Some(spacing_m) = settings.grid_m.get() {
            self.demand
                .iter_mut()
                .filter(|sheet| !sheet.source.reads_as_first_release)
                .for_each(|sheet| area.cut(sheet));
            self.demand.iter_mut().try_for_each(|sheet| sample_polygons(sheet, spacing_m))?;
        }
        for layer in [&mut self.sites, &mut self.gateways, &mut self.demand] {
            layer.iter_mut().for_each(|sheet| area.clip(sheet));
            refuse_if_empty(layer)?;
        }
        let centre = placement::locate(
            &mut self.sites.iter_mut().chain(&mut self.gateways).chain(&mut self.demand).collect::<Vec<_>>(),
        )?;
        for sheet in &mut self.statuses {
            if sheet.source.layer != "excluded" {
                area.clip(sheet);
            }
            placement::drop_strays(sheet, centre)?;
        }
        // Buildings outside the area are not clipped: they can still be in the way.
        for sheet in &mut self.buildings {
            obstacles::keep_outlines(sheet);
            placement::drop_strays(sheet, centre)?;
        }
        refuse_if_empty(&self.buildings)?;
        Ok(centre)
    }

    /// Reads the obstacles, and adds their roofs to the sites if the planner asks for that.
    fn raise_scene(&mut self, settings: &ObstacleSettings, area: &Area, survey: &mut Survey) -> Result<Option<Scene>> {
        let (rooftops, projection) = (settings.rooftops.get(), survey.projection);
        let has_obstacles =
            !self.buildings.is_empty() || !settings.dsm.peek().is_empty() || !settings.dem.peek().is_empty();
        let sheets = self
            .sites
            .iter()
            .chain(&self.gateways)
            .chain(&self.statuses)
            .chain(self.buildings.iter().filter(|_| rooftops.is_some()));
        let records = sheets.filter(|_| has_obstacles).flat_map(|sheet| &sheet.records);
        let places = records.map(|record| projection.to_metres(record.at)).collect::<Result<Vec<_>>>()?;
        let scene = obstacles::scene(settings, &mut self.buildings, &places, survey)?;
        if let (Some(rooftops), Some(scene)) = (rooftops, &scene) {
            let mut buildings = scene.buildings();
            for sheet in &self.buildings {
                let mut sites = obstacles::rooftop_sites(sheet, &mut buildings, rooftops, scene, projection)?;
                area.clip(&mut sites);
                self.sites.push(sites);
            }
            refuse_if_empty(&self.sites)?;
        }
        Ok(scene)
    }
}
