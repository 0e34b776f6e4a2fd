//! Reading the tiles of a height raster that lie near the job.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use gdal::{Dataset, GdalOpenFlags, GeoTransformEx};

use crate::base::error::{Error, Result};
use crate::base::wording::counted;
use crate::gis::{Datums, Georeference, Projection, crs, gdal_setup};

use crate::input::size::MAX_RASTER_CELLS;
use crate::model::Xy;
use crate::project::{LengthUnit, Setting};
use crate::radio::sight::{Lattice, Raster, TILE};

/// Between lattice points this far apart, no real CRS bends by more than a few millimetres.
const LATTICE_SPACING_M: f64 = 200.0;
/// Files often hold -9999 or 3.4e38 without declaring it as their no-data value.
const POSSIBLE_HEIGHTS_M: std::ops::Range<f64> = -500.0..9000.0;

/// Reads what lies within `reach_m` of any of `places`.
pub fn read(
    file: &Setting<Option<PathBuf>>,
    named_crs: &Setting<Option<String>>,
    named_unit: &Setting<Option<LengthUnit>>,
    projection: &Projection,
    datums: &mut Datums,
    places: &[Xy],
    reach_m: f64,
) -> Result<Option<Raster>> {
    let Some(path) = &file.get() else { return Ok(None) };
    std::fs::metadata(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let damaged = |cause: String| {
        Error::in_file(path, format!("it cannot be read as a raster: {cause}"), "save it as a GeoTIFF.")
    };
    let dataset = gdal_setup::open(path, GdalOpenFlags::GDAL_OF_RASTER, &["GTiff", "AAIGrid"], &[]).map_err(damaged)?;
    let band = dataset.rasterband(1).map_err(|cause| damaged(cause.to_string()))?;
    if dataset.raster_count() > 2 {
        return Err(Error::in_file(
            path,
            "it has several bands, so it is a picture and not heights",
            "give a height model.",
        ));
    }
    let (crs_flag, unit_flag) = (named_crs.flag(), named_unit.flag());
    let declared = dataset.spatial_ref().ok().and_then(|crs| crs::definition_of(&crs));
    let crs = named_crs.get().or(declared).as_deref().and_then(crs::parse);
    let crs = crs.ok_or_else(|| {
        Error::in_file(path, "it has no usable coordinate system", format!("name it with {crs_flag}."))
    })?;
    let unit_m = match (named_unit.get(), band.unit().to_lowercase().as_str()) {
        (Some(unit), _) => unit.metres(),
        (None, "m" | "metre" | "meter" | "metres" | "meters") => 1.0,

        (_, unit) if ["ft", "foot", "feet"].iter().any(|word| unit.contains(word)) => LengthUnit::Feet.metres(),
        (_, "") if crs.is_geographic() || crs.linear_units() == 1.0 => 1.0,
        _ => {
            return Err(Error::in_file(
                path,
                "its heights could be metres or feet",
                format!("add {unit_flag} m or {unit_flag} ft."),
            ));
        }
    };
    let lattice = lattice(path, &dataset, datums.georeference(&crs), projection, places, reach_m)?;

    let (width, height) = dataset.raster_size();
    let (no_data, scale, offset) = (band.no_data_value(), band.scale().unwrap_or(1.0), band.offset().unwrap_or(0.0));
    let metres = |raw: f32| match (f64::from(raw) * scale + offset) * unit_m {
        metres if POSSIBLE_HEIGHTS_M.contains(&metres) && no_data.is_none_or(|marker| marker as f32 != raw) => {
            metres as f32
        }
        _ => f32::NAN,
    };
    let mut raster = Raster { tiles: Default::default(), lattice };
    for (row, column) in tiles_near(path, &raster.lattice, (width, height), places, reach_m)? {
        let size = (TILE.min(width - column * TILE), TILE.min(height - row * TILE));
        let window = band.read_as::<f32>(((column * TILE) as isize, (row * TILE) as isize), size, size, None);
        let window = window.map_err(|cause| damaged(gdal_setup::take_failure().unwrap_or(cause.to_string())))?;
        let mut tile = vec![f32::NAN; TILE * TILE];
        for (line, raw) in tile.chunks_mut(TILE).zip(window.data().chunks(size.0)) {
            line.iter_mut().zip(raw).for_each(|(cell, &raw)| *cell = metres(raw));
        }
        raster.tiles.insert((column, row), tile.into());
    }
    if !places.iter().any(|&at| raster.height_m(at).is_some()) {
        return Err(Error::in_file(
            path,
            "it has no data at any site or gateway",
            format!("check its extent, and its CRS ({crs_flag})."),
        )
        .blaming(named_crs.name()));
    }
    Ok(Some(raster))
}

fn lattice(
    path: &Path,
    dataset: &Dataset,
    georeference: Option<Georeference>,
    projection: &Projection,
    places: &[Xy],
    reach_m: f64,
) -> Result<Lattice> {
    let unplaced = || {
        Error::in_file(path, "it cannot be placed under the job", "check that it is georeferenced, and of this city.")
    };
    let to_cells = dataset.geo_transform().and_then(|transform| transform.invert()).map_err(|_| unplaced())?;
    let mut georeference = georeference.ok_or_else(unplaced)?;
    let (low, high) = Xy::bounds(places.iter().copied()).ok_or_else(unplaced)?;
    let origin = Xy { x: low.x - reach_m, y: low.y - reach_m };
    let count = |extent_m: f64| ((extent_m + 2.0 * reach_m) / LATTICE_SPACING_M) as usize + 2;
    let (columns, rows) = (count(high.x - low.x), count(high.y - low.y));
    let cell = |index: usize| {
        let at = Xy {
            x: origin.x + (index % columns) as f64 * LATTICE_SPACING_M,
            y: origin.y + (index / columns) as f64 * LATTICE_SPACING_M,
        };
        let mapped = georeference.locate(projection.to_degrees(at)?).ok_or_else(unplaced)?;
        let (x, y) = to_cells.apply(mapped.x, mapped.y);
        Ok(Xy { x, y })
    };
    Ok(Lattice {
        origin,
        spacing_m: LATTICE_SPACING_M,
        columns,
        cells: (0..columns * rows).map(cell).collect::<Result<_>>()?,
    })
}

/// As (row, column), so that a file in strips is read from top to bottom.
fn tiles_near(
    path: &Path,
    lattice: &Lattice,
    (width, height): (usize, usize),
    places: &[Xy],
    reach_m: f64,
) -> Result<BTreeSet<(usize, usize)>> {
    let mut tiles = BTreeSet::new();
    for &at in places {
        let frame = lattice.frame_at(at);
        let span = |centre: f64, size: usize| {
            let tile = |cell: f64| cell.clamp(0.0, size as f64) / TILE as f64;
            tile(centre - reach_m * frame.cells_per_m) as usize
                ..tile(centre + reach_m * frame.cells_per_m).ceil() as usize
        };
        let near =
            span(frame.cell.y, height).flat_map(|row| span(frame.cell.x, width).map(move |column| (row, column)));
        tiles.extend(
            near.filter(|&(row, column)| row * TILE < height && column * TILE < width)
                .take(MAX_RASTER_CELLS / TILE / TILE + 1),
        );
        if tiles.len() * TILE * TILE > MAX_RASTER_CELLS {
            let cause = format!("more than {} of it lie near the sites", counted(MAX_RASTER_CELLS, "cell"));
            return Err(Error::in_file(
                path,
                cause,
                "resample it to larger cells, keeping the maximum, or plan a smaller --area.",
            ));
        }
    }
    Ok(tiles)
}
