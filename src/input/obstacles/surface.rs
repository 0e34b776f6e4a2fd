//! Whether a surface model shows what stands on the ground, and so can call a link clear.

use std::ops::Range;

use geo::{Area, LineString, Polygon};

use super::footprints::Part;
use crate::base::error::{Error, Result};
use crate::base::statistics::{median, quantile, share};
use crate::model::Xy;
use crate::project::{LengthUnit, ObstacleSettings};
use crate::radio::sight::{Grid, MAP_ERROR_M, Piece, Raster, TILE};

/// Larger cells average a house or a tree away.
pub const COARSEST_M: f64 = 5.0;
/// The least that counts as standing on the ground.
const RISE_M: f64 = 2.0;
/// Sheds are often missing from good models.
const TELLING_ROOF_M2: f64 = 50.0;
/// Gothenburg's terrain has steps of `RISE_M` in 0.3% to 0.9% of its cells, and its surface in 6% to 14%.
const FEW_STEPS: f64 = 0.015;
const FEWEST_STEPS: f64 = 0.002;
/// An eighth of the steps in that terrain are as high as a wall, and over half of those in the surface.
const FEW_WALLS: f64 = 0.25;
/// In less than this, few steps may only mean few buildings, and it takes a lack of walls to tell.
const TELLING_AREA_M2: f64 = 150_000.0;
/// A smaller tile among others may be just a park.
const TELLING_TILE_M2: f64 = 20_000.0;
const WALL_M: f64 = 5.0;
const SAMPLES: usize = 50;

/// Whether the model has the building. `None` where it has no data, or the building is too small to tell.
pub fn shows(surface: &Raster, terrain: Option<&Raster>, part: &Part) -> Option<bool> {
    let outline = Polygon::new(LineString::from_iter(part.rings[0].iter().map(|at| at.array())), Vec::new());
    surface.height_m(part.inside).filter(|_| outline.unsigned_area() >= TELLING_ROOF_M2)?;
    // A narrow roof may lie a cell or two beside its footprint.
    let top_m = surface.highest_m(part.inside, MAP_ERROR_M)?;
    // Walls are shared with neighbours, so only some corners reach the ground.
    let at_corners = || {
        let corners = part.rings[0].iter().step_by(part.rings[0].len().div_ceil(12));
        quantile(corners.filter_map(|&corner| surface.lowest_m(corner, 4.0)), 0.4)
    };
    let rises_above = |ground_m: Option<f64>| Some(top_m > ground_m? + RISE_M);
    match terrain.and_then(|terrain| terrain.level_m(part.inside)) {
        known @ Some(_) => rises_above(known),
        None => Some(rises_above(at_corners())? || rises_above(surface.ground_m(part.inside))?),
    }
}

/// The surface's and the terrain's level at many places near the sites.
pub fn paired_levels_m(surface: &Raster, terrain: &Raster, places: &[Xy], reach_m: f64) -> Vec<(f64, f64)> {
    let cells =
        places.iter().step_by(places.len().div_ceil(SAMPLES).max(1)).flat_map(|&at| surface.around(at, reach_m));
    cells.filter_map(|(at, height_m)| Some((height_m, terrain.level_m(at)?))).collect()
}

/// Refuses two models that cannot both be right. Gives a warning if they only seem not to be.
pub fn compare_with_terrain(levels_m: &[(f64, f64)], settings: &ObstacleSettings) -> Result<Option<String>> {
    // The open ground, where the two should meet.
    let gap_m = quantile(levels_m.iter().map(|(surface_m, terrain_m)| surface_m - terrain_m), 0.1).unwrap_or(0.0);
    let high = levels_m.iter().filter(|(_, terrain_m)| *terrain_m > RISE_M);
    let ratio = quantile(high.map(|(surface_m, terrain_m)| surface_m / terrain_m), 0.1).unwrap_or(1.0);
    let refuse = |cause: &str, remedy: String| Err(Error::in_file(&settings.dsm.peek()[0], cause, remedy));
    let flag = settings.dsm_from.flag();
    let is_levelled =
        share(levels_m.iter().map(|&(surface_m, terrain_m)| surface_m.abs() < 0.1 && terrain_m.abs() > 0.5));
    if is_levelled.is_some_and(|share| share > 0.3) && settings.dsm_from.peek().is_none() {
        let cause = "much of it is at 0 where the terrain is not, so its heights may count from the ground";
        return refuse(cause, format!("add {flag} ground if they do, or {flag} sea if not."));
    }
    for (ratio, unit) in [(ratio, &settings.dsm_unit), (1.0 / ratio, &settings.dem_unit)] {
        if (ratio * LengthUnit::Feet.metres() - 1.0).abs() < 0.05 {
            let cause = "on open ground, one of the surface model and the terrain is 3.28 times the other";
            return refuse(cause, format!("one is in feet: add {} ft, or correct the other's unit.", unit.flag()));
        }
    }
    if median(levels_m.iter().map(|(surface_m, terrain_m)| surface_m - terrain_m)).is_some_and(|gap_m| gap_m < -1.0) {
        let remedy = format!(
            "check that --dsm and --dem are not swapped, and share a unit and a datum. For heights above the ground, add {flag} ground."
        );
        return refuse("the surface model lies below the terrain", remedy);
    }
    Ok((gap_m > RISE_M).then(|| {
        format!("--dsm is {gap_m:.0} m or more above --dem nearly everywhere, which buries poles. Check that they share a unit and a vertical datum.")
    }))
}

