//! Laying raster files under the job. Tiles that line up become one grid, as if they had never been cut.

use std::collections::BTreeSet;
use std::path::Path;

use gdal::{GeoTransform, GeoTransformEx};

use super::Survey;
use super::raster_file::RasterFile;
use crate::base::error::{Error, Result};
use crate::base::wording::counted;
use crate::gis::crs;
use crate::input::size::MAX_RASTER_CELLS;
use crate::model::Xy;
use crate::radio::sight::{Grid, Lattice, Piece, TILE};

/// Between lattice points this far apart, no real CRS bends by more than a few millimetres.
const LATTICE_SPACING_M: f64 = 200.0;
/// Tiles line up if their cells are within this share of a cell of each other.
const MISFIT: f64 = 0.01;
const EQUATOR_M: f64 = std::f64::consts::TAU * 6_378_137.0;

/// Files of one CRS whose cells line up.
struct Mosaic<'a> {
    /// Of the first file.
    transform: GeoTransform,
    /// Each with the column and row at which it begins.
    pieces: Vec<(&'a RasterFile, [i64; 2])>,
}

/// Reads what lies within reach of any of `places`, and lists the files that it came from.
pub fn grids<'a>(
    files: &'a [RasterFile],
    places: &[Xy],
    survey: &mut Survey,
) -> Result<(Vec<Grid>, Vec<&'a RasterFile>)> {
    let (mut grids, mut used, mut cells_left) = (Vec::new(), Vec::new(), MAX_RASTER_CELLS);
    for definition in BTreeSet::from_iter(files.iter().map(|file| &file.crs)) {
        let files = Vec::from_iter(files.iter().filter(|file| file.crs == *definition));
        let (job, turn) = job_in(files[0], places, survey)?;
        for mosaic in mosaics(&files, &job, turn) {
            let grid = mosaic.read(&job, places, survey.reach_m, &mut cells_left, &mut used)?;
            grids.extend(Some(grid).filter(|grid| !grid.tiles.is_empty()));
        }
    }
    Ok((grids, used))
}

fn unplaced(path: &Path) -> Error {
    Error::in_file(path, "it cannot be placed under the job", "check that it is georeferenced, and of this city.")
}

/// A lattice from the job's metres to the file's coordinates, which run on past 180 degrees; and a full turn in those.
fn job_in(file: &RasterFile, places: &[Xy], survey: &mut Survey) -> Result<(Lattice, Option<f64>)> {
    let (unplaced, reach_m) = (|| unplaced(&file.path), survey.reach_m);
    let crs = crs::parse(&file.crs).ok_or_else(unplaced)?;
    let is_mercator = crs.to_proj4().is_ok_and(|text| text.contains("+proj=merc") && text.contains("+lon_0=0 "));
    let turn = crs.is_geographic().then_some(360.0).or(is_mercator.then_some(EQUATOR_M));
    let mut georeference = survey.datums.georeference(&crs).ok_or_else(unplaced)?;
    let (low, high) = Xy::bounds(places.iter().copied()).ok_or_else(unplaced)?;
    let origin = Xy { x: low.x - reach_m, y: low.y - reach_m };
    let count = |extent_m: f64| ((extent_m + 2.0 * reach_m) / LATTICE_SPACING_M) as usize + 2;
    let (columns, rows) = (count(high.x - low.x), count(high.y - low.y));
    let mut cells: Vec<Xy> = Vec::new();
    for index in 0..columns * rows {
        let at = Xy {
            x: origin.x + (index % columns) as f64 * LATTICE_SPACING_M,
            y: origin.y + (index / columns) as f64 * LATTICE_SPACING_M,
        };
        let mapped = georeference.locate(survey.projection.to_degrees(at)?).ok_or_else(unplaced)?;
        let wrap = turn.zip(cells.first()).map_or(0.0, |(turn, first)| turn * ((mapped.x - first.x) / turn).round());
        cells.push(Xy { x: mapped.x - wrap, y: mapped.y });
    }
    Ok((Lattice { origin, spacing_m: LATTICE_SPACING_M, columns, cells }, turn))
}

