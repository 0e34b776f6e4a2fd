//! Footprints and rasters, put together as a scene.

mod footprints;
mod mosaic;
mod raster_file;
mod rooftops;
mod surface;
mod zero_fill;

pub use rooftops::rooftop_sites;

use footprints::Part;
use raster_file::{RasterFile, RasterSettings};

use super::sheet::Sheet;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::base::statistics::{median, share};
use crate::base::wording::{grouped, listed};
use crate::gis::{Datums, Projection, crs, datum_doubt};
use crate::model::Xy;
use crate::project::{HeightOrigin, ObstacleSettings};
use crate::radio::sight::{Raster, Scene};

/// In cells larger than this, roofs are smeared over the streets and would bury the poles there.
const COARSEST_OBSTACLES_M: f64 = 15.0;
/// Less zero fill than this is not worth a note.
const NOTEWORTHY_M2: f64 = 100.0;

/// What it takes to lay obstacles under a job.
pub struct Survey<'a> {
    pub projection: &'a Projection,
    pub datums: &'a mut Datums,
    /// How far from an antenna an obstacle can matter.
    pub reach_m: f64,
    pub reads_as_first_release: bool,
    pub observer: &'a dyn Observer,
}

/// What the files of a height model say of it.
#[derive(Default)]
struct Provenance {
    assumes_metres: bool,
    holds_bytes: bool,
}

pub fn keep_outlines(buildings: &mut Sheet) {
    buildings.leave_out("no_outline", |record| record.outline.is_none().then(|| "it is not a polygon".into()));
}

/// `places` are where antennas may stand. The scene's buildings are the polygons of the sheets' records, in order.
pub fn scene(
    settings: &ObstacleSettings,
    buildings: &mut [Sheet],
    places: &[Xy],
    survey: &mut Survey,
) -> Result<Option<Scene>> {
    let dsm = RasterSettings {
        files: &settings.dsm,
        crs: &settings.dsm_crs,
        unit: &settings.dsm_unit,
        no_data: &settings.dsm_no_data,
    };
    let dem = RasterSettings {
        files: &settings.dem,
        crs: &settings.dem_crs,
        unit: &settings.dem_unit,
        no_data: &settings.dem_no_data,
    };
    let ((surface, of_surface), (terrain, of_terrain)) =
        (height_model(&dsm, places, survey)?, height_model(&dem, places, survey)?);
    let mut scene = Scene::default();
    (scene.surface, scene.terrain, scene.has_stepped_ground) = (surface, terrain, survey.reads_as_first_release);
    if let Some((surface, terrain)) = scene.surface.as_mut().zip(scene.terrain.as_ref())
        && settings.dsm_from.get() == Some(HeightOrigin::Ground)
    {
        surface.grids.iter_mut().for_each(|grid| grid.raise(|at| terrain.level_m(at)));
    }
    if buildings.is_empty() && scene.surface.is_none() && scene.terrain.is_none() {
        return Ok(None);
    }
    let unstated = [(dsm, &of_surface), (dem, &of_terrain)].into_iter().filter(|(_, model)| model.assumes_metres);
    let (files, units): (Vec<_>, Vec<_>) = unstated.map(|(model, _)| (model.files.flag(), model.unit.flag())).unzip();
    if !files.is_empty() {
        let (files, units) = (files.join(" and "), units.join(" and "));
        survey.observer.note(&format!(
            "No unit is stated for the heights of {files}, so metres are assumed; name another with {units}."
        ));
    }

    let parts =
        buildings.iter_mut().map(|sheet| footprints::parts(sheet, survey.projection)).collect::<Result<Vec<_>>>()?;
    if !survey.reads_as_first_release {
        test_surface(&mut scene, &of_surface, &parts, settings, places, survey)?;
    }
    let sample = places.iter().step_by(places.len() / 1000 + 1);
    scene.usual_ground_m = median(sample.filter_map(|&at| scene.known_ground_m(at))).unwrap_or(0.0);
    let is_in_surface = |part: &Part| {
        let surface =
            scene.surface.as_ref().filter(|surface| !scene.is_in_doubt && surface.height_m(part.inside).is_some());
        surface.is_some_and(|surface| {
            survey.reads_as_first_release || surface::shows(surface, scene.terrain.as_ref(), part) != Some(false)
        })
    };
    let mut all = Vec::new();
    for (sheet, parts) in buildings.iter_mut().zip(parts) {
        all.extend(footprints::buildings(sheet, parts, settings, &scene, is_in_surface)?);
    }
    scene.set_buildings(all);
    Ok(Some(scene))
}

