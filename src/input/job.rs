//! The layers of a run, put together as one problem.

use std::sync::Arc;

use super::area::{Area, sample_polygons};
use super::catalogue::Catalogue;
use super::nodes::{Ground, sort_sites_by_place};
use super::read::{Inputs, refuse_if_empty};
use super::sheet::Sheet;
use super::{demand, obstacles, placement, status};
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::gis::{LonLat, Projection};
use crate::model::{Instance, Limits};
use crate::project::Settings;
use crate::radio::Problem;
use crate::radio::sight::Scene;

pub struct Job {
    pub problem: Problem,
    pub catalogue: Catalogue,
}

/// The files of each layer.
struct LayerFiles {
    sites: Vec<Sheet>,
    gateways: Vec<Sheet>,
    demand: Vec<Sheet>,
    buildings: Vec<Sheet>,
    boundaries: Vec<Sheet>,
    /// Existing, required and excluded sites, in that order.
    statuses: Vec<Sheet>,
}

impl Inputs {
    pub fn load(&mut self, settings: &Settings, observer: &dyn Observer) -> Result<Job> {
        let profile = settings.radio_profile()?;
        let mut layers = self.layers(settings)?;
        let area = Area::of(&layers.boundaries)?;
        let centre = layers.settle_positions(settings, &area)?;
        let projection = Projection::centred_on(centre)?;
        let scene = layers.raise_scene(
            settings,
            &area,
            &projection,
            profile.longest_link_m().max(profile.access.range_m),
            observer,
        )?;
        let ground = Ground { settings, projection: &projection, scene: scene.as_ref() };

        let mut placed = Vec::new();
        for sheet in &mut layers.sites {
            placed.extend(ground.sites(sheet)?);
        }
        layers.statuses.iter_mut().try_for_each(|sheet| status::apply_layer(sheet, &ground, &mut placed))?;
        for sheet in &mut layers.gateways {
            placed.extend(ground.gateways(sheet, &profile)?);
        }
        sort_sites_by_place(&mut placed);
        let (mut instance, mut catalogue) = (
            Instance { limits: limits(settings), ..Instance::default() },
            Catalogue { centre, ..Catalogue::default() },
        );
        (instance.nodes, catalogue.nodes) = placed.into_iter().map(|placed| (placed.node, placed.label)).unzip();
        for sheet in &mut layers.demand {
            for (point, label) in demand::points(sheet, &ground)? {
                instance.demand.push(point);
                catalogue.demand.push(label);
            }
        }
        let LayerFiles { sites, gateways, demand, buildings, boundaries, statuses } = layers;
        [sites, gateways, demand, buildings, boundaries, statuses]
            .iter()
            .flatten()
            .for_each(|sheet| catalogue.account_for(sheet, observer));
        Ok(Job { problem: Problem { instance, profile, scene: scene.map(Arc::new) }, catalogue })
    }

    fn layers(&mut self, settings: &Settings) -> Result<LayerFiles> {
        let site_source = if settings.is_given("rooftops") { "buildings" } else { "sites" };
        if let Some(name) = [site_source, if settings.is_given("fibre") { "fibre" } else { "gateways" }, "demand"]
            .into_iter()
            .find(|name| !settings.is_given(name))
        {
            return Err(Error::new(format!("no {name} layer is named"), format!("add --{name} FILE.")));
        }
        Ok(LayerFiles {
            sites: self.layer(settings, "sites")?,
            gateways: [self.layer(settings, "gateways")?, self.layer(settings, "fibre")?].concat(),
            demand: self.layer(settings, "demand")?,
            buildings: self.layer(settings, "buildings")?,
            statuses: [
                self.layer(settings, "existing")?,
                self.layer(settings, "required")?,
                self.layer(settings, "excluded")?,
            ]
            .concat(),
            boundaries: self.layer(settings, "area")?,
        })
    }
}

fn limits(settings: &Settings) -> Limits {
    Limits {
        budget: settings.number("budget"),
        max_routers: settings.whole("max-routers").map(|count| count as usize),
        coverage: settings.number("coverage").map(|percent| percent / 100.0),
        max_new_gateways: settings.whole("max-new-gateways").unwrap_or(0) as usize,
    }
}

impl LayerFiles {
    /// Leaves out what does not belong, and returns the centre of the job.
    fn settle_positions(&mut self, settings: &Settings, area: &Area) -> Result<LonLat> {
        if let Some(spacing_m) = settings.number("demand-grid-m") {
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
            sheet.leave_out("no_outline", |record| record.outline.is_none().then(|| "it is not a polygon".into()));
            placement::drop_strays(sheet, centre)?;
        }
        refuse_if_empty(&self.buildings)?;
        Ok(centre)
    }

    /// Reads the obstacles, and adds their roofs to the sites if the planner asks for that.
    fn raise_scene(
        &mut self,
        settings: &Settings,
        area: &Area,
        projection: &Projection,
        reach_m: f64,
        observer: &dyn Observer,
    ) -> Result<Option<Scene>> {
        let rooftops = settings.text("rooftops");
        let has_obstacles = ["buildings", "dsm", "dem"].iter().any(|name| settings.is_given(name));
        let sheets = self
            .sites
            .iter()
            .chain(&self.gateways)
            .chain(&self.statuses)
            .chain(self.buildings.iter().filter(|_| rooftops.is_some()));
        let records = sheets.filter(|_| has_obstacles).flat_map(|sheet| &sheet.records);
        let places = records.map(|record| projection.to_metres(record.at)).collect::<Result<Vec<_>>>()?;
        let scene = obstacles::scene(settings, &mut self.buildings, projection, &places, reach_m, observer)?;
        if let (Some(rooftops), Some(scene)) = (rooftops, &scene) {
            let mut buildings = scene.buildings();
            for sheet in &self.buildings {
                let mut sites = obstacles::rooftop_sites(sheet, buildings, rooftops == "corners", scene, projection)?;
                area.clip(&mut sites);
                self.sites.push(sites);
                buildings = &buildings[sheet.records.len()..];
            }
            refuse_if_empty(&self.sites)?;
        }
        Ok(scene)
    }
}