/// Of the files that reach the job, on either side of 180 degrees.
fn mosaics<'a>(files: &[&'a RasterFile], job: &Lattice, turn: Option<f64>) -> Vec<Mosaic<'a>> {
    let (mut mosaics, (low, high)) = (Vec::<Mosaic>::new(), Xy::bounds(job.cells.iter().copied()).unwrap_or_default());
    let shifts = turn.map_or(vec![0.0], |turn| vec![0.0, turn, -turn]);
    for (&file, shift) in files.iter().flat_map(|file| shifts.iter().map(move |shift| (file, shift))) {
        let mut transform = file.transform;
        transform[0] += shift;
        let (width, height) = (file.size.0 as f64, file.size.1 as f64);
        let corners = [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)];
        let positions = corners.map(|(column, row)| transform.apply(column, row)).map(|(x, y)| Xy { x, y });
        let (from, to) = Xy::bounds(positions.into_iter()).unwrap_or_default();
        if from.x > high.x || to.x < low.x || from.y > high.y || to.y < low.y {
            continue;
        }
        let start_in = |mosaic: &Mosaic| {
            let to_cells = mosaic.transform.invert().ok()?;
            let cells = positions.map(|at| to_cells.apply(at.x, at.y));
            let start = [cells[0].0.round(), cells[0].1.round()];
            let fits = |(cell, own): (&(f64, f64), (f64, f64))| {
                (cell.0 - start[0] - own.0).hypot(cell.1 - start[1] - own.1) < MISFIT
            };
            cells.iter().zip(corners).all(fits).then(|| start.map(|cell| cell as i64))
        };
        match mosaics.iter_mut().find_map(|mosaic| Some((start_in(mosaic)?, mosaic))) {
            Some((start, mosaic)) => mosaic.pieces.push((file, start)),
            None => mosaics.push(Mosaic { transform, pieces: vec![(file, [0, 0])] }),
        }
    }
    mosaics
}

impl<'a> Mosaic<'a> {
    fn read(
        &self,
        job: &Lattice,
        places: &[Xy],
        reach_m: f64,
        cells_left: &mut usize,
        used: &mut Vec<&'a RasterFile>,
    ) -> Result<Grid> {
        let path = &self.pieces[0].0.path;
        let first = [0, 1].map(|axis| self.pieces.iter().map(|(_, start)| start[axis]).min().unwrap_or(0));
        let to_cells = self.transform.invert().map_err(|_| unplaced(path))?;
        let cells = job.cells.iter().map(|at| to_cells.apply(at.x, at.y));
        let cells = cells.map(|(column, row)| Xy { x: column - first[0] as f64, y: row - first[1] as f64 });
        let mut grid =
            Grid { lattice: Lattice { cells: cells.collect(), ..*job }, tiles: Default::default(), pieces: Vec::new() };
        let spans = |&(file, start): &(&'a RasterFile, [i64; 2])| {
            let [column, row] = [0, 1].map(|axis| (start[axis] - first[axis]) as usize);
            (file, column..column + file.size.0, row..row + file.size.1)
        };
        let pieces = Vec::from_iter(self.pieces.iter().map(spans));
        let size =
            pieces.iter().fold((0, 0), |size, (_, columns, rows)| (size.0.max(columns.end), size.1.max(rows.end)));
        let wanted = tiles_near(path, &grid.lattice, size, places, reach_m, cells_left)?;
        for (file, columns, rows) in pieces {
            let mut tiles = wanted
                .range((rows.start / TILE, 0)..(rows.end.div_ceil(TILE), 0))
                .filter(|(_, column)| (columns.start / TILE..columns.end.div_ceil(TILE)).contains(column))
                .peekable();
            if tiles.peek().is_none() {
                continue;
            }
            let source = file.open()?;
            used.push(file);
            let name = file.path.file_name().unwrap_or_default().to_string_lossy().into();
            grid.pieces.push(Piece { name, columns: columns.clone(), rows: rows.clone(), is_in_doubt: false });
            for &(row, column) in tiles {
                let within = |tile: usize, own: &std::ops::Range<usize>| {
                    (tile * TILE).max(own.start)..((tile + 1) * TILE).min(own.end)
                };
                let (across, down) = (within(column, &columns), within(row, &rows));
                let window = source
                    .metres((across.start - columns.start, down.start - rows.start), (across.len(), down.len()))?;
                let tile = grid.tiles.entry((column, row)).or_insert_with(|| vec![f32::NAN; TILE * TILE].into());
                for (line, heights_m) in tile.chunks_mut(TILE).skip(down.start % TILE).zip(window.chunks(across.len()))
                {
                    // Where tiles overlap, the higher is the safer, and a height beats none.
                    line[across.start % TILE..]
                        .iter_mut()
                        .zip(heights_m)
                        .for_each(|(cell, &height_m)| *cell = cell.max(height_m));
                }
            }
        }
        Ok(grid)
    }
}

/// As (row, column), so that a file in strips is read from top to bottom.
fn tiles_near(
    path: &Path,
    lattice: &Lattice,
    (width, height): (usize, usize),
    places: &[Xy],
    reach_m: f64,
    cells_left: &mut usize,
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
        if tiles.len() * TILE * TILE > *cells_left {
            let cause = format!("more than {} of it lie near the sites", counted(MAX_RASTER_CELLS, "cell"));
            return Err(Error::in_file(
                path,
                cause,
                "resample it to larger cells, keeping the maximum, or plan a smaller --area.",
            ));
        }
    }
    *cells_left -= tiles.len() * TILE * TILE;
    Ok(tiles)
}