/// Why the model seems to be bare earth. `shown` is the share of the footprints that it has.
pub fn sign_of_bare_earth(surface: &Raster, shown: Option<f64>, levels_m: &[(f64, f64)]) -> Option<&'static str> {
    let raised = || share(levels_m.iter().map(|(surface_m, terrain_m)| surface_m - terrain_m > RISE_M));
    match (shown, raised()) {
        (Some(shown), _) => (shown < 0.3).then_some("the footprints do not rise in it"),
        (_, Some(raised)) => (raised < 0.0002).then_some("it is hardly anywhere above --dem"),
        _ => surface.grids.iter().all(|grid| is_smooth(grid, None)).then_some("it has next to no walls or trees"),
    }
}

/// Puts in doubt the files that look like bare earth, and names them.
pub fn doubt_bare_tiles(surface: &mut Raster) -> Vec<String> {
    let (mut names, has_several) = (Vec::new(), surface.grids.iter().flat_map(|grid| &grid.pieces).nth(1).is_some());
    for grid in surface.grids.iter_mut().filter(|_| has_several) {
        for index in 0..grid.pieces.len() {
            grid.pieces[index].is_in_doubt = is_smooth(grid, Some(&grid.pieces[index]));
            names.extend(grid.pieces[index].is_in_doubt.then(|| grid.pieces[index].name.clone()));
        }
    }
    names
}

/// The size of its cells; or of the blocks of equal cells that it is made of, if it was resampled from a coarser model.
pub fn true_cell_m(grid: &Grid) -> f64 {
    let block_along = |cell_of: fn(usize, usize) -> usize| {
        let (mut lengths, mut lines) = (Vec::new(), 0);
        for (tile, line) in grid.tiles.values().flat_map(|tile| (0..TILE).step_by(16).map(move |line| (tile, line))) {
            let cells: [f32; TILE] = std::array::from_fn(|place| tile[cell_of(line, place)]);
            lines += usize::from(cells.iter().any(|cell| !cell.is_nan()));
            lengths.extend(cells.chunk_by(|a, b| a == b).filter(|run| !run[0].is_nan()).map(<[f32]>::len));
        }
        let usual = median(lengths.iter().map(|&length| length as f64))? as usize;
        let in_blocks: usize = lengths.iter().filter(|length| length.abs_diff(usual) <= 1).sum();
        // Flat ground is one long run from edge to edge, or between two walls.
        let is_regular = 10 * in_blocks >= 7 * lengths.iter().sum::<usize>() && lengths.len() >= 4 * lines;
        is_regular.then_some(usual)
    };
    let block = block_along(|line, place| line * TILE + place).zip(block_along(|line, place| place * TILE + line));
    grid.cell_m() * block.map_or(1, |(across, down)| across.min(down)) as f64
}

/// Whether it has relief, but not the steps that buildings and trees make.
fn is_smooth(grid: &Grid, piece: Option<&Piece>) -> bool {
    let stride = ((2.0 / grid.cell_m()) as usize).clamp(1, TILE / 2);
    let (mut pairs, mut uneven, mut steps, mut walls) = (0.0, 0.0, 0.0, 0.0);
    let touches = |tile: usize, cells: &Range<usize>| tile * TILE < cells.end && cells.start < (tile + 1) * TILE;
    for (&(column, row), tile) in grid
        .tiles
        .iter()
        .filter(|((column, row), _)| piece.is_none_or(|it| touches(*column, &it.columns) && touches(*row, &it.rows)))
    {
        let is_inside = |index: usize| {
            piece.is_none_or(|it| {
                it.columns.contains(&(column * TILE + index % TILE)) && it.rows.contains(&(row * TILE + index / TILE))
            })
        };
        for index in (0..TILE - stride)
            .step_by(stride)
            .flat_map(|row| (0..TILE - stride).step_by(stride).map(move |column| row * TILE + column))
        {
            for next in
                [index + stride, index + stride * TILE].into_iter().filter(|&next| is_inside(index) && is_inside(next))
            {
                let rise_m = f64::from(tile[next] - tile[index]).abs();
                pairs += f64::from(!rise_m.is_nan());
                uneven += f64::from(rise_m > 0.0);
                steps += f64::from(rise_m > RISE_M);
                walls += f64::from(rise_m > WALL_M);
            }
        }
    }
    let area_m2 = pairs / 2.0 * (stride as f64 * grid.cell_m()).powi(2);
    let is_empty = steps < FEWEST_STEPS * pairs && area_m2 >= TELLING_AREA_M2;
    (piece.is_none() || area_m2 >= TELLING_TILE_M2)
        && uneven > pairs / 4.0
        && steps < FEW_STEPS * pairs
        && (is_empty || walls <= FEW_WALLS * steps)
}

/// Whole numbers up to 255, of which the commonest is the grey of level ground under a sun at 45 degrees.
pub fn is_hillshade(raster: &Raster) -> bool {
    let mut counts = [0u64; 256];
    for &cell in raster.grids.iter().flat_map(|grid| grid.tiles.values().flatten()).filter(|cell| !cell.is_nan()) {
        if cell.fract() != 0.0 || !(0.0..=255.0).contains(&cell) {
            return false;
        }
        counts[cell as usize] += 1;
    }
    let has_shadows = counts[..100].iter().any(|&count| count > 0);
    has_shadows && (2..256).max_by_key(|&grey| counts[grey]).is_some_and(|grey| (179..=182).contains(&grey))
}
