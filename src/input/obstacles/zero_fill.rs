//! Zeros that stand for no data, as where a raster was clipped or warped without a no-data value.

use crate::base::statistics::{quantile, share};
use crate::model::Xy;
use crate::radio::sight::{Grid, TILE};

/// True ground at sea level has low shores, though a quay or a bridge may make a cliff of a little of them.
const CLIFF_M: f32 = 5.0;
const CLIFF_SHARE: f64 = 0.15;
/// Wider than nearly any roof.
const BLOCK_M: f64 = 100.0;
/// In a low town, fill shows by a lesser step nearly all round it.
const STEP_M: f32 = 1.5;
const STEP_SHARE: f64 = 0.9;
/// Other values that stand for no data, unless the ground is about that low.
const MARKERS: [f32; 2] = [-1.0, -99.0];

type Cell = (usize, usize);

/// Turns each patch of zeros that ends in cliffs into no data, and gives their area in square metres.
pub fn remove(grid: &mut Grid, places: &[Xy]) -> f64 {
    remove_markers(grid) + remove_zeros(grid, places)
}

fn remove_markers(grid: &mut Grid) -> f64 {
    let sample = grid.tiles.values().flatten().step_by(101).filter(|cell| !cell.is_nan() && !MARKERS.contains(cell));
    let low_m = quantile(sample.map(|&cell| cell.into()), 0.02).unwrap_or(f64::MIN) as f32;
    let marked =
        grid.tiles.values_mut().flatten().filter(|cell| MARKERS.contains(cell) && **cell < low_m - 2.0 * STEP_M);
    let count = marked.fold(0, |count, cell| {
        *cell = f32::NAN;
        count + 1
    });
    f64::from(count) * grid.cell_m().powi(2)
}

fn remove_zeros(grid: &mut Grid, places: &[Xy]) -> f64 {
    let is_zero = grid.tiles.values().flatten().filter(|cell| !cell.is_nan()).map(|&cell| cell == 0.0);
    let zeros = share(is_zero).unwrap_or(0.0);
    let on_zero = share(places.iter().filter_map(|&at| grid.height_m(at)).map(|height_m| height_m == 0.0));
    // In a model of heights above the ground, zero is the ground.
    if zeros == 0.0 || (zeros >= 0.4 || on_zero.is_some_and(|share| share >= 0.5)) && !has_high_ground(grid) {
        return 0.0;
    }
    // A zero that has been seen is marked by its sign.
    let unmark =
        |grid: &mut Grid| grid.tiles.values_mut().flatten().filter(|cell| **cell == 0.0).for_each(|cell| *cell = 0.0);
    unmark(grid);
    let mut removed = 0;
    for tile in Vec::from_iter(grid.tiles.keys().copied()) {
        let zeros = Vec::from_iter(
            (0..).zip(&grid.tiles[&tile]).filter(|(_, cell)| cell.to_bits() == 0).map(|(index, _)| index),
        );
        for start in zeros.into_iter().map(|index: usize| (tile.0 * TILE + index % TILE, tile.1 * TILE + index / TILE))
        {
            let (mut shore, mut steps, mut cliffs) = (0, 0, 0);
            flood(grid, start, 0.0, -0.0, |height_m| {
                shore += u64::from(height_m != 0.0 && !height_m.is_nan());
                steps += u64::from(height_m.abs() > STEP_M);
                cliffs += u64::from(height_m.abs() > CLIFF_M);
            });
            if cliffs > 0 && cliffs as f64 >= CLIFF_SHARE * shore as f64
                || steps > 0 && steps as f64 >= STEP_SHARE * shore as f64
            {
                removed += flood(grid, start, -0.0, f32::NAN, |_| ());
            }
        }
    }
    unmark(grid);
    removed as f64 * grid.cell_m().powi(2)
}

/// Replaces the patch of `old` around `start`, shows each other value that touches it, and counts its cells.
fn flood(grid: &mut Grid, start: Cell, old: f32, new: f32, mut meet: impl FnMut(f32)) -> u64 {
    let (mut waiting, mut count) = (std::collections::VecDeque::from([start]), 0);
    while let Some((column, row)) = waiting.pop_front() {
        let Some(tile) = grid.tiles.get_mut(&(column / TILE, row / TILE)) else { continue };
        let cell = &mut tile[row % TILE * TILE + column % TILE];
        if cell.to_bits() != old.to_bits() {
            meet(*cell);
            continue;
        }
        (*cell, count) = (new, count + 1);
        waiting.extend([
            (column + 1, row),
            (column.wrapping_sub(1), row),
            (column, row + 1),
            (column, row.wrapping_sub(1)),
        ]);
    }
    count
}

/// Whether the ground itself is well away from zero in places: whole blocks of it, and not just roofs.
fn has_high_ground(grid: &Grid) -> bool {
    let side = ((BLOCK_M / grid.cell_m()) as usize).clamp(2, 4 * TILE);
    let mut blocks = rustc_hash::FxHashMap::<Cell, (usize, usize)>::default();
    for (&(column, row), tile) in &grid.tiles {
        for (down, line) in tile.chunks(TILE).enumerate() {
            for (across, &height_m) in line.iter().enumerate().filter(|(_, height_m)| !height_m.is_nan()) {
                let (known, high) =
                    blocks.entry(((column * TILE + across) / side, (row * TILE + down) / side)).or_default();
                (*known, *high) = (*known + 1, *high + usize::from(height_m.abs() > CLIFF_M));
            }
        }
    }
    let telling = blocks.values().filter(|&&(known, high)| 2 * known >= side * side && high > 0);
    share(telling.map(|(known, high)| known == high)).is_some_and(|share| share >= 0.1)
}
