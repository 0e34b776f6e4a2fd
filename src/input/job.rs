//! The layers of a run, put together as one problem.

use super::area::{Area, sample_polygons};
use super::catalogue::Catalogue;
use super::projection::Projection;
use super::read::{Inputs, refuse_if_empty};
use super::{demand, nodes, placement};
use crate::error::{Error, Result};
use crate::model::Instance;
use crate::observer::Observer;
use crate::project::Settings;
use crate::radio::Problem;

pub struct Job {
    pub problem: Problem,
    pub catalogue: Catalogue,
}

impl Inputs {
    pub fn load(&mut self, settings: &Settings, observer: &dyn Observer) -> Result<Job> {
        let profile = settings.profile()?.parse()?;
        if let Some(name) = ["sites", "gateways", "demand"].into_iter().find(|name| !settings.is_given(name)) {
            return Err(Error::new(format!("no {name} layer is named"), format!("add --{name} FILE.")));
        }
        let mut sites = self.layer(settings, "sites")?;
        let mut gateways = self.layer(settings, "gateways")?;
        let mut demand = self.layer(settings, "demand")?;
        if let Some(spacing_m) = settings.number("demand-grid-m") {
            demand.iter_mut().try_for_each(|sheet| sample_polygons(sheet, spacing_m))?;
        }
        let boundaries = self.layer(settings, "area")?;
        let area = Area::of(&boundaries)?;
        for layer in [&mut sites, &mut gateways, &mut demand] {
            layer.iter_mut().for_each(|sheet| area.clip(sheet));
            refuse_if_empty(layer)?;
        }
        let centre =
            placement::locate(&mut sites.iter_mut().chain(&mut gateways).chain(&mut demand).collect::<Vec<_>>())?;
        let projection = Projection::centred_on(centre)?;

        let mut placed = Vec::new();
        for sheet in &mut gateways {
            placed.extend(nodes::gateways(sheet, settings, &profile, &projection)?);
        }
        for sheet in &mut sites {
            placed.extend(nodes::sites(sheet, settings, &projection)?);
        }
        nodes::sort_sites_by_place(&mut placed);
        let (mut instance, mut catalogue) = (Instance::default(), Catalogue { centre, ..Catalogue::default() });
        (instance.nodes, catalogue.nodes) = placed.into_iter().map(|placed| (placed.node, placed.label)).unzip();
        for sheet in &mut demand {
            for (point, label) in demand::points(sheet, settings, &projection)? {
                instance.demand.push(point);
                catalogue.demand.push(label);
            }
        }
        sites
            .iter()
            .chain(&gateways)
            .chain(&demand)
            .chain(&boundaries)
            .for_each(|sheet| catalogue.account_for(sheet, observer));
        Ok(Job { problem: Problem { instance, profile }, catalogue })
    }
}
