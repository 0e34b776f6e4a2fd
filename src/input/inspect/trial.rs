//! Reading a file's values as `plan` would for its layer, to meet the same questions and warnings.

use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::gis::{LonLat, Projection};
use crate::input::area::Area;
use crate::input::costs::PriceList;
use crate::input::demand_grid::sample_polygons;
use crate::input::districts::Districts;
use crate::input::nodes::Ground;
use crate::input::obstacles::{self, Survey};
use crate::input::read::Inputs;
use crate::input::sheet::Sheet;
use crate::input::{demand, placement};
use crate::project::Config;

pub fn run(
    sheet: &mut Sheet,
    centre: LonLat,
    config: &Config,
    inputs: &mut Inputs,
    observer: &dyn Observer,
) -> Result<()> {
    let (layer, profile, projection) = (sheet.source.layer.clone(), config.profile()?, Projection::centred_on(centre)?);
    if layer == "demand" && sheet.records.iter().any(|record| record.outline.is_some()) {
        config.demand.grid_m.get().into_iter().try_for_each(|spacing_m| sample_polygons(sheet, spacing_m))?;
    }
    match layer.as_str() {
        "area" => return Area::of(std::slice::from_ref(sheet)).map(drop),
        "excluded" => return Ok(()),
        "districts" => return Districts::of(std::slice::from_mut(sheet)).map(drop),
        "buildings" => obstacles::keep_outlines(sheet),
        _ => Area::of(&inputs.layer(&config.main.area)?)?.clip(sheet),
    }
    let places = sheet.records.iter().map(|record| projection.to_metres(record.at)).collect::<Result<Vec<_>>>()?;
    if places.is_empty() {
        return Ok(());
    }
    let mut others = if sheet.source.holds_poles() { inputs.layer(&config.obstacles.buildings)? } else { Vec::new() };
    others.iter_mut().try_for_each(|buildings| placement::drop_strays(buildings, centre))?;
    let buildings = if layer == "buildings" { std::slice::from_mut(sheet) } else { &mut others };
    let mut survey = Survey {
        projection: &projection,
        datums: &mut inputs.datums,
        reach_m: profile.longest_link_m().max(profile.access.range_m),
        reads_as_first_release: false,
        observer,
    };
    let scene = (layer != "demand")
        .then(|| obstacles::scene(&config.obstacles, buildings, &places, &mut survey))
        .transpose()?
        .flatten();
    let catalogue = profile.given_devices();
    let prices = PriceList::of(config, catalogue)?;
    let ground = Ground {
        heights: &config.obstacles,
        prices: &prices,
        projection: &projection,
        scene: scene.as_ref(),
        catalogue,
    };
    match layer.as_str() {
        "sites" | "required" => ground.sites(sheet).map(drop),
        "existing" => ground.poles(sheet).map(drop),
        "gateways" | "fibre" => ground.gateways(sheet, &profile, &config.radios).map(drop),
        "demand" => demand::points(sheet, &ground, &config.demand).map(drop),
        _ => Ok(()),
    }
}