fn height_model(settings: &RasterSettings, places: &[Xy], survey: &mut Survey) -> Result<(Option<Raster>, Provenance)> {
    let (paths, flag) = (settings.paths()?, settings.files.flag());
    let Some(named) = settings.files.peek().first() else { return Ok(Default::default()) };
    let files = paths.iter().map(|path| RasterFile::examine(path, settings, survey.reads_as_first_release));
    let files = files.collect::<Result<Vec<_>>>()?;
    let (mut grids, used) = mosaic::grids(&files, places, survey)?;
    let centre = survey.projection.to_degrees(Xy::default())?;
    if let Some(doubt) = used.first().and_then(|file| datum_doubt(&crs::parse(&file.crs)?, centre)) {
        survey.observer.warning(&format!(
            "{flag}: {doubt}. Check it on a map; {} EPSG:CODE names another CRS.",
            settings.crs.flag()
        ));
    }
    let grids_to_mend = grids.iter_mut().filter(|_| !survey.reads_as_first_release);
    let filled_m2: f64 = grids_to_mend.map(|grid| zero_fill::remove(grid, places)).sum();
    let raster = Raster::of(grids);
    if !survey.reads_as_first_release && settings.unit.peek().is_none() && surface::is_hillshade(&raster) {
        return Err(raster_file::picture(named, "its values are shades of grey", settings));
    }
    if filled_m2 >= NOTEWORTHY_M2 {
        let area = grouped(filled_m2.round());
        survey.observer.note(&format!(
            "{flag} has {area} m² of exactly 0, -1 or -99 amid other ground, which were taken as no data."
        ));
    }
    match places.iter().filter(|&&at| raster.height_m(at).is_none()).count() {
        0 => {}
        count if count < places.len() => survey.observer.warning(&format!(
            "{flag} has no data at {count} of the {} sites and gateways. Heights there are guesses, and their links need a survey.",
            places.len()
        )),
        _ => {
            let remedy = format!("check its extent, and its CRS ({}).", settings.crs.flag());
            return Err(Error::in_file(named, "it has no data at any site or gateway", remedy).blaming(settings.crs.name()));
        }
    }
    let provenance = Provenance {
        assumes_metres: used.iter().any(|file| !file.states_unit()),
        holds_bytes: used.iter().any(|file| file.holds_bytes),
    };
    Ok((Some(raster), provenance))
}

/// Puts the scene in doubt if its surface model cannot be trusted to show what is in the way.
fn test_surface(
    scene: &mut Scene,
    provenance: &Provenance,
    parts: &[Vec<Part>],
    settings: &ObstacleSettings,
    places: &[Xy],
    survey: &Survey,
) -> Result<()> {
    let Some(model) = &scene.surface else { return Ok(()) };
    let terrain = scene.terrain.as_ref();
    let levels_m =
        terrain.map(|terrain| surface::paired_levels_m(model, terrain, places, survey.reach_m)).unwrap_or_default();
    let mismatch = surface::compare_with_terrain(&levels_m, settings)?;
    let sample = parts.iter().flat_map(|parts| parts.iter().step_by(parts.len() / 2000 + 1));
    let shown = share(sample.filter_map(|part| surface::shows(model, terrain, part)));
    let cell_m = model.grids.iter().map(surface::true_cell_m).fold(0.0, f64::max);
    // Ground metres differ a little from a grid's own.
    let doubt = if cell_m > 1.02 * surface::COARSEST_M {
        Some(format!(
            "has cells of {cell_m:.0} m, too coarse to show a house or a tree; {} m or finer would",
            surface::COARSEST_M
        ))
    } else if let Some(sign) = surface::sign_of_bare_earth(model, shown, &levels_m) {
        Some(format!("looks like bare earth, as {sign}; a terrain model goes with --dem"))
    } else {
        (provenance.holds_bytes && shown.is_none())
            .then(|| "could be a picture, and there are no --buildings to test it by".into())
    };
    let is_smeared = model.grids.iter().all(|grid| grid.cell_m() > COARSEST_OBSTACLES_M);
    mismatch.iter().filter(|_| !is_smeared).for_each(|warning| survey.observer.warning(warning));
    scene.is_in_doubt = doubt.is_some();
    doubt.inspect(|doubt| survey.observer.warning(&format!("--dsm {doubt}. No link is called clear.")));
    let bare = scene.surface.as_mut().filter(|_| !scene.is_in_doubt).map(surface::doubt_bare_tiles).unwrap_or_default();
    if !bare.is_empty() {
        let tiles = listed(&bare);
        survey.observer.warning(&format!("--dsm has tiles that look like bare earth, with next to no walls or trees: {tiles}. They show no link to be clear."));
    }
    if is_smeared {
        scene.terrain = scene.terrain.take().or(scene.surface.take());
    }
    Ok(())
}
