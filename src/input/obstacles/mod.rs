//! Footprints and rasters, put together as a scene.

mod raster_file;
mod rooftops;

pub use rooftops::rooftop_sites;

use geo::LineString;

use super::sheet::Sheet;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::gis::{Datums, Projection};
use crate::model::Xy;
use crate::project::{ObstacleSettings, Setting};
use crate::radio::sight::{Building, Scene};

const PLAUSIBLE_HEIGHT_M: (f64, f64) = (1.5, 350.0);
const HEIGHT_NAMES: [&str; 5] = ["height_m", "height", "height_ft", "building:height", "hauteur"];
const STOREY_NAMES: [&str; 6] = ["levels", "building:levels", "building_levels", "storeys", "stories", "floors"];

/// `places` are where antennas may stand. The scene's buildings are in the order of the sheets' records.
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
        all.extend(footprints(sheet, settings, projection, &scene)?);
    }
    scene.set_buildings(all);
    Ok(Some(scene))
}

/// The field named, or else the first with a telling name.
fn field(sheet: &mut Sheet, setting: &Setting<Option<String>>, likely: &[&str]) -> Result<Option<usize>> {
    if let Some(named) = sheet.field_of(setting)? {
        return Ok(Some(named));
    }
    let found = likely.iter().find_map(|name| sheet.find_field(name));
    found.inspect(|&field| sheet.notes.push(format!("\"{}\" was taken for {}.", sheet.fields[field], setting.flag())));
    Ok(found)
}

fn footprints(
    sheet: &mut Sheet,
    settings: &ObstacleSettings,
    projection: &Projection,
    scene: &Scene,
) -> Result<Vec<Building>> {
    let height_field = field(sheet, &sheet.source.reading.height_field.clone(), &HEIGHT_NAMES)?;
    let storey_field = field(sheet, &settings.storeys_field, &STOREY_NAMES)?;
    let (heights_m, storeys) =
        (sheet.heights_m(height_field, PLAUSIBLE_HEIGHT_M), sheet.heights_m(storey_field, (0.0, 200.0)));
    let mut buildings = Vec::new();
    for (index, record) in sheet.records.iter().enumerate() {
        let ring =
            |ring: &LineString| ring.coords().map(|&corner| projection.to_metres(corner)).collect::<Result<Vec<_>>>();
        let polygons = record.outline.iter().flat_map(|outline| outline.iter());
        let rings = polygons.flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()));
        let inside = projection.to_metres(record.at)?;
        let height_m = heights_m[index].or_else(|| Some(storeys[index]? * settings.storey_height_m.get()));
        let is_height_assumed =
            height_m.is_none() && scene.surface.as_ref().and_then(|surface| surface.height_m(inside)).is_none();
        let top_m = height_m
            .or_else(|| is_height_assumed.then(|| settings.building_height_m.get()))
            .map(|height_m| scene.ground_m(inside) + height_m);
        buildings.push(Building { rings: rings.map(ring).collect::<Result<_>>()?, top_m, is_height_assumed });
    }
    let default_m = settings.building_height_m.peek();
    let trouble = format!(
        "no height; they are taken as {default_m} m high (--building-height-m), and links over them need a survey"
    );
    sheet.warn_of(buildings.iter().map(|building| building.is_height_assumed), &trouble);
    Ok(buildings)
}
