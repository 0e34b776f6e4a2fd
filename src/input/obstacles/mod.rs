//! Footprints and rasters, put together as a scene.

mod footprints;
mod raster_file;
mod rooftops;

pub use rooftops::rooftop_sites;

use super::sheet::Sheet;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::gis::{Datums, Projection};
use crate::model::Xy;
use crate::project::ObstacleSettings;
use crate::radio::sight::Scene;

/// `places` are where antennas may stand. The scene's buildings are the polygons of the sheets' records, in order.
pub fn scene(
    settings: &ObstacleSettings,
    buildings: &mut [Sheet],
    projection: &Projection,
    datums: &mut Datums,
    places: &[Xy],
    reach_m: f64,
    observer: &dyn Observer,
) -> Result<Option<Scene>> {
    let mut scene = Scene::default();
    scene.surface =
        raster_file::read(&settings.dsm, &settings.dsm_crs, &settings.dsm_unit, projection, datums, places, reach_m)?;
    scene.terrain =
        raster_file::read(&settings.dem, &settings.dem_crs, &settings.dem_unit, projection, datums, places, reach_m)?;
    if buildings.is_empty() && scene.surface.is_none() && scene.terrain.is_none() {
        return Ok(None);
    }
    for (flag, raster) in [("--dsm", &scene.surface), ("--dem", &scene.terrain)] {
        if let count @ 1.. =
            raster.as_ref().map_or(0, |raster| places.iter().filter(|&&at| raster.height_m(at).is_none()).count())
        {
            let missed = format!("{flag} has no data at {count} of the {} sites and gateways", places.len());
            observer.warning(&format!("{missed}. Heights there are guesses, and their links need a survey."));
        }
    }
    let sample = || places.iter().copied().step_by(places.len() / 1000 + 1);
    let median = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or(0.0)
    };
    scene.usual_ground_m = median(sample().filter_map(|at| scene.known_ground_m(at)).collect());
    if let (Some(surface), Some(terrain), Some(path)) = (&scene.surface, &scene.terrain, settings.dsm.peek())
        && median(sample().filter_map(|at| Some(surface.height_m(at)? - terrain.height_m(at)?)).collect()) < -1.0
    {
        let remedy =
            "check that --dsm and --dem are not swapped and share a datum. Heights above the ground go without --dem.";
        return Err(Error::in_file(path, "the surface model lies below the terrain", remedy));
    }
    let mut all = Vec::new();
    for sheet in buildings {
        let parts = footprints::parts(sheet, projection)?;
        let is_in_surface = |part: &footprints::Part| {
            scene.surface.as_ref().is_some_and(|surface| surface.height_m(part.inside).is_some())
        };
        all.extend(footprints::buildings(sheet, parts, settings, &scene, is_in_surface)?);
    }
    scene.set_buildings(all);
    Ok(Some(scene))
}
