//! A height model, which may be several grids: tiles that do not line up, or of several resolutions.

use super::{Beam, Grid};
use crate::base::statistics::median;
use crate::model::Xy;

/// Ground that the surface hides is sought this far away.
const GROUND_SEARCH_M: f64 = 25.0;
/// How far bare ground may rise above its own trend: this much, and this much more for each metre away.
const ROUGHNESS_M: f64 = 0.5;
const CURVE: f64 = 0.15;
/// Anything steeper is a wall.
const STEEPEST: f64 = 0.6;
/// Over a coarse grid, this keeps the top of a ridge from falling between two samples.
const LONGEST_STEP_M: f64 = 2.0;

#[derive(Debug, Clone)]
pub struct Raster {
    /// The finest first; it speaks for a place that several cover.
    pub grids: Vec<Grid>,
    finest_cell_m: f64,
}

impl Raster {
    pub fn of(mut grids: Vec<Grid>) -> Self {
        grids.sort_by(|a, b| a.cell_m().total_cmp(&b.cell_m()));
        Self { finest_cell_m: grids.first().map_or(1.0, Grid::cell_m), grids }
    }

    pub fn height_m(&self, at: Xy) -> Option<f64> {
        self.grids.iter().find_map(|grid| grid.height_m(at))
    }

    pub fn can_be_trusted_at(&self, at: Xy) -> bool {
        self.grids.iter().any(|grid| grid.height_m(at).is_some() && !grid.is_in_doubt_at(at))
    }

    /// As `height_m`, but with no steps between cells.
    pub fn level_m(&self, at: Xy) -> Option<f64> {
        self.grids.iter().find_map(|grid| grid.level_m(at))
    }

    /// The centres and heights of the cells within `radius_m`; of an even sample where they are very many.
    pub fn around(&self, at: Xy, radius_m: f64) -> Vec<(Xy, f64)> {
        let mut cells = Vec::new();
        for (index, grid) in self.grids.iter().enumerate() {
            let is_uncovered =
                |cell: &(Xy, f64)| self.grids[..index].iter().all(|finer| finer.height_m(cell.0).is_none());
            cells.extend(grid.around(at, radius_m).into_iter().filter(is_uncovered));
        }
        cells
    }

    pub fn highest_m(&self, at: Xy, radius_m: f64) -> Option<f64> {
        self.around(at, radius_m).into_iter().map(|cell| cell.1).reduce(f64::max)
    }

    pub fn lowest_m(&self, at: Xy, radius_m: f64) -> Option<f64> {
        self.around(at, radius_m).into_iter().map(|cell| cell.1).reduce(f64::min)
    }

    /// As a surface model: each cell is a flat-topped block.
    pub fn blocks(&self, beam: &Beam) -> bool {
        self.grids.iter().any(|grid| grid.blocks(beam))
    }

    /// As terrain: whether the smooth ground reaches into the beam.
    pub fn rises_into(&self, beam: &Beam) -> bool {
        let step_m = (self.finest_cell_m / 2.0).clamp(0.25, LONGEST_STEP_M);
        let steps = (beam.length_m / step_m).ceil() as u32;
        (1..steps).map(|step| f64::from(step) / f64::from(steps)).any(|t| {
            let (axis_m, radius_m) = (beam.z_m(t), beam.radius_at_m(t));
            let Some(below_m) = self.level_m(beam.point(t)).map(|level_m| axis_m - level_m) else { return false };
            // On a slope, the nearest ground lies to one side.
            let slant_m = radius_m * std::f64::consts::FRAC_1_SQRT_2;
            let is_touched_aside =
                |aside_m| self.level_m(beam.beside(t, aside_m)).is_some_and(|level_m| level_m > axis_m - slant_m);
            below_m < radius_m || below_m < 3.0 * radius_m && [slant_m, -slant_m].into_iter().any(is_touched_aside)
        })
    }

    /// As a surface model: the surface itself where nothing stands on it, and else the lowest nearby, along the slope.
    pub fn ground_m(&self, at: Xy) -> Option<f64> {
        let (here_m, slope) = (self.height_m(at)?, self.slope(at));
        let carried_here = |(centre, height_m): (Xy, f64)| {
            (height_m - slope.x * (centre.x - at.x) - slope.y * (centre.y - at.y), centre.distance_m(at))
        };
        let levels = Vec::from_iter(self.around(at, GROUND_SEARCH_M).into_iter().map(carried_here));
        let is_bare = levels.iter().all(|(level_m, away_m)| here_m <= level_m + ROUGHNESS_M + CURVE * away_m);
        Some(if is_bare { here_m } else { levels.iter().map(|level| level.0).fold(here_m, f64::min) })
    }

    /// The median rise per metre east and north, which walls and trees do not move.
    fn slope(&self, at: Xy) -> Xy {
        const SIDE: usize = 11;
        let step_m = 2.0 * GROUND_SEARCH_M / (SIDE - 1) as f64;
        let offset_m = |index: usize| index as f64 * step_m - GROUND_SEARCH_M;
        let level_m = |index| self.level_m(Xy { x: at.x + offset_m(index % SIDE), y: at.y + offset_m(index / SIDE) });
        let levels_m: [Option<f64>; SIDE * SIDE] = std::array::from_fn(level_m);
        let towards = |stride: usize| {
            let starts = (0..SIDE * (SIDE - 1)).filter(|index| index % SIDE + 1 < SIDE);
            let rises = starts.filter_map(|index| Some((levels_m[index + stride]? - levels_m[index]?) / step_m));
            median(rises.filter(|rise| rise.abs() <= STEEPEST)).unwrap_or(0.0)
        };
        Xy { x: towards(1), y: towards(SIDE) }
    }

    /// The ground under a surface model as the first release took it.
    pub fn lowest_nearby_m(&self, at: Xy) -> Option<f64> {
        self.height_m(at).and_then(|_| self.lowest_m(at, GROUND_SEARCH_M))
    }
}
